"""The labels of pandas, polars, Arrow and xarray. No library is imported: whoever has such a table has done that."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

Labels = list[Any]
Columns = list[tuple[Any, Any]]

SIZE_NAMES = {"n", "l", "size"}


def is_of(value: object, module: str, *types: str) -> bool:
    return any(isinstance(value, getattr(sys.modules.get(module), name, ())) for name in types)


def name_of(label: object) -> str:
    """`agg(["mean", "sem"])` labels columns ("E", "mean") and ("E", "sem"), which become E and E_sem."""
    if isinstance(label, tuple):
        return "_".join(
            str(part) for level, part in enumerate(label) if part != "" and (level == 0 or part != "mean")
        )
    return str(label)


def as_frame(value: Any) -> Any:  # noqa: ANN401
    """A lazy frame is collected. xarray becomes pandas, which it needs anyway, with its coordinates as the index."""
    if is_of(value, "polars", "LazyFrame"):
        return value.collect()
    if is_of(value, "xarray", "DataArray"):
        named = [dim for dim in value.indexes if value[dim].dtype.kind in "OSU"]
        if not value.indexes or value.ndim == 1 == len(named):
            return value
        value = value.to_dataset(dim=named[-1]) if named else value.to_dataset(name=value.name or "value")
    if not is_of(value, "xarray", "Dataset"):
        return value
    frame = value.to_dataframe()
    # The longest dimension without a coordinate only counts the samples.
    counters = sorted((dim for dim in value.dims if dim not in value.coords), key=value.sizes.get)
    return frame.reset_index(counters[-1], drop=True) if counters else frame


def columns_of(table: Any) -> Columns | None:  # noqa: ANN401
    """The labelled columns of what `as_frame` gives, if it has labels."""
    if isinstance(table, Mapping) or is_of(table, "pandas", "DataFrame"):
        return list(table.items())
    if is_of(table, "polars", "DataFrame"):
        return list(zip(table.columns, table.get_columns(), strict=True))
    if is_of(table, "pyarrow", "Table", "RecordBatch"):
        cells = (column.to_numpy(zero_copy_only=False) for column in table.columns)
        return list(zip(table.column_names, cells, strict=True))
    if isinstance(table, np.ndarray) and table.dtype.names:
        return [(name, table[name]) for name in table.dtype.names]
    return None


def named_index(table: Any) -> Columns:  # noqa: ANN401
    """The levels of the index, as after `set_index` or `groupby`. One with no name only counts rows."""
    if is_of(table, "xarray", "DataArray"):
        return [(name, table.indexes[name]) for name in table.dims[:1] if name in table.indexes]
    if not is_of(table, "pandas", "DataFrame", "Series"):
        return []
    levels = enumerate(table.index.names)
    return [(name, table.index.get_level_values(level)) for level, name in levels if name is not None]


def axes_of(value: Any) -> list[Labels | None]:  # noqa: ANN401
    """The labels along the first axes of an array, where it has them."""
    if is_of(value, "pandas", "DataFrame", "Series"):
        return [axis.tolist() for axis in value.axes]
    if is_of(value, "xarray", "DataArray"):
        return [value.indexes[dim].tolist() if dim in value.indexes else None for dim in value.dims]
    return []


def rows_of(value: object) -> Labels | None:
    return next(iter(axes_of(value)), None)


def order_of(labels: Labels, wanted: Labels) -> list[int] | None:
    """Where each of the wanted labels is, if they are the same ones."""
    if labels == wanted:
        return list(range(len(labels)))
    places = {label: place for place, label in enumerate(labels)}
    is_permuted = len(labels) == len(wanted) == len(places) and places.keys() == set(wanted)
    return [places[label] for label in wanted] if is_permuted else None
