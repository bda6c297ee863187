"""What earlier releases stored still opens. Add samples here; never change one."""

import base64
import json
import pickle
from pathlib import Path

import sympy

from exactacf import ARMA, text
from exactacf.arithmetic.parser import parse_expression

STORED = Path(__file__).parent / "stored"


def test_pickles_of_version_1():
    stored = base64.b64decode((STORED / "pickles_v1.txt").read_text())
    model, table, function, long_rational = pickle.loads(stored)
    assert model == ARMA(ar=["1/3", "a"], seasonal_ma=["-sqrt(2)/2"], period=4, sigma2=2)
    assert model.convention == "box-jenkins"
    assert text(table[2]) == "0.25000"
    assert function(0.5).tolist() == [1, 0.5, 0.25]
    assert long_rational == sympy.Rational(1, 10**700)


def test_json_table_of_version_1():
    stored = json.loads((STORED / "table_v1.json").read_text())
    table = getattr(ARMA(**stored["model"]), stored["quantity"])(stored["lags"])
    for value, shown in zip(table, stored["values"], strict=True):
        assert sympy.cancel(value - parse_expression(shown)) == 0
