import json

import pytest

from exactacf import ARMA
from tests.support import run


def test_the_list_shows_every_verdict_and_a_key_the_details():
    listed = run("errata")
    assert listed.exit_code == 0
    assert ["soltani-ar3", "AR(3)", "autocorrelations", "wrong"] in map(
        str.split, listed.stdout.splitlines()
    )
    assert "rho(1) = (phi_1 + phi_2*phi_3)/D" in run("errata", "soltani-ar3").stdout


def test_json_has_a_counterexample_that_reads_back():
    document = json.loads(run("errata", "thesis-4.88", "mcleod-49", "--format", "json").stdout)
    assert (document["format"], document["version"]) == ("exactacf.errata", 1)
    wrong, approximate = document["entries"]
    case = wrong["counterexample"]
    assert str(ARMA(**case["model"]).variance()) == case["actual"] != case["claimed"]
    assert "theta_1^22" in approximate["error"]


def test_the_exit_status_tells_a_wrong_formula_from_a_right_one():
    formula = ("--formula", "phi_1/(1 - phi_2)", "--lags", "1", "--format", "json")
    for order, code, status in (("2,0", 0, "proven"), ("3,0", 1, "wrong")):
        done = run("errata", "--order", order, *formula)
        assert (done.exit_code, json.loads(done.stdout)["status"]) == (code, status)
    later = run("errata", "--ma", "b", "--formula", "0", "--first-lag", "2", "--quantity", "psi")
    assert later.stdout.startswith("Proven. It holds at every lag from 2 on,")


@pytest.mark.parametrize(
    "arguments",
    [
        ("nobody",),
        ("--formula", "1"),
        ("--order", "1,0"),
        ("thesis", "--ar", "0.5", "--formula", "k"),
    ],
)
def test_bad_requests(arguments):
    done = run("errata", *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.startswith("InputError")
