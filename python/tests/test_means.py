"""Arrays of means, and the numbers of gvar, pyerrors and uncertainties."""

import json
from collections.abc import Callable
from pathlib import Path

import gvar
import numpy as np
import pandas as pd
import pyerrors
import pytest
import uncertainties
from support import ERRORS, EXPONENT, MEANS, NAMES, QUICK, QUICK_FLAGS, SIZES, draw, printed, refusal

import scalefit
from scalefit._fluctuations import covariance_of_obs

N, M = MEANS.shape
WITHIN = np.array([[1, 0.6], [0.6, 1]])
BETWEEN = 0.5 ** np.abs(np.subtract.outer(range(N), range(N)))
FULL = np.kron(BETWEEN, WITHIN) * np.outer(ERRORS, ERRORS)
BLOCKS = np.array([WITHIN * np.outer(errors, errors) for errors in ERRORS])


def analyze(**keywords: object) -> scalefit.Result:
    return scalefit.analyze(**{"sizes": SIZES, "columns": NAMES, **QUICK, **keywords})


@pytest.mark.parametrize("noise", [{}, {"errors": ERRORS}, {"covariance": BLOCKS}, {"covariance": FULL}])
def test_arrays_give_what_the_command_prints_for_their_json(noise: dict) -> None:
    document = {"sizes": SIZES, "observables": NAMES, "means": MEANS, **noise}
    Path("arrays").write_text(json.dumps(document, default=np.ndarray.tolist))
    expected = printed("analyze", "arrays", *QUICK_FLAGS)["series"]
    assert analyze(means=MEANS, **noise).to_dict()["series"] == expected


def test_the_default_analysis_finds_the_exponent() -> None:
    leading = scalefit.analyze(sizes=SIZES, means=MEANS, errors=ERRORS).exponents[0]
    low, high = leading.interval
    # The interval is about 2σ to each side, so this allows 4σ.
    assert abs(leading.value - EXPONENT) < high - low < 0.05


def test_labels_and_order_do_not_change_the_result() -> None:
    expected = analyze(means=MEANS, errors=ERRORS).to_dict()["series"]
    by_name = {
        "means": dict(zip(NAMES, MEANS.T, strict=True)),
        "errors": {"B": ERRORS[:, 1], "A": ERRORS[:, 0]},
    }
    by_size = {
        "means": dict(zip(SIZES, MEANS, strict=True)),
        "errors": dict(zip(SIZES[::-1], ERRORS[::-1], strict=True)),
    }
    for keywords in [
        {**by_name, "columns": None},
        {**by_size, "sizes": "all"},
        {"means": pd.DataFrame(MEANS, columns=NAMES), "errors": ERRORS.tolist(), "columns": None},
        {"means": MEANS[::-1], "errors": ERRORS[::-1], "sizes": pd.Series(SIZES[::-1], dtype="float32")},
        {"means": np.asfortranarray(MEANS), "errors": ERRORS, "columns": None, "observables": NAMES},
    ]:
        assert analyze(**keywords).to_dict()["series"] == expected, keywords.keys()
    assert analyze(**by_size, sizes=SIZES[2:]).series[0].fitted_sizes.tolist() == SIZES[2:].tolist()


def test_a_covariance_is_sorted_with_its_sizes() -> None:
    backwards = FULL.reshape(N, M, N, M)[::-1, :, ::-1, :]
    (series,) = analyze(sizes=SIZES[::-1], means=MEANS[::-1], covariance=backwards, counts=10_000).series
    assert np.array_equal(series.covariance, FULL)
    assert series.samples == [10_000] * N


def of_gvar() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    numbers = gvar.gvar(MEANS.ravel(), FULL) * gvar.gvar(1, 1e-4)
    return numbers, gvar.mean(numbers), gvar.evalcov(numbers)


def of_uncertainties() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    numbers = np.array(uncertainties.correlated_values(MEANS.ravel(), FULL)) * uncertainties.ufloat(1, 1e-4)
    return numbers, [number.n for number in numbers], np.array(uncertainties.covariance_matrix(numbers))


def of_pyerrors() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    scale = pyerrors.cov_Obs(0.01, 1e-10, "scale")
    numbers = [
        scale * pyerrors.Obs([column], [f"L{size}"]) for size, array in draw().items() for column in array.T
    ]
    for number in numbers:
        number.gamma_method()
    return np.array(numbers), [number.value for number in numbers], covariance_of_obs(numbers)


