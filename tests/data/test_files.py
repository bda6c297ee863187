import pandas
import pytest

from exactacf import InputError
from exactacf.data import read_series

VALUES = [(7 * t * t) % 31 + 0.5 for t in range(40)]
DAYS = pandas.date_range("2023-12-20", periods=40)
MONTHS = pandas.date_range("2020-01-01", periods=40, freq="MS")
TIMES = {
    "date": [
        *(DAYS.strftime(form) for form in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y")),
        *(DAYS.strftime(form) for form in ("%d %B %Y", '"%b %d, %Y"', "%Y%m%d", "%Y-%m-%dT%H:%MZ")),
        *(MONTHS.strftime(form) for form in ("%Y-%m", "%b-%y", "%d/%m/%Y", "%YM%m", "%Y%m")),
        (MONTHS - pandas.Timestamp("1899-12-30")).days,
        pandas.bdate_range("2024-01-01", periods=40).strftime("%Y-%m-%d"),
        pandas.date_range("2024-01-01", periods=40, freq="h").strftime("%m/%d/%Y %I:%M %p"),
        pandas.date_range("2023-11-06", periods=40, freq="7D").strftime("%G-W%V"),
        pandas.period_range("2000", periods=40, freq="Q"),
    ],
    "Time": [range(40), [f"{1949 + t / 12:.3f}" for t in range(40)]],
    "year,month": [MONTHS.strftime("%Y,%m"), MONTHS.strftime("%Y,%b")],
    "year,month,day": [DAYS.strftime("%Y,%m,%d")],
    "date,clock": [pandas.date_range("2024", periods=40, freq="h").strftime("%Y-%m-%d,%H:%M")],
}
CASES = [pytest.param(name, x, id=str(x[0])) for name, forms in TIMES.items() for x in forms]


@pytest.fixture
def read(tmp_path):
    def series(lines, *arguments, **options):
        (tmp_path / "x.csv").write_text("\n".join(map(str, lines)))
        return read_series(tmp_path / "x.csv", *arguments, **options).tolist()

    return series


@pytest.mark.parametrize(("name", "times"), CASES)
def test_times_are_recognised_and_checked(read, name, times):
    header, rows = f"{name},x", [f"{t},{x}" for t, x in zip(times, VALUES, strict=True)]
    assert read([header, *rows]) == VALUES
    for broken, message in [
        (rows[::-1], "out of order"),
        ([*rows[:5], rows[6], rows[5], *rows[7:]], "out of order: line 8 "),
        (rows[:6] + rows[5:], "repeated: line 8 "),
        (rows[:6] + rows[7:], "gap or an uneven step: line 8 "),
    ]:
        with pytest.raises(InputError, match=message):
            read([header, *broken])
    assert read([header, *rows[::-1]], ignore_dates=True) == VALUES[::-1]


def test_choosing_a_column(read):
    lines = ["t,North,South", *(f"{t},{x},{-x}" for t, x in enumerate(VALUES))]
    assert read(lines, "north") == read(lines, 2) == read(lines, "2") == VALUES
    assert read(f"{t} {x}" for t, x in enumerate(VALUES)) == VALUES
    for column, message in [(None, "'North', 'South'"), ("East", "No column"), (4, "1 to 3")]:
        with pytest.raises(InputError, match=message):
            read(lines, column)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["x", *VALUES, sum(VALUES)], "Line 42 looks like a total"),
        (["who,x", "a,1.5", "b,2.5", "Total,4.0"], "Line 4 looks like a total"),
        ([",year,x", "0,2001,1.5", "1,2000,2.5", "2,2002,0.5"], "out of order: line 3"),
        (["0", *VALUES], "pandas"),
        (["x,y", "1.5,a", ",", "4.5,b"], "Line 3 is empty"),
        (["date,x", "2024-01-01,1.5", "soon,2.5", "2024-01-03,4"], "Line 3 has 'soon'"),
    ],
)
def test_strays_are_refused(read, lines, message):
    with pytest.raises(InputError, match=message):
        read(lines)
