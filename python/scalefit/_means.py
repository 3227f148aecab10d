"""Means with their noise, as the JSON that the engine also reads from a file."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._alignment import aligned, aligned_columns, sizes_for
from ._arrays import Floats, array_of, finite, is_real
from ._errors import ScalefitError
from ._frames import (
    SIZE_NAMES,
    Columns,
    Labels,
    as_frame,
    columns_of,
    name_of,
    named_index,
    order_of,
    rows_of,
)
from ._options import listed
from ._uncertain import library_of, moments

# The keywords that say how to read a table. `columns` names the means too.
OF_TABLES = ["size_column", "file_sizes", "series_by", "pool", "chain_by", "decimal", "encoding"]
OF_TABLES += ["where", "paired_by", "resampled", "weights", "trials"]


def of_means(
    means: object, errors: object, covariance: object, counts: object, keywords: dict[str, object]
) -> tuple[str, str]:
    """Takes out of `keywords` those that describe the data."""
    if unused := [key for key in OF_TABLES if keywords.get(key) is not None]:
        raise ScalefitError(f"`{unused[0]}` is for tables, and `means` is none. Leave it out", "options")
    if errors is not None and covariance is not None:
        raise ScalefitError("`errors` and `covariance` are both given. Give one of them", "options")

    layout = _Layout(means, keywords)
    values, sizes = layout.array(means, "means"), layout.sizes
    if sizes.ndim != 1 or values.ndim not in (1, 2) or len(values) != len(sizes) or values.size == 0:
        raise ScalefitError(
            f"`means` has shape {values.shape} and `sizes` has shape {sizes.shape}. Give a row of means for each "
            "size and a column for each observable"
            + ("; pass its .T" if values.shape[1:] == sizes.shape else "")
        )
    n, m = len(sizes), values.size // len(sizes)

    document: dict[str, Any] = {"sizes": sizes, "observables": _names(layout, m, keywords)}
    if library := library_of(values):
        if errors is not None or covariance is not None:
            raise ScalefitError(
                f"{library.module}'s numbers carry their own errors. Leave out `errors` and `covariance`",
                "options",
            )
        values, matrix = moments(values, library)
        document |= _simplest(matrix, n, m)
    elif errors is not None:
        given = finite(layout.array(errors, "errors"), "errors")
        document["errors"] = _shaped(given, "errors", {values.shape: (n, m), (n, m): (n, m)})
    elif covariance is not None:
        given = finite(layout.by_size(covariance, "covariance"), "covariance")
        blocks, full = (n, m, m), (n * m, n * m)
        document["covariance"] = _shaped(
            given,
            "covariance",
            {blocks: blocks, full: full, (n, m, n, m): full} | layout.stacked(covariance, blocks),
        )
    if counts is not None:
        given = finite(layout.by_size(counts, "counts"), "counts")
        document["samples"] = _shaped(given, "counts", {(): (), (n,): (n,)})
    document["means"] = finite(values, "means").reshape(n, m)
    return "arrays", json.dumps(document, default=np.ndarray.tolist)


class _Layout:
    """How the means are labelled, if they are: by size, and by observable. Their noise follows the labels."""

    def __init__(self, means: object, keywords: dict[str, object]) -> None:
        means = as_frame(means)
        columns = columns_of(means) or []
        self.is_by_size = isinstance(means, Mapping) and bool(means) and all(map(is_real, means))
        self.rows: Labels | None
        if self.is_by_size:
            self.rows, self.size_column = [size for size, _ in columns], None
            self.keys, self.sizes = rows_of(columns[0][1]) or [], finite(self.rows, "sizes")
        else:
            sizes = keywords.pop("sizes", None)
            has_index = any(named_index(own) for own in [means, *(cells for _, cells in columns)])
            self.size_column = None if has_index and sizes is None else _size_column(columns, sizes)
            self.keys = [key for key, _ in columns if key != self.size_column]
            self.rows, are_named = self._rows(means)
            if sizes is None and are_named:
                sizes = self.rows
            if sizes is None or isinstance(sizes, str):
                raise ScalefitError(
                    "`means` needs the size of each row, as sizes=[16, 32, …]. To select with `sizes` instead, "
                    "give the means by size, as {16: row, 32: row, …}",
                    "options",
                )
            self.sizes = finite(sizes_for(self.rows, are_named, sizes, "sizes"), "sizes")
        self.names = None if all(map(is_real, self.keys)) else [name_of(key) for key in self.keys]

    def _rows(self, value: object) -> tuple[Labels | None, bool]:
        """The labels of the rows, and whether they have a name and so a meaning."""
        parts = dict(columns_of(value) or [])
        if self.size_column in parts:
            return array_of(
                dict(aligned_columns(list(parts.items()), "means"))[self.size_column], "sizes"
            ).tolist(), True
        labelled = [own for own in [value, *parts.values()] if rows_of(own) is not None]
        return (rows_of(labelled[0]), len(named_index(labelled[0])) == 1) if labelled else (None, False)

    def array(self, value: object, place: str) -> NDArray[Any]:
        """Means or errors, with a row for each size."""
        value = as_frame(value)
        columns, sizes = columns_of(value), np.ravel(self.sizes).tolist()
        if columns is None or self.is_by_size:
            return self.by_size(value, place)
        parts = dict(columns)
        if len(parts) != len(columns):
            raise ScalefitError(f"{place}: two columns have the same name. Rename one")
        if set(parts) - {self.size_column} != set(self.keys):
            raise _differing(place, list(parts), self.keys)
        if self.size_column not in parts:
            cells = [aligned(parts[key], f"{place}[{key!r}]", self.rows, sizes) for key in self.keys]
            return array_of(cells, place).T
        own, parts = self._rows(value)[0] or [], dict(aligned_columns(columns, place))
        if (order := order_of(own, self.rows or [])) is None:
            raise _differing(place, own, self.rows)
        return array_of([array_of(parts[key], f"{place}[{key!r}]") for key in self.keys], place).T[order]

    def by_size(self, value: object, place: str) -> NDArray[Any]:
        """An array of any shape, or a dict of them by size."""
        sizes = np.ravel(self.sizes).tolist()
        if not isinstance(value, Mapping):
            pairs = [[(row, key) for row in rows for key in self.keys] for rows in (self.rows or [], sizes)]
            return aligned(value, place, self.rows, sizes, self.keys, *pairs)
        if set(value) != set(sizes):
            raise _differing(place, list(value), sizes)
        return array_of([aligned(value[size], f"{place}[{size:g}]", self.keys) for size in sizes], place)

    @staticmethod
    def stacked(covariance: object, blocks: tuple[int, int, int]) -> dict[tuple[int, ...], tuple[int, ...]]:
        """`groupby(…).cov()` sets the blocks one below the other."""
        return {(blocks[0] * blocks[1], blocks[1]): blocks} if rows_of(covariance) else {}


def _size_column(columns: Columns, sizes: object) -> object:
    """The column that labels the rows, in a table that has no index."""
    for key, cells in columns:
        if name_of(key).lower() in SIZE_NAMES or key == getattr(sizes, "name", ()):
            own = np.ravel(array_of(cells, "means")).tolist()
            if sizes is None or order_of(own, np.ravel(array_of(sizes, "sizes")).tolist()):
                return key
    return None


def _differing(place: str, labels: Labels, wanted: Labels | None) -> ScalefitError:
    return ScalefitError(
        f"`{place}` is labelled {labels} and `means` {wanted or 'not at all'}. "
        f"Label them alike, or give `{place}` as a plain array"
    )


def _names(layout: _Layout, m: int, keywords: dict[str, object]) -> list[str]:
    names = listed(keywords.pop("columns", None)) or layout.names
    if names is None:
        names = [f"column{k + 1}" for k in range(m)]
        # A JSON file names its means under this key, so a call may too.
        chosen = listed(keywords.get("observables")) or []
        if len(chosen) == m and not set(chosen) & set(names) and not keywords.get("derive"):
            return chosen
    if len(names) != m:
        raise ScalefitError(
            f"`columns` names {len(names)} columns, but `means` has {m}. Name each", "options"
        )
    return names


def _shaped(array: Floats, place: str, shapes: dict[tuple[int, ...], tuple[int, ...]]) -> Floats:
    if array.shape not in shapes:
        raise ScalefitError(f"`{place}` has shape {array.shape}. Give {' or '.join(map(str, shapes))}")
    return array.reshape(shapes[array.shape])


def _simplest(matrix: Floats, n: int, m: int) -> dict[str, Floats]:
    """The simplest form that loses nothing. Means with no correlation then get the warning that `errors` do."""
    blocks = matrix.reshape(n, m, n, m)[np.arange(n), :, np.arange(n), :]
    if np.count_nonzero(matrix) == np.count_nonzero(matrix.diagonal()):
        return {"errors": np.sqrt(matrix.diagonal()).reshape(n, m)}
    return {"covariance": blocks if np.count_nonzero(matrix) == np.count_nonzero(blocks) else matrix}