@pytest.mark.parametrize("make", [of_gvar, of_uncertainties, of_pyerrors])
def test_the_covariance_is_kept_between_sizes_too(make: Callable) -> None:
    numbers, means, covariance = make()
    assert covariance[0, -1] > 0
    rows = numbers.reshape(N, M)
    expected = analyze(means=np.reshape(means, (N, M)), covariance=covariance).to_dict()
    for form in rows, rows.tolist(), {"A": rows[:, 0], "B": list(rows[:, 1])}, pd.DataFrame(rows):
        result = analyze(means=form)
        assert np.array_equal(result.series[0].covariance, covariance)
        assert result.to_dict() == expected


@pytest.mark.parametrize("make", [of_gvar, of_uncertainties, of_pyerrors])
def test_no_other_way_in_drops_their_errors(make: Callable) -> None:
    rows = make()[0].reshape(N, M)
    assert "these columns as means=" in refusal({"L": SIZES, "A": rows[:, 0], "B": rows[:, 1]})
    assert "not a plain real number" in refusal(samples={16: rows})
    assert "carry their own errors" in refusal(sizes=SIZES, means=rows, errors=ERRORS)
    rows[3, 1] = 5.0
    assert "means[3, 1]: 5.0 is not of" in refusal(sizes=SIZES, means=rows)


def test_numbers_of_separate_sizes_are_read_as_blocks() -> None:
    rows = [gvar.gvar(means, block) for means, block in zip(MEANS, BLOCKS, strict=True)]
    assert analyze(means=rows).to_dict() == analyze(means=MEANS, covariance=BLOCKS).to_dict()


def test_numbers_without_correlations_get_the_warning_of_errors() -> None:
    (series,) = analyze(means=gvar.gvar(MEANS, ERRORS)).series
    assert np.array_equal(series.errors, ERRORS)
    assert "no_covariance" in [warning.code for warning in series.warnings]


def test_an_obs_without_its_error_is_refused() -> None:
    rows = [[pyerrors.Obs([column], [f"L{size}"]) for column in array.T] for size, array in draw().items()]
    assert "Call gamma_method()" in refusal(sizes=SIZES, means=rows)


def spoilt(array: np.ndarray, value: object) -> np.ndarray:
    array = array.copy()
    array[3, 1] = value
    return array


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"means": spoilt(MEANS, np.nan)}, "means[3, 1]: the value is nan"),
        ({"means": spoilt(gvar.gvar(MEANS, ERRORS), gvar.gvar(np.nan, 1))}, "means[3, 1]: the value is nan"),
        ({"errors": spoilt(ERRORS, np.inf)}, "errors[3, 1]: the value is inf"),
        ({"errors": spoilt(ERRORS, -1)}, "errors[3][1]: the error is negative"),
        ({"errors": np.ma.masked_less(spoilt(ERRORS, -1), 0)}, "errors[3, 1]: the value is masked"),
        ({"errors": ERRORS.T}, "`errors` has shape (2, 9). Give (9, 2)"),
        ({"errors": {"A": ERRORS[:, 0], "B": ERRORS[:, 1]}}, "Label them alike"),
        ({"means": MEANS.T}, "pass its .T"),
        ({"means": MEANS.astype(str)}, "not a plain real number"),
        ({"means": []}, "Give a row of means for each size"),
        ({"sizes": None}, "needs the size of each row"),
        ({"sizes": [8] * N}, "the size 8 is repeated"),
        ({"sizes": -SIZES}, "is not a positive size"),
        ({"covariance": ERRORS}, "Give (9, 2, 2) or (18, 18) or (9, 2, 9, 2)"),
        ({"covariance": BLOCKS * [[1, 2], [2, 1]]}, "not symmetric and positive semi-definite"),
        ({"covariance": BLOCKS, "errors": ERRORS}, "Give one of them"),
        ({"columns": ["A"]}, "`columns` names 1 columns, but `means` has 2"),
        ({"series_by": "T"}, "`series_by` is for tables"),
    ],
)
def test_bad_arrays_are_refused_with_their_place(keywords: dict, words: str) -> None:
    assert words in refusal(**{"sizes": SIZES, "means": MEANS, **keywords})
