"""pandas, polars, Arrow and xarray, whose labels count and whose order does not."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyerrors
import pytest
import xarray as xr
from support import ERRORS, MEANS, NAMES, QUICK, SIZES, draw, refusal

import scalefit

INDEX = pd.Index(SIZES, name="L")
MEAN_FRAME, ERROR_FRAME = pd.DataFrame(MEANS, INDEX, NAMES), pd.DataFrame(ERRORS, INDEX, NAMES)
BLOCKS = np.array([np.array([[1, 0.6], [0.6, 1]]) * np.outer(errors, errors) for errors in ERRORS])


def plain_columns(frame: pd.DataFrame) -> dict[str, np.ndarray]:
    return {name: cells.to_numpy() for name, cells in frame.reset_index(drop=not frame.index.name).items()}


LIBRARIES = {
    "pandas": lambda frame: frame,
    "pandas without an index": lambda frame: pd.DataFrame(plain_columns(frame)),
    "polars": lambda frame: pl.DataFrame(plain_columns(frame)),
    "lazy polars": lambda frame: pl.LazyFrame(plain_columns(frame)),
    "Arrow": lambda frame: pa.table(plain_columns(frame)),
    "Arrow batch": lambda frame: pa.record_batch(plain_columns(frame)),
    "Dataset": lambda frame: frame.to_xarray().drop_vars("index", errors="ignore"),
    "DataArray": lambda frame: frame.to_xarray().drop_vars("index", errors="ignore").to_dataarray(),
}
in_every_library = pytest.mark.parametrize("convert", LIBRARIES.values(), ids=LIBRARIES)


def read(*data: object, **keywords: object) -> scalefit.Series:
    return scalefit.analyze(*data, **QUICK, **keywords).series[0]


def assert_is_the_data(series: scalefit.Series) -> None:
    assert list(series.observables) == NAMES
    assert np.array_equal(series.sizes, SIZES)
    assert np.array_equal(series.means, MEANS)
    assert np.allclose(series.errors, ERRORS, rtol=1e-12, atol=0)


@in_every_library
def test_a_table_is_read_alike(convert: Callable) -> None:
    assert_is_the_data(read(convert(MEAN_FRAME.join(ERROR_FRAME.add_suffix("_err"))[::-1])))


@in_every_library
def test_means_errors_and_sizes_may_each_have_their_own_order(convert: Callable) -> None:
    means, errors = convert(MEAN_FRAME.sample(frac=1, random_state=1)), convert(ERROR_FRAME.iloc[::-1, ::-1])
    for sizes in {}, {"sizes": SIZES}, {"sizes": SIZES[::-1]}, {"sizes": pd.Series(SIZES[::-1])}:
        assert_is_the_data(read(means=means, errors=errors, **sizes))


@in_every_library
def test_samples_keep_their_names(convert: Callable) -> None:
    expected = read(samples=draw(), columns=NAMES)
    series = read(samples={size: convert(pd.DataFrame(rows, columns=NAMES)) for size, rows in draw().items()})
    assert list(series.observables) == NAMES
    assert np.array_equal(series.means, expected.means)


def test_a_dataset_of_samples_keeps_its_coordinates() -> None:
    samples = np.array(list(draw().values()))
    cube = xr.DataArray(samples, {"L": SIZES, "observable": NAMES}, ["L", "sample", "observable"])
    expected = read(samples=draw(), columns=NAMES)
    for table in cube, cube.to_dataset("observable"), cube.transpose("sample", ...):
        assert np.array_equal(read(table).covariance, expected.covariance)


def test_series_in_a_dict_are_matched_by_their_index() -> None:
    means, errors = (
        {"A": MEAN_FRAME.A, "B": MEAN_FRAME.B[::-1]},
        {"B": ERROR_FRAME.B, "A": ERROR_FRAME.A[::-1]},
    )
    assert_is_the_data(read(sizes=SIZES[::-1], means=means, errors=errors))
    assert_is_the_data(read({"L": SIZES[::-1], **means, "A_err": errors["A"], "B_err": errors["B"]}))
    assert_is_the_data(read(sizes=SIZES, means={"L": SIZES[::-1], **means}, errors=errors))
    by_size = [
        {size: frame.loc[size][::step] for size in SIZES}
        for frame, step in [(MEAN_FRAME, 1), (ERROR_FRAME, -1)]
    ]
    assert_is_the_data(read(means=by_size[0], errors=by_size[1]))
    one = read(
        sizes=SIZES[::-1],
        means=MEAN_FRAME.A,
        errors=ERROR_FRAME.A[::-1],
        counts=pd.Series(SIZES, INDEX)[::-1] * 9,
    )
    assert np.array_equal(one.means[:, 0], MEANS[:, 0])
    assert np.array_equal(one.errors[:, 0], ERRORS[:, 0])
    assert list(one.samples) == list(9 * SIZES)


def test_a_covariance_is_matched_by_its_labels() -> None:
    frames = {
        size: pd.DataFrame(block, NAMES, NAMES).iloc[::-1, ::-1]
        for size, block in zip(SIZES, BLOCKS, strict=True)
    }
    stacked = pd.concat(frames)[::-1]
    whole = pd.DataFrame(0.0, stacked.index, stacked.index)
    for size, frame in frames.items():
        labels = [(size, name) for name in frame.index]
        whole.loc[labels, labels] = frame.to_numpy()
    cube = xr.DataArray(BLOCKS, {"L": SIZES, "a": NAMES, "b": NAMES})[::-1, ::-1]
    for covariance in frames, stacked, whole, cube:
        assert_is_the_data(read(means=MEAN_FRAME, covariance=covariance))


def test_sizes_may_be_a_function_of_the_index() -> None:
    assert np.array_equal(read(sizes=SIZES**2, means=MEAN_FRAME, errors=ERROR_FRAME).sizes, SIZES**2)
    assert "in another order" in refusal(sizes=SIZES[::-1] ** 2, means=MEAN_FRAME, errors=ERROR_FRAME)


def test_labels_that_differ_are_refused() -> None:
    assert "Label them alike" in refusal(means=MEAN_FRAME, errors=ERROR_FRAME.set_axis(INDEX + 1))
    assert "Label them alike" in refusal(means=MEAN_FRAME, errors=ERROR_FRAME.set_axis(["A", "C"], axis=1))


def test_an_obs_has_the_covariance_of_its_fluctuations() -> None:
    random, count = np.random.default_rng(3), 40_000
    slow = np.convolve(random.normal(size=count + 19), np.ones(20) / 20, "valid")
    # Fast noise hides at lag 0 what the two share, and adds 1 to the variance that the slow part gives.
    a, b = (pyerrors.Obs([5 + 3 * slow + random.normal(size=count)], ["first"]) for _ in range(2))
    other = pyerrors.Obs([random.normal(size=100) * 10 / count**0.5 * 90**0.5], ["second"])
    rows = [[a + other, b]] + [list(pyerrors.cov_Obs(MEANS[i], BLOCKS[i], f"L{i}")) for i in range(1, 9)]
    for number in np.ravel(rows):
        number.gamma_method()
    covariance = read(sizes=SIZES, means=rows).covariance
    assert np.allclose(covariance[2:4, 2:4], BLOCKS[1])
    assert covariance[0, 0] == pytest.approx(rows[0][0].dvalue ** 2)
    # 2000 independent stretches and a window of several of them leave an error of 8%.
    assert covariance[0, 1] * count == pytest.approx(9, rel=3 * 0.08)
