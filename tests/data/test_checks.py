import numpy
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.stattools import jarque_bera

from benchmarks import studies
from exactacf import ARMA, InputError, NonInvertibleError, asymptotics
from exactacf.data import diagnose, fit, goodness_of_fit, sample_acf, simulate
from exactacf.data.sampling import Estimator, bartlett

MIXED = ARMA(ar=[0.5], ma=[0.3])
SERIES = simulate(MIXED, 400, seed=4)


def test_z_equals_the_papers_formula_with_bartletts_sum():
    rho = numpy.asarray(MIXED.acf(range(200)))
    k, i = numpy.ogrid[1:150, 1:7]
    c = (rho[k + i] + rho[abs(k - i)] - 2 * rho[i] * rho[k]).cumsum(axis=1)
    z = (sample_acf(SERIES, 6) - rho[:7])[1:].cumsum() / numpy.sqrt((c**2).sum(axis=0) / 400)
    for model in (MIXED, ARMA(ar=[0.5], ma=[-0.3], convention="box-jenkins")):
        test = goodness_of_fit(SERIES, model, max_lag=6)
        assert test.z == pytest.approx(z)
        assert test.p_values == pytest.approx(2 * stats.norm.sf(abs(z)))
        assert not test.corrected and "fully specified" in repr(test)


@pytest.mark.parametrize(
    "model",
    [studies.MODEL_A, ARMA(ar=[0.999]), ARMA(ma=[1], seasonal_ar=[0.9], period=12), ARMA()],
)
def test_the_quick_route_to_a_large_w_equals_the_exact_one(model):
    exact = asymptotics.doubles(asymptotics.bartlett_covariance(model, 60))
    assert bartlett(model, 60) == pytest.approx(exact, abs=1e-11 * exact.max())


def test_the_joint_test_of_white_noise_is_box_pierce():
    noise = simulate(ARMA(), 300, seed=1)
    peer = acorr_ljungbox(noise, [10], boxpierce=True)
    assert goodness_of_fit(noise, ARMA(), 10).p_value == pytest.approx(peer["bp_pvalue"][10])


def test_examples_5_2_and_5_3():
    _, true, false = studies.z_coverage(400)
    assert [*map(float, true[1:9])] == pytest.approx([0.95] * 8, abs=0.05)
    assert [float(false[i]) for i in (1, 6, 7)] == pytest.approx([0.22, 0.095, 0.079], abs=0.05)


@pytest.mark.filterwarnings("ignore:The (fit ended|search did not)")
@pytest.mark.parametrize(
    ("model", "n", "runs", "printed"),
    [
        (studies.MODEL_C, 180, 100, [-0.736, 0.520]),
        (studies.MODEL_D, 120, 20, [0.451, -0.792, 0.607, 0.811]),
    ],
)
def test_examples_5_4_and_5_5_within_their_sampling_error(model, n, runs, printed):
    fits = [studies.fit_like(model, x, "absolute") for x in studies.samples(model, n, 80)]
    estimates = numpy.array([[*found.coefficients.values()] for found in fits])
    error_of_two_means = estimates.std(axis=0) * (1 / runs + 1 / 80) ** 0.5
    assert (abs(estimates.mean(axis=0) - printed) < 2.5 * error_of_two_means).all()


def test_the_corrected_tests_keep_their_size_and_the_uncorrected_do_not():
    fits = [fit(simulate(MIXED, 1000, seed=seed), (1, 1), max_lag=6) for seed in range(250)]
    reports = [diagnose(found, max_lag=8) for found in fits]
    for p_values in (
        [report.goodness_of_fit.p_value for report in reports],
        [report.goodness_of_fit.p_values[1] for report in reports],
        [report.ljung_box.exact_p_value for report in reports],
    ):
        assert stats.kstest(p_values, "uniform", nan_policy="omit").pvalue > 0.01
    assert min(goodness_of_fit(f.series, f.model, 8).p_values[3] for f in fits[:60]) > 0.3
    assert numpy.mean([report.ljung_box.p_value < 0.05 for report in reports]) > 0.1


def test_an_efficient_fit_of_ar1_leaves_the_known_variances():
    found = Estimator(ARMA(ar=[0.5]), ["phi_1"]).deviation_covariance(3)
    # r(2) - r(1)^2 is (1 - phi^2) times the sample PACF at lag 2, whose variance is 1/n.
    assert found[:2, :2] == pytest.approx(numpy.diag([0, 0.75**2]))
    assert numpy.isnan(goodness_of_fit(fit(SERIES, (1, 0), "mle")).z[0])


def test_diagnostics_equal_their_peers():
    found = fit(SERIES, (1, 1), "mle")
    report = diagnose(found, max_lag=10)
    peer = acorr_ljungbox(found.residuals, [10], boxpierce=True, model_df=2).loc[10]
    assert report.ljung_box[:3] == pytest.approx((peer["lb_stat"], peer["lb_pvalue"], 8))
    assert report.box_pierce[:3] == pytest.approx((peer["bp_stat"], peer["bp_pvalue"], 8))
    assert report.jarque_bera[:2] == pytest.approx(jarque_bera(found.residuals)[:2])
    assert report.shapiro_wilk[:2] == pytest.approx(tuple(stats.shapiro(found.residuals)))
    exact = asymptotics.portmanteau_p_value(report.ljung_box.statistic, found.model, 10)
    assert report.ljung_box.exact_p_value == pytest.approx(exact)
    assert report.goodness_of_fit.corrected


@pytest.mark.parametrize("estimated", [["phi_1", "Theta_1"], ["theta_1", "phi_2", "Phi_1"], []])
def test_bands_equal_mcleods_exact_ones(estimated):
    model = ARMA(ar=[0.5], ma=[0.3], seasonal_ma=[-0.6], period=4)
    report = diagnose(SERIES, model, 12, estimated=estimated)
    exact = asymptotics.residual_standard_errors(model, 12, 400, estimated=estimated, digits=15)
    assert report.standard_errors == pytest.approx([*map(float, exact)])
    assert report.ljung_box.degrees_of_freedom == 12 - len(estimated)


def test_what_is_not_corrected_says_so():
    absolute = diagnose(fit(SERIES, (1, 1), loss="absolute"))
    assert "NOT corrected" in repr(absolute) and "rough guide" in absolute.notes[0]
    redundant = diagnose(SERIES, ARMA(ar=[0.5], ma=[-0.5]), estimated=["phi_1", "theta_1"])
    assert "redundant" in redundant.notes[0] and not redundant.goodness_of_fit.corrected
    assert not goodness_of_fit(SERIES[:300], fit(SERIES, (1, 1))).corrected
    long = diagnose(simulate(MIXED, 6000, seed=1), MIXED, 100)
    assert numpy.isnan(long.shapiro_wilk.p_value) and len(repr(long).splitlines()) < 100


def test_a_vanishing_standard_error_marks_no_lag():
    report = diagnose(SERIES, ARMA(ar=[0.001]), 3, estimated=["phi_1"])
    rows = report._blocks()[2].rows
    assert report.standard_errors[0] == pytest.approx(0.001 / 20)
    assert [row[-1] for row in rows[:2]] == ["", "*"]


def test_bad_arguments():
    with pytest.raises(NonInvertibleError):
        diagnose(SERIES, ARMA(ma=[2]))
    for model in (None, (1, 1), ARMA.symbolic(1, 0)):
        with pytest.raises(InputError):
            goodness_of_fit(SERIES, model)
