"""What a result holds and shows, and how errors and warnings arrive."""

import csv
import dataclasses
import multiprocessing
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from support import COASTLINE, ERRORS, MEANS, NAMES, QUICK, ROOT, SIZES, TRUTH, command, draw

import scalefit
from scalefit import _native


@pytest.fixture(scope="module")
def result() -> scalefit.Result:
    return scalefit.analyze(COASTLINE)


def assert_holds(typed: object, plain: object, path: str) -> None:
    if isinstance(typed, scalefit.ScalefitWarning):
        assert (typed.code, str(typed)) == (plain["code"], _native.with_keywords(plain["message"]))
    elif isinstance(plain, dict):
        assert dataclasses.is_dataclass(typed), path
        for key, value in plain.items():
            assert_holds(getattr(typed, key), value, f"{path}.{key}")
    elif isinstance(plain, list):
        for own, value in zip(typed, plain, strict=True):
            assert_holds(own, value, path)
    else:
        assert typed == plain, path


@pytest.mark.parametrize(
    ("data", "keywords"),
    [
        ([COASTLINE], {}),
        ([COASTLINE], {"method": "paper"}),
        ([], {"sizes": SIZES, "means": TRUTH}),
        ([ROOT / "tests/fixtures/format-1-hull.json"], {}),
        ([ROOT / "tests/fixtures/format-2-coastline.json"], {}),
        ([], {"samples": draw(), "columns": NAMES}),
    ],
)
def test_every_key_of_the_json_is_a_typed_attribute(data: list, keywords: dict) -> None:
    result = scalefit.analyze(*data, **keywords)
    assert_holds(result.series, result.to_dict()["series"], "series")
    assert isinstance(result.series[0].means, np.ndarray)
    assert repr(result) and result._repr_html_()


def fit(means: np.ndarray, **keywords: object) -> scalefit.Result:
    noisy = means * MEANS / TRUTH
    result = scalefit.analyze(sizes=SIZES, means=noisy, errors=1e-4 * means, columns=NAMES, **keywords)
    assert_holds(result.series, result.to_dict()["series"], "series")
    return result


def test_what_is_assumed_and_what_then_follows_are_attributes() -> None:
    result = fit(TRUTH + [30, 0], leading=1.5, corrections=[1], constant=True)
    (series,) = result.series
    assert (result.exponents[0].status, result.exponents[0].supported) == ("assumed", False)
    assert series.assumptions and series.joint_fit.dof > 0
    first, second = series.constants
    assert (first.observable, second.observable) == ("A", "B") and first.interval[0] > second.interval[1]
    assert first.supported
    assert "constant of A" in repr(result) and "Assumed" in result._repr_html_()

    (series,) = fit(TRUTH * np.log(SIZES)[:, np.newaxis], log="free", corrections="1.00(1)").series
    assert series.log_power.interval[0] < series.log_power.value < series.log_power.interval[1]


def test_a_healthy_fit_warns_of_nothing_and_tells_what_fast_corrections_would_give() -> None:
    result = fit(TRUTH)
    fast = result.exponents[0].if_fast_corrections
    assert not result.warnings and "Warnings" not in repr(result)
    assert fast.supported and 'corrections=">0.7"' in repr(result)
    assert result.series[0].joint_fit.growth.odds < 3

    assuming = fit(TRUTH, corrections=">0.7", off_critical=0.75, independent_sizes=True)
    assert assuming.exponents[0].if_fast_corrections is None
    assert "0.75" in " ".join(assuming.series[0].assumptions)


def test_observables_with_different_exponents_are_told_apart() -> None:
    unlike = TRUTH * np.transpose([SIZES**0, SIZES])
    separate = fit(unlike).series[0].separate_exponents
    assert [(one.observable, round(one.value, 1)) for one in separate] == [("A", 1.5), ("B", 2.5)]
    assert [round(one.exponents[0].value, 1) for one in fit(unlike, each=True).series] == [1.5, 2.5]
    assert scalefit.analyze(sizes=SIZES, means=MEANS[:, 0], errors=ERRORS[:, 0]).exponents


