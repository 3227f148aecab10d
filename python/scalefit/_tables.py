"""Paths, tables and raw samples, as the engine's sources. It then reads them by the rules for files."""

from __future__ import annotations

import glob
import math
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import NDArray

from ._alignment import aligned_columns
from ._arrays import NUMERIC_KINDS, Floats, array_of, finite, first, floats, is_real
from ._errors import ScalefitError
from ._frames import SIZE_NAMES, as_frame, columns_of, is_of, name_of, named_index
from ._options import Path, listed, path_of
from ._uncertain import library_of

if TYPE_CHECKING:
    from ._native import _Source


class Frame(Protocol):
    """A table of pandas, polars, Arrow or xarray, or a dict of columns."""

    def __getitem__(self, key: Any, /) -> Any: ...  # noqa: ANN401


Table: TypeAlias = Frame | NDArray[Any]
Input: TypeAlias = Path | Table


def _is_table(value: object) -> bool:
    is_deferred = is_of(value, "polars", "LazyFrame") or is_of(value, "xarray", "Dataset")
    return is_deferred or columns_of(value) is not None or getattr(value, "ndim", 0) >= 2


def of_inputs(inputs: Iterable[object], keywords: Mapping[str, object]) -> Iterator[_Source]:
    flat: list[object] = []
    for given in map(as_frame, inputs):
        is_one = isinstance(given, str | bytes) or _is_table(given) or hasattr(given, "read")
        flat.extend(given if isinstance(given, Iterable) and not is_one else [given])
    for index, given in enumerate(flat):
        place = "table" if len(flat) == 1 else f"table {index + 1}"
        if isinstance(given, str | bytes | os.PathLike):
            path = path_of(given, "data")
            # No shell has expanded a pattern such as L*.npy.
            yield from [path] if os.path.lexists(path) else sorted(glob.glob(path)) or [path]
        elif isinstance(given, Mapping) and given and all(map(is_real, given)):
            raise ScalefitError(f"{place}: its keys are numbers. If they are sizes, pass it as samples=")
        elif _is_table(given):
            if all(keywords.get(key) is None for key in ("columns", "size_column", "file_sizes")):
                _check_index(given, place)
            yield _source(given, place, None, listed(keywords.get("columns")))
        else:
            raise ScalefitError(
                f"an input of type {type(given).__name__} is no path, DataFrame, dict of columns or "
                "two-dimensional array. Give one of those, or sizes= and means=, or samples="
            )


def _check_index(table: Any, place: str) -> None:  # noqa: ANN401
    """Were the sizes in an index with no name, the first observable would be read as the size."""
    if not is_of(table, "pandas", "DataFrame") or table.index.names != [None] or len(table) < 2:
        return
    index = np.asarray(table.index)
    could_be_sizes = index.dtype.kind in "iuf" and index[0] > 0 and (np.diff(index) > 1).all()
    if could_be_sizes and not SIZE_NAMES & {name_of(label).lower() for label in table}:
        raise ScalefitError(
            f"{place}: its index has no name, and no column is named N, L or size. If the index holds the "
            'sizes, name it with .rename_axis("L"); if a column does, pass `size_column`'
        )


def of_samples(samples: object, keywords: dict[str, object]) -> Iterator[_Source]:
    if isinstance(keywords.get("sizes"), list) and not isinstance(samples, Mapping):
        yield _of_runs(array_of(samples, "samples"), keywords)
        return
    names = listed(keywords.get("columns"))
    if not isinstance(samples, Mapping) or not samples:
        raise ScalefitError(
            "`samples` must give each size its samples, as in {16: array, 32: array}; or be an array of "
            "(run, size, observable), with sizes=[16, 32]"
        )
    for size, given in samples.items():
        if not is_real(size) or not 0 < size < sys.float_info.max:
            raise ScalefitError(f"samples: the key {size!r:.60} is not a positive number. Key them by size")
        yield from _chains(given, f"samples[{size}]", float(size), names)


def of_scan_samples(samples: object, keywords: Mapping[str, object]) -> Iterator[_Source]:
    """The engine reads the control parameter from each input's name, as it does from a file's."""
    names, control = listed(keywords.get("columns")), keywords.get("control")
    if not isinstance(samples, Mapping) or not samples or control is None:
        raise ScalefitError('give `samples` as {(16, 2.2): array, (16, 2.3): array, …}, with control="T"')
    for key, given in samples.items():
        is_pair = isinstance(key, tuple) and len(key) == 2 and all(map(is_real, key))
        if not is_pair or not 0 < key[0] < sys.float_info.max or not abs(key[1]) < sys.float_info.max:
            raise ScalefitError(f"samples: the key {key!r:.60} is no pair of a size and a value of {control}")
        yield from _chains(given, f"samples[L={key[0]},{control}={float(key[1])}]", float(key[0]), names)


def _chains(given: object, place: str, size: float, names: list[str] | None) -> Iterator[_Source]:
    if _are_chains(given, names):
        yield from (_source(chain, f"{place}[{index}]", size, names) for index, chain in enumerate(given))
    else:
        yield _source(given, place, size, names)


