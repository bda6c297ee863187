"""Write output files whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from exactacf.errors import InputError


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write the file beside its place, then move it there, so a failure loses nothing."""
    data = content.encode() if isinstance(content, str) else content
    try:
        given = Path(path)
        if given.exists() and not given.is_file():  # a pipe or device must not be replaced
            given.write_bytes(data)
        else:
            _replace(given.resolve(), data)
    except OSError as error:
        raise InputError(
            f"Cannot write {os.fspath(path)}: {error.strerror}. "
            "Name a file in a folder that exists and that you may write to."
        ) from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".exactacf-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
