"""The fit of a scan."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from support import but_origin, printed

import scalefit

SIZE, T = (grid.ravel() for grid in np.meshgrid([8, 16, 32], np.linspace(1.96, 2.04, 9), indexing="ij"))
Z, NOISE = (T - 2) * SIZE, 0.002 * np.random.default_rng(1).normal(size=(2, len(T)))
CHI = SIZE**1.75 * (1.5 + np.tanh(Z))
TABLE = pd.DataFrame(
    {
        "L": SIZE,
        "T": T,
        "U": 0.5 + 0.4 * np.tanh(Z) + 0.05 / SIZE + NOISE[0],
        "U_err": 0.002,
        "chi": CHI * (1 + NOISE[1]),
        "chi_err": 0.002 * CHI,
    }
)


@pytest.fixture(scope="module")
def result() -> scalefit.CriticalResult:
    return scalefit.critical(TABLE, control="T", dimensionless=["U"])


def test_the_estimates_are_near_the_truth_and_act_as_numbers(result: scalefit.CriticalResult) -> None:
    estimates = [result.critical_point, result.nu, result.inverse_nu, result.powers["chi"]]
    for estimate, truth in zip([*estimates, result.critical_values["U"]], [2, 1, 1, 1.75, 0.5], strict=True):
        low, high = estimate.interval
        assert abs(float(estimate) - truth) < 0.75 * (high - low) < 0.2
        assert estimate.supported == (estimate.status == "good")
        assert f"{estimate}" in str(result)
    assert f"{result.critical_point:.2f}" == "2.00"
    assert result.crossings[0].sizes == (8, 16)
    assert result.advice[0].message


def test_a_frame_gives_what_the_command_does_for_its_file(result: scalefit.CriticalResult) -> None:
    TABLE.to_csv("scan.csv", index=False)
    assert but_origin(printed("critical", "scan.csv", "--dimensionless", "U")) == but_origin(result.to_dict())


def test_every_key_is_an_attribute_and_a_series_can_be_pickled(result: scalefit.CriticalResult) -> None:
    entries, series = result.to_dict()["series"][0], pickle.loads(pickle.dumps(result.series[0]))
    assert set(entries) <= {field.name for field in dataclasses.fields(series)}
    for key in ["crossings", "landmarks", "refits", "advice", "points"]:
        assert all(
            set(entry) == set(vars(own))
            for entry, own in zip(entries[key], getattr(series, key), strict=True)
        )
    assert set(entries["goodness"]) == set(vars(series.goodness))


def test_a_notebook_shows_the_estimates_and_the_collapse(result: scalefit.CriticalResult) -> None:
    assert "T_c" in repr(result)
    assert result._repr_html_().count("<img") == 2
    curve = result.figures["collapse"].curves["L = 32"]
    np.testing.assert_allclose(curve.y, 0.5 + 0.4 * np.tanh(curve.x), atol=0.03)


def test_assumptions_take_numbers_and_text() -> None:
    found = scalefit.critical(
        TABLE, observables="U", dimensionless="U", nu=1, range=(1.965, 2.035), corrections=">0.7"
    )
    assert (found.nu.status, found.nu.value, found.series[0].goodness.points) == ("assumed", 1, 21)
    assert len(found.series[0].assumptions) == 2


def test_raw_samples_are_keyed_by_size_and_control_parameter() -> None:
    random, fields = np.random.default_rng(2), (T - 2) * 1e-3
    samples = {
        (n, h): random.normal(u, 0.02, (2, 100, 1)) for n, h, u in zip(SIZE, fields, TABLE.U, strict=True)
    }
    chains = {key: list(both) for key, both in samples.items()}
    found = scalefit.critical(samples=chains, control="h", columns=["U"], dimensionless="U", nu=1)
    points = {(point.size, point.control): point.means[0] for point in found.series[0].points}
    assert points == pytest.approx({key: both.mean() for key, both in samples.items()})
    assert abs(found.critical_point.value) < 1e-5


def test_no_transition_gives_none_and_a_warning() -> None:
    with pytest.warns(scalefit.ScalefitWarning) as caught:
        found = scalefit.critical(
            {"L": SIZE, "T": T, "U": T + NOISE[0], "U_err": TABLE.U_err}, dimensionless="U"
        )
    assert (found.critical_point, found.nu, found.powers) == (None, None, {})
    assert "no_transition" in [warning.message.code for warning in caught]
    assert "no critical point" in repr(found)


@pytest.mark.parametrize(
    ("function", "keywords", "words"),
    [
        (scalefit.critical, {"window": "fixed"}, "`window` is an option of `analyze`"),
        (scalefit.critical, {"range": (3, 2)}, "`range`"),
        (scalefit.critical, {"min_size": 32}, "size"),
        (scalefit.analyze, {"series_by": "T", "nu": 1}, "`nu` is an option of `critical`"),
        (scalefit.analyze, {}, "scalefit.critical"),
    ],
)
def test_a_refusal_speaks_of_keywords(function: object, keywords: dict, words: str) -> None:
    with pytest.raises(scalefit.ScalefitError) as caught:
        function(TABLE, **keywords)
    assert words in str(caught.value)
    assert "--" not in str(caught.value)


def test_samples_are_reweighted() -> None:
    random = np.random.default_rng(1)
    samples = {(size, 0.0): size * random.normal(size=2000) for size in (8, 16, 32)}
    result = scalefit.critical(
        samples=samples,
        columns=["E"],
        control="h",
        reweight="h * E",
        derive=["R = E / N"],
        dimensionless=["R"],
    )
    assert result.inverse_nu is not None
    assert result.inverse_nu.value == pytest.approx(1, abs=0.2)
    [(low, high)] = result.series[0].reweighting[0].ranges
    assert low < 0 < high
    assert "reweighting" in result.figures