def test_the_text_and_the_table_are_in_the_commands_words(result: scalefit.Result) -> None:
    text = command("analyze", COASTLINE).stdout
    assert str(result) == _native.with_keywords(text)
    assert result.details() == _native.with_keywords(command("analyze", COASTLINE, "--details").stdout)
    leading = result.exponents[0]
    assert leading.supported and isinstance(leading.interval, tuple)
    assert repr(leading) == f"<Exponent {leading}, supported>"
    assert all(f"α1  {leading} " in shown for shown in (text, repr(result)))
    page = result._repr_html_()
    assert f">{leading}</td>" in page and page.count("<img ") == 2


def test_several_series_are_set_side_by_side_and_their_names_are_escaped() -> None:
    columns = {"L": SIZES, "A": MEANS[:, 0], "A_err": ERRORS[:, 0], "B": MEANS[:, 1], "B_err": ERRORS[:, 1]}
    table = {name: np.tile(column, 2) for name, column in columns.items()}
    result = scalefit.analyze(table | {"series": np.repeat(["<script>", "plain"], len(SIZES))}, **QUICK)
    page = result._repr_html_()
    assert "&lt;script&gt;" in page and "<script>" not in page and "<img " in page
    assert "2 series" in repr(result)
    with pytest.raises(scalefit.ScalefitError, match=r"result.series\[0\].exponents"):
        _ = result.exponents


def test_the_curves_are_the_numbers_of_every_saved_figure(result: scalefit.Result) -> None:
    result.save_figures("figures")
    assert {path.stem for path in Path("figures").iterdir()} == set(result.figures) > {"scan"}
    for name, figure in result.figures.items():
        assert Path(f"figures/{name}.svg").read_text() == figure.svg
        heading, *rows = csv.reader(Path(f"figures/{name}.csv").read_text().splitlines())
        assert heading[1:3] == [figure.x.name, figure.y.name]
        assert {row[0] for row in rows} == set(figure.curves)
        for label, curve in figure.curves.items():
            saved = np.array([[float(cell or "nan") for cell in row[1:]] for row in rows if row[0] == label])
            drawn = np.transpose([curve.x, curve.y, curve.low, curve.high])
            assert (np.diff(curve.x) >= 0).all()
            # Draws may differ in x by less than the CSV's rounding.
            both = [own[np.lexsort((own[:, 1], own[:, 0].astype(np.float32)))] for own in (drawn, saved)]
            np.testing.assert_allclose(*both, rtol=1e-5)


def test_a_report_replaces_only_a_report(result: scalefit.Result) -> None:
    scalefit.analyze(COASTLINE, report="out.html", **QUICK)
    result.report(Path("out.html"))
    assert str(result.exponents[0]).split()[0] in Path("out.html").read_text()
    Path("notes.html").write_text("mine")
    with pytest.raises(scalefit.ScalefitError, match="force=True") as caught:
        result.report("notes.html")
    assert (caught.value.kind, Path("notes.html").read_text()) == ("output", "mine")
    result.report("notes.html", force=True)
    assert "<svg" in Path("notes.html").read_text()


def test_warnings_point_at_the_call_and_can_be_made_errors() -> None:
    with pytest.warns(scalefit.ScalefitWarning) as caught:
        result = scalefit.analyze(sizes=SIZES, means=MEANS, errors=ERRORS, **QUICK)
    assert [one.message.code for one in caught] == [warning.code for warning in result.warnings]
    assert {one.filename for one in caught} == {__file__}
    assert "no_covariance" in repr(result)
    with warnings.catch_warnings(action="error"), pytest.raises(scalefit.ScalefitWarning):
        scalefit.analyze(sizes=SIZES, means=MEANS, errors=ERRORS, **QUICK)


def test_a_refusal_has_the_commands_cause_and_keeps_the_means() -> None:
    with pytest.raises(ValueError) as caught:
        scalefit.analyze(COASTLINE, max_size=1)
    done = command("analyze", COASTLINE, "--max-size", 1)
    assert done.returncode == 2
    assert f"error: {caught.value}" == _native.with_keywords(done.stderr.splitlines()[-1])
    assert "L1" in caught.value.__notes__[0]
    assert caught.value.result.exponents == [] and caught.value.result.series[0].means.size > 0
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.kind) == (str(caught.value), "no_exponents")


def series_of(path: str) -> scalefit.Series:
    return scalefit.analyze(path).series[0]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_analyse_after_its_parent_has(result: scalefit.Result) -> None:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        series = pool.apply_async(series_of, [COASTLINE]).get(timeout=120)
    assert_holds(series, result.to_dict()["series"][0], "series")