def _of_runs(array: NDArray[Any], keywords: dict[str, object]) -> _Source:
    """An array of (run, size, observable) as a table, with the `keywords` that say so."""
    sizes, values = finite(keywords.pop("sizes"), "sizes"), floats(array, "samples")
    values = values[..., np.newaxis] if values.ndim == 2 else values
    if values.ndim != 3 or values.shape[1:2] != sizes.shape:
        raise ScalefitError(
            f"`samples` has shape {array.shape} and `sizes` has shape {sizes.shape}. Give an array of "
            "(run, size, observable), and a size for each entry of its second axis"
        )
    width = values.shape[2]
    names = listed(keywords.pop("columns", None)) or [f"column{k + 1}" for k in range(width)]
    if len(names) != width:
        raise ScalefitError(f"`columns` names {len(names)} columns, but `samples` has {width}. Name each")
    is_reached = np.asarray(~np.isnan(values).all(axis=2))
    if (bad := ~np.isfinite(values) & is_reached[..., np.newaxis]).any():
        raise ScalefitError(
            f"{first('samples', bad)}: the value is {values[bad][0]}. Recompute it, or make every "
            "observable NaN where a run misses a size"
        )
    runs, positions = np.nonzero(is_reached)
    size = next(name for name in ("N", "size", "system size") if name not in names)
    keywords.update(size_column=size, paired_by=["run number"])
    if keywords.get("observables") is None and not keywords.get("derive"):
        keywords["observables"] = names
    columns = [runs.astype(float), sizes[positions], *(values[runs, positions, k] for k in range(width))]
    return "samples", None, list(columns), ["run number", size, *names]


def _are_chains(given: object, names: list[str] | None) -> TypeGuard[Iterable[object]]:
    """Arrays of one dimension are chains too, unless `columns` has a name for each."""
    is_one_quantity = names is not None and len(names) == 1
    if isinstance(given, np.ndarray):
        return is_one_quantity and given.ndim == 2 and 1 < len(given) < given.shape[1]
    if not isinstance(given, list | tuple) or not given:
        return False
    are_flat = all(getattr(chain, "ndim", 0) == 1 for chain in given)
    return all(map(_is_table, given)) or (are_flat and (names is None or is_one_quantity))


def _source(table: Any, place: str, size: float | None, names: list[str] | None) -> _Source:  # noqa: ANN401
    table = as_frame(table)
    columns = columns_of(table)
    if columns is None:
        return _of_array(array_of(table, place), place, size, names)
    if isinstance(table, Mapping):
        columns = aligned_columns(columns, place)
    columns = [level for level in named_index(table) if level[0] not in table] + columns
    cells = [_cells(column, f"{place}[{label!r}]") for label, column in columns]
    labels = [label for label, _ in columns]
    is_unnamed = labels == list(range(len(labels)))
    return place, size, cells, None if is_unnamed else [name_of(label) for label in labels]


def _of_array(array: NDArray[Any], place: str, size: float | None, names: list[str] | None) -> _Source:
    if array.ndim not in (1, 2):
        raise ScalefitError(
            f"{place}: the array has shape {array.shape}. Give a row for each sample or size and a column for "
            "each observable, and several chains as a list of such arrays"
        )
    values = floats(array, place)
    values = values[:, np.newaxis] if values.ndim == 1 else values
    rows, width = values.shape
    if names is not None and rows == len(names) < width:
        values, width = values.T, rows
    elif names is None and 0 < rows < width:
        raise ScalefitError(
            f"{place}: the array has {rows} rows and {width} columns, so it may be transposed. "
            "Pass its .T, or name the columns with `columns`"
        )
    if values.flags.f_contiguous:
        return place, size, list(values.T), None
    return place, size, np.ascontiguousarray(values), width


def _cells(column: Any, place: str) -> Floats | list[str]:  # noqa: ANN401
    array = array_of(column, place)
    if array.ndim != 1:
        raise ScalefitError(f"{place}: it has shape {array.shape}. Give each column as a list of its cells")
    # Seeds that label chains must stay distinct, which as floats they might not.
    is_too_long = array.dtype.kind in "iu" and max(-int(array.min(initial=0)), array.max(initial=0)) > 2**53
    if array.dtype.kind in NUMERIC_KINDS + "c" and not is_too_long:
        return np.ascontiguousarray(floats(array, place))
    if library := library_of(array):
        raise ScalefitError(
            f"{place}: a table has no place for the correlations of {library.module}'s numbers. "
            "Pass the column of sizes as sizes=, and these columns as means="
        )
    return [_text(cell) for cell in array.tolist()]


def _text(cell: object) -> str:
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return ""
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    if isinstance(cell, bool | np.bool_):
        return str(int(cell))
    if isinstance(cell, float) and math.isnan(cell):
        return ""
    return str(cell).encode(errors="replace").decode()
