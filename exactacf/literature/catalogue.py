"""All the published results together."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from exactacf import progress
from exactacf.errors import InputError, quoted
from exactacf.literature import mcleod, soltani, thesis
from exactacf.literature.entry import Entry
from exactacf.printing.blocks import Block, Grid
from exactacf.printing.notebook import Displayable


class Errata(Displayable, Mapping[str, Entry]):
    """Entries by key. It displays as a table; ``text`` and ``latex`` add each entry in full."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = {entry.key: entry for entry in entries}

    def __getitem__(self, key: str) -> Entry:
        return self._entries[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def _preview(self) -> Sequence[Block]:
        entries = progress.track(self.values(), "Checking", len(self))
        rows = [(entry.key, entry.subject, entry.verdict.status) for entry in entries]
        return [Grid(("Key", "Subject", "Verdict"), rows)]

    def _blocks(self) -> Sequence[Block]:
        table = self._preview() if len(self) > 1 else []
        return [*table, *(block for entry in self.values() for block in entry._blocks())]


def errata(*keys: str) -> Errata:
    """Return published results, each with a verdict that is computed against the engine.

    Args:
        keys: Entries such as ``"thesis-4.88"``, or whole sources: ``"soltani"``, ``"thesis"``,
            ``"mcleod"``. By default, everything.

    >>> verdict = errata()["soltani-2.9b"].verdict
    >>> verdict.status, verdict.correct
    ('wrong', (Eq(B[1, 2], -phi_3),))
    """
    entries = [entry for source in (soltani, thesis, mcleod) for entry in source.entries()]
    chosen: list[Entry] = []
    for key in keys:
        found = [entry for entry in entries if key in (entry.key, entry.key.partition("-")[0])]
        if not found:
            raise InputError(
                f"There is no entry {quoted(key)}. Give soltani, thesis or mcleod, or a key from "
                "the list that errata() and exactacf errata show."
            )
        chosen += found
    return Errata(chosen or entries)
