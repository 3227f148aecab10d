"""Means with their noise, as the JSON that the engine also reads from a file."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, array_of, finite, is_real
from ._errors import ScalefitError
from ._options import listed
from ._tables import columns_of, name_of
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

    layout = _Layout(means)
    values = layout.array(means, "means")
    sizes = finite(layout.keys if layout.is_by_size else _sizes(keywords.pop("sizes", None)), "sizes")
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
        given = finite(
            layout.array(covariance, "covariance") if layout.is_by_size else covariance, "covariance"
        )
        blocks, full = (n, m, m), (n * m, n * m)
        document["covariance"] = _shaped(
            given, "covariance", {blocks: blocks, full: full, (n, m, n, m): full}
        )
    if counts is not None:
        given = finite(layout.array(counts, "counts") if layout.is_by_size else counts, "counts")
        document["samples"] = _shaped(given, "counts", {(): (), (n,): (n,)})
    document["means"] = finite(values, "means").reshape(n, m)
    return "arrays", json.dumps(document, default=np.ndarray.tolist)


class _Layout:
    """How the means are labelled, if they are: by size, or by observable. Their noise follows the labels."""

    def __init__(self, means: object) -> None:
        self.keys = [key for key, _ in columns_of(means) or []]
        is_frame = hasattr(means, "columns")
        self.is_by_size = bool(self.keys) and not is_frame and all(map(is_real, self.keys))
        self.names = [name_of(key) for key in self.keys] if not all(map(is_real, self.keys)) else None

    def array(self, value: object, place: str) -> NDArray[Any]:
        """With a row for each size."""
        columns = columns_of(value)
        if columns is None:
            return array_of(value, place)
        parts = dict(columns)
        if len(parts) != len(columns):
            raise ScalefitError(f"{place}: two columns have the same name. Rename one")
        if set(parts) != set(self.keys):
            raise ScalefitError(
                f"`{place}` is labelled {list(parts)} and `means` {self.keys or 'not at all'}. "
                f"Label them alike, or give `{place}` as a plain array"
            )
        array = array_of([array_of(parts[key], f"{place}[{key!r}]") for key in self.keys], place)
        return array if self.is_by_size else array.T


def _sizes(sizes: object) -> object:
    if sizes is None or isinstance(sizes, str):
        raise ScalefitError(
            "`means` needs the size of each row, as sizes=[16, 32, …]. To select with `sizes` instead, give "
            "the means by size, as {16: row, 32: row, …}",
            "options",
        )
    return sizes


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
