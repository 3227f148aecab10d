"""Paths, tables and raw samples give what the command gives for the same numbers in a file."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import (
    COASTLINE,
    ERRORS,
    MEANS,
    NAMES,
    QUICK,
    QUICK_FLAGS,
    SIZES,
    but_origin,
    draw,
    printed,
    refusal,
)

import scalefit

SAMPLES = draw()


def table() -> pd.DataFrame:
    return pd.DataFrame(
        {"L": SIZES, "A": MEANS[:, 0], "A_err": ERRORS[:, 0], "B": MEANS[:, 1], "B_err": ERRORS[:, 1]}
    )


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        (
            {"min_size": 16, "max_size": np.int64(256), "precision": 1e-3},
            "--min-size 16 --max-size 256 --precision 0.001",
        ),
        ({"observables": ("L1", "L3"), "window": "fixed"}, "--observables L1,L3 --window fixed"),
        ({"corrections": [0.5, "1.0(1)"], "each": np.True_}, "--corrections 0.5,1.0(1) --each"),
        ({"sizes": "even", "method": "paper", "min_size": None}, "--sizes even --method paper"),
    ],
)
def test_to_dict_is_what_the_command_prints(keywords: dict, flags: str) -> None:
    assert scalefit.analyze(COASTLINE, **keywords).to_dict() == printed("analyze", COASTLINE, *flags.split())


def test_every_form_of_a_table_is_read_as_its_file_is() -> None:
    frame = table()
    frame.to_csv("table.csv", index=False)
    expected = but_origin(printed("analyze", "table.csv", *QUICK_FLAGS))
    forms = {
        "Path": Path("table.csv"),
        "DataFrame": frame,
        "indexed by size": frame.set_index("L"),
        "rows reversed": frame[::-1],
        "nullable": frame.convert_dtypes(),
        "objects": frame.astype(object),
        "text": frame.map(repr),
        "dict": frame.to_dict("list"),
        "records": frame.to_records(index=False),
        "two halves": [frame[:4], frame[4:]],
    }
    for name, form in forms.items():
        assert but_origin(scalefit.analyze(form, **QUICK).to_dict()) == expected, name
    for unnamed in frame.to_numpy(), pd.DataFrame(frame.to_numpy()):
        assert but_origin(scalefit.analyze(unnamed, columns=frame.columns, **QUICK).to_dict()) == expected


@pytest.fixture(scope="module")
def from_files(tmp_path_factory: pytest.TempPathFactory) -> dict:
    folder = tmp_path_factory.mktemp("arrays")
    for size, samples in SAMPLES.items():
        np.save(folder / f"L{size}.npy", samples)
    document = printed("analyze", *sorted(folder.glob("L*.npy")), "--columns", "A,B", *QUICK_FLAGS)
    assert scalefit.analyze(folder / "L*.npy", columns=NAMES, **QUICK).to_dict() == document
    return document


def misaligned(array: np.ndarray) -> np.ndarray:
    return np.frombuffer(b"x" + array.tobytes(), offset=1).reshape(array.shape)


LAYOUTS: dict[str, Callable[[np.ndarray], object]] = {
    "float64": lambda array: array,
    "float32": lambda array: array.astype(np.float32),
    "longdouble": lambda array: array.astype(np.longdouble),
    "int32": lambda array: array.astype(np.int32),
    "uint64": lambda array: array.astype(np.uint64),
    "big-endian": lambda array: array.astype(">f8"),
    "Fortran order": np.asfortranarray,
    "transposed": lambda array: array.T,
    "transposed copy": lambda array: array.T.copy(),
    "strided rows": lambda array: np.repeat(array, 3, axis=0)[::3],
    "strided columns": lambda array: np.repeat(array, 2, axis=1)[:, ::2],
    "negative strides": lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
    "misaligned": misaligned,
    "nothing masked": lambda array: np.ma.array(array, mask=False),
    "lists": lambda array: array.tolist(),
    "list of columns": lambda array: list(array.T),
    "DataFrame": pd.DataFrame,
    "dict": lambda array: {"x": array[:, 0], "y": array[:, 1]},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_samples_in_any_layout_are_read_as_their_files_are(layout: str, from_files: dict) -> None:
    samples = {size: LAYOUTS[layout](array) for size, array in SAMPLES.items()}
    result = scalefit.analyze(samples=samples, columns=NAMES, **QUICK)
    assert but_origin(result.to_dict()) == but_origin(from_files)
    np.testing.assert_allclose(result.series[0].means, [array.mean(axis=0) for array in SAMPLES.values()])


def test_chains_of_one_quantity_may_be_flat_or_the_rows_of_an_array() -> None:
    for form in (list, np.array):
        chains = {size: form(np.split(array[:, 0], 2)) for size, array in SAMPLES.items()}
        first = scalefit.analyze(samples=chains, columns="A", **QUICK).series[0].autocorrelation[0]
        assert (first.chains, first.samples) == (2, 500)


def test_an_array_of_runs_gives_what_their_labelled_rows_do() -> None:
    sizes = [4, 8, 16, 32, 64]
    places = np.random.default_rng(23).normal(size=(400, 64)).cumsum(axis=1)
    runs = places[:, np.subtract(sizes, 1), np.newaxis] ** 2
    runs[300:, -1] = np.nan
    rows = {"walk": np.repeat(range(400), 5), "N": np.tile(sizes, 400), "R2": runs.ravel()}
    expected = scalefit.analyze(pd.DataFrame(rows).dropna(), paired_by="walk", **QUICK)
    found = scalefit.analyze(samples=runs, sizes=sizes, columns="R2", **QUICK)
    np.testing.assert_allclose(found.series[0].means, np.nanmean(runs, axis=0))
    assert found.exponents[0].interval == pytest.approx(expected.exponents[0].interval)
    assert "its second axis" in refusal(samples=runs, sizes=sizes[1:])
    runs[7, 2] = np.inf
    assert "samples[7, 2, 0]" in refusal(samples=runs, sizes=sizes)


def test_where_takes_a_dict() -> None:
    rows = pd.concat([pd.DataFrame({"N": SIZES, "T": t, "A": t * np.array(SIZES) ** t}) for t in (1.5, 2.0)])
    assert scalefit.analyze(rows, where={"T": 1.5}, **QUICK).exponents[0].value == pytest.approx(1.5)


def test_a_list_of_arrays_is_several_chains() -> None:
    chains = {size: np.split(array, 2) for size, array in SAMPLES.items()}
    first = scalefit.analyze(samples=chains, columns=NAMES, **QUICK).series[0].autocorrelation[0]
    assert (first.chains, first.samples) == (2, 500)


def test_a_long_table_and_its_aggregate_give_the_same_means() -> None:
    long = pd.concat(pd.DataFrame(array, columns=NAMES).assign(L=size) for size, array in SAMPLES.items())
    (raw,) = scalefit.analyze(long, **QUICK).series
    (grouped,) = scalefit.analyze(long.groupby("L").agg(["mean", "sem"]), **QUICK).series
    assert raw.observables == grouped.observables == NAMES
    np.testing.assert_allclose(raw.means, grouped.means)
    np.testing.assert_allclose(grouped.errors, long.groupby("L").sem())


def spoilt(value: object, dtype: type = float) -> np.ndarray:
    array = SAMPLES[16].astype(dtype)
    array[300, 1] = value
    return array


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (spoilt(np.nan), "samples[16], row 301 (index 300)"),
        (spoilt(np.inf, np.float32), "samples[16], row 301 (index 300)"),
        (spoilt(None, object), "samples[16][300, 1]: None is not a plain real number"),
        (spoilt(10**400, object), "beyond the range of a float"),
        (np.ma.masked_equal(spoilt(-1), -1), "samples[16][300, 1]: the value is masked"),
        (list(np.ma.masked_equal(spoilt(-1), -1).T), "samples[16][1, 300]: the value is masked"),
        (
            {"A": SAMPLES[16][:, 0], "B": np.ma.masked_equal(spoilt(-1)[:, 1], -1)},
            "['B'][300]: the value is masked",
        ),
        (pd.DataFrame(spoilt(np.nan)).convert_dtypes(), "row 301 (index 300)"),
        (SAMPLES[16].astype(complex), "is not a plain real number"),
        (SAMPLES[16].reshape(2, 250, 2), "several chains as a list"),
        (np.empty((0, 2)), "the table is empty"),
        ([[1.0, 2.0], [3.0]], "no rectangular array"),
        ({"A": [1.0, 2.0], "B": [3.0]}, "Give every column the same length"),
        (SAMPLES[16][:, 0], "`columns` names 2 columns"),
        (None, "has shape ()"),
    ],
)
def test_bad_samples_are_refused_with_their_place(array: object, words: str) -> None:
    assert words in refusal(samples=SAMPLES | {16: array}, columns=NAMES)


def test_a_wide_array_without_names_is_refused() -> None:
    assert "Pass its .T" in refusal(samples={size: array.T for size, array in SAMPLES.items()})


@pytest.mark.parametrize("size", [0, -8, float("nan"), "16", None])
def test_samples_need_sizes_as_their_keys(size: object) -> None:
    assert "Key them by size" in refusal(samples={size: SAMPLES[16]})


@pytest.mark.parametrize("row", [0, 5])
def test_nan_in_a_table_is_refused(row: int) -> None:
    frame = table()
    frame.loc[row, "B"] = np.nan
    assert f"(index {row})" in refusal(frame)


def test_an_index_that_could_be_the_sizes_needs_a_name() -> None:
    frame = table().set_index("L").rename_axis(None)
    assert "rename_axis" in refusal(frame[NAMES].round())
    assert scalefit.analyze(table()[1::2], **QUICK).series[0].sizes.tolist() == SIZES[1::2].tolist()


def test_formulas_and_skip_reach_samples_and_means() -> None:
    formulas = {"a": "mean(A^2) / N", "b": "mean(A*B) / N"}
    (series,) = scalefit.analyze(samples=SAMPLES, columns=NAMES, derive=formulas, skip="10%", **QUICK).series
    expected = [(array[50:, :1] * array[50:]).mean(axis=0) / size for size, array in SAMPLES.items()]
    np.testing.assert_allclose(series.means, expected)
    arrays = {"sizes": SIZES, "means": MEANS, "errors": ERRORS, "columns": NAMES}
    (series,) = scalefit.analyze(**arrays, derive=["a = A / N", "b = B / N"], **QUICK).series
    np.testing.assert_allclose(series.errors, ERRORS / SIZES[:, np.newaxis])


def test_inputs_of_the_wrong_kind_are_refused_with_the_right_call() -> None:
    assert "give one kind of input" in refusal()
    assert "give one kind of input" in refusal(table(), samples=SAMPLES)
    assert "pass it as samples=" in refusal(SAMPLES)
    assert "sizes= and means=" in refusal(SIZES, MEANS)
    assert "go with `means`" in refusal(table(), errors=ERRORS)
    assert "there is no input" in refusal([])
    assert "absent.csv" in refusal("absent.csv")
