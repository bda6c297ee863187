import json
import signal
import subprocess
import sys
import time

import pytest

from tests.support import run
from tests.verification.subjects import is_gone, program

SUBJECTS = "tests.verification.subjects"
SMALL = ("--family", "textbook", "--count", 0)


def test_the_exit_status_is_the_verdict():
    passed = run("verify", "statsmodels", *SMALL)
    assert passed.exit_code == 0 and "passed 32 of 32 cases" in passed.stdout
    failed = run("verify", "statsmodels", "--quantity", "acvf", "--ar", "0.2,0.3,0.5")
    assert failed.exit_code == 1 and "accepted invalid" in failed.stdout


def test_a_python_function_and_its_convention():
    failed = run("verify", "python", f"{SUBJECTS}:ma_flipped", *SMALL)
    assert failed.exit_code == 1 and "MA sign flipped" in failed.stdout
    declared = ("--convention", "box-jenkins", "--jobs", 2)
    assert run("verify", "python", f"{SUBJECTS}:ma_flipped", *SMALL, *declared).exit_code == 0


@pytest.mark.parametrize(
    ("name", "start"),
    [("r.html", "<!DOCTYPE"), ("r.md", "# acf"), ("r.json", "{"), ("r.txt", "acf: passed")],
)
def test_the_format_follows_the_file(tmp_path, name, start):
    done = run("verify", "python", f"{SUBJECTS}:acf", *SMALL, "-o", tmp_path / name)
    assert (done.exit_code, done.stdout) == (0, "") and "passed" in done.stderr
    assert (tmp_path / name).read_text().startswith(start)


def test_a_program_on_the_users_model():
    command = program("reply['values'].pop(0); reply['name'] = 'mine 1.0'")
    options = ("--ar", 0.5, "--max-lag", 4, "--first-lag", 1, "--format", "json")
    report = json.loads(run("verify", "program", *options, "--", *command).stdout)
    assert (report["name"], report["passed"]) == ("mine 1.0", True)
    assert [(r["ar"], r["max_lag"]) for r in report["results"]] == [([0.5], 4)]


@pytest.mark.parametrize("name", ["suite.json", "suite.csv"])
def test_an_export_can_be_run(tmp_path, name):
    assert run("verify", "export", *SMALL, "-o", tmp_path / name).exit_code == 0
    replayed = run("verify", "python", f"{SUBJECTS}:acf", "--suite", tmp_path / name)
    assert replayed.stdout == run("verify", "python", f"{SUBJECTS}:acf", *SMALL).stdout


def test_a_table_on_standard_input():
    command = (
        "verify",
        "table",
        "-",
        "--ar",
        "1,-0.24",
        "--ma",
        "0.4,0.2,0.1",
        "--quantity",
        "acvf",
    )
    assert run(*command, input="7.17133\n6.44139\n5.06027\n").exit_code == 0
    failed = run(*command, input="7.17133\n6.44138\n5.06027\n")
    assert failed.exit_code == 1 and "failed 1 of 3" in failed.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        "statsmodels --family easy",
        "statsmodels --order 1,1",
        "statsmodels --tolerance -1",
        "statsmodels --max-lag 5",
        "statsmodels --suite missing.json",
        "statsmodels -o no/such/folder.html",
        "python no_such_module:f",
        "python math:pi",
        "program -- /no/such/program",
        "table missing.csv --ar 0.5",
        "export --digits 0",
    ],
)
def test_bad_input(arguments):
    done = run("verify", *arguments.split())
    assert (done.exit_code, done.stdout) == (2, "") and "InputError" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_a_cancelled_run_ends_its_child(tmp_path):
    log = tmp_path / "pid"
    child = program(f"print(os.getpid(), file=open({str(log)!r}, 'w'), flush=True); time.sleep(60)")
    command = [sys.executable, "-m", "exactacf", "verify", "program", "--", *child]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as parent:
        while parent.poll() is None and not (log.exists() and log.read_text().endswith("\n")):
            time.sleep(0.02)
        parent.send_signal(signal.SIGTERM)
    assert parent.returncode == 130 and is_gone(log.read_text().strip())


@pytest.mark.parametrize(
    "words",
    [
        ("table", "{}", "--ar", "0.5", "-o", "{}"),
        ("statsmodels", "--suite", "{}", "-o", "{}"),
        ("export", "--suite", "{}", "-o", "{}", "--digits", "3"),
        ("program", "-o", "{}", "--", "python", "{}"),
    ],
    ids=lambda words: words[0],
)
def test_a_report_never_replaces_what_was_read(tmp_path, words):
    source = tmp_path / "mine.csv"
    source.write_text("lag,acf\n1,0.5\n")
    done = run("verify", *(word.format(source) for word in words))
    assert done.exit_code == 2 and "a file each" in done.stderr
    assert source.read_text() == "lag,acf\n1,0.5\n"
