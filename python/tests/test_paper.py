"""Estimates as numbers, series by name, and results that cross between processes."""

import multiprocessing
import pickle
from pathlib import Path

import gvar
import numpy as np
import pytest
from support import COASTLINE, ERRORS, MEANS, NAMES, QUICK, SIZES, draw

import scalefit


@pytest.fixture(scope="module")
def result() -> scalefit.Result:
    return scalefit.analyze(COASTLINE, quote={"nu": "1 / alpha1"})


def test_an_estimate_is_a_number_with_draws_that_give_its_interval(result: scalefit.Result) -> None:
    leading = result.exponents[0]
    assert (float(leading), f"{leading:.4f}", f"{leading}") == (
        leading.value,
        f"{leading.value:.4f}",
        str(leading),
    )
    for estimate in (leading, result.series[0].joint_fit.first_gap, result.quoted["nu"]):
        assert np.quantile(estimate.draws, [0.025, 0.975]) == pytest.approx(estimate.interval)
    assert result.quoted["nu"].draws == pytest.approx(1 / leading.draws)


def test_gvars_keep_the_width_and_the_correlations(result: scalefit.Result) -> None:
    leading, nu = result.exponents[0].to_gvar(), result.quoted["nu"].to_gvar()
    assert 2 * 1.96 * leading.sdev == pytest.approx(np.ptp(result.exponents[0].interval), rel=1e-3)
    assert gvar.corr(leading, nu) == pytest.approx(-1)
    assert (leading - result.exponents[0].to_gvar()).sdev == 0


def test_an_estimate_without_a_posterior_has_no_draws_and_a_doubtful_gvar_warns() -> None:
    leading = scalefit.analyze(COASTLINE, **QUICK).exponents[0]
    assert leading.draws is None and leading.to_gvar().mean == leading.value
    with pytest.warns(scalefit.ScalefitWarning, match="misfit"):
        scalefit.Measured(1.0, (0.0, 2.0), status="misfit").to_gvar()


def test_series_go_by_name_and_are_correlated_only_in_one_fit() -> None:
    data = {"sizes": SIZES, "means": MEANS, "errors": ERRORS, "columns": NAMES, "each": True}
    apart, together = scalefit.analyze(**data), scalefit.analyze(**data, share="leading")
    for found, expected in ((apart, 0), (together, 1)):
        first, second = (found.series[name].exponents[0].to_gvar() for name in NAMES)
        assert gvar.corr(first, second) == pytest.approx(expected, abs=4 / 4000**0.5)
    assert apart.agreement is None and 0 <= together.agreement.p_value <= 1
    assert (
        together.series["B"].alone.exponents[0].value == apart.series[apart.series[1].name].exponents[0].value
    )
    with pytest.raises(KeyError, match="Choose among"):
        apart.series["C"]


def test_the_hash_of_an_array_follows_its_every_number() -> None:
    samples = draw()
    before = scalefit.analyze(samples=samples, **QUICK).to_dict()["inputs"]
    samples[8][-1, -1] += 1
    after = scalefit.analyze(samples=samples, **QUICK).to_dict()["inputs"]
    assert before[0]["sha256"] != after[0]["sha256"] and before[1:] == after[1:]


def test_a_pickled_result_gives_every_output(result: scalefit.Result, tmp_path: Path) -> None:
    result.exponents[0].to_gvar()
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    for output in (str, repr, scalefit.Result.details, scalefit.Result.to_dict, scalefit.Result.latex):
        assert output(copy) == output(result)
    assert gvar.corr(copy.exponents[0].to_gvar(), copy.quoted["nu"].to_gvar()) == pytest.approx(-1)
    files = []
    for one, folder in ((result, tmp_path / "first"), (copy, tmp_path / "copy")):
        one.report(folder / "r.html")
        one.save_figures(folder)
        one.save_latex(folder / "t.tex")
        files.append({file.name: file.read_bytes() for file in folder.iterdir()})
    assert files[0] == files[1] and {"r.html", "t.tex", "data.svg", "data.csv"} <= files[0].keys()


def test_a_result_from_a_pool_still_spares_its_input(tmp_path: Path) -> None:
    table = tmp_path / "table.csv"
    table.write_text(Path(COASTLINE).read_text())
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        found = pool.apply_async(scalefit.analyze, [table], QUICK).get(timeout=120)
    with pytest.raises(scalefit.ScalefitError, match="is an input"):
        found.save_latex(table, force=True)
