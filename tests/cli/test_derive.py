from exactacf import ARMA, derive, latex, text
from tests.support import run


def test_the_command_prints_the_derivation():
    done = run("derive", "--equation", "X_t = 0.7X_{t-1} + Z_t", "--route", "generating-function")
    assert done.stdout == text(derive(ARMA(ar=[0.7]), route="generating-function")) + "\n"
    assert "gamma(0) = 100/51" in done.stdout


def test_a_handout_is_written_to_a_file(tmp_path):
    path = tmp_path / "handout.tex"
    run("derive", "--order", "2,1", "--document", "--notation", "alpha-beta", "-o", path)
    steps = derive(ARMA.symbolic(2, 1))
    assert path.read_text() == latex(steps, notation="alpha-beta", document=True)


def test_a_model_without_a_derivation_is_refused():
    done = run("derive", "--ar", "1")
    assert done.exit_code == 2
    assert done.stderr.startswith("UnitRootError")
