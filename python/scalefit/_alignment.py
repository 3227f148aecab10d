"""What the user labelled is matched by its label, never by its position."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import array_of, is_real
from ._errors import ScalefitError
from ._frames import Columns, Labels, axes_of, named_index, order_of, rows_of


def aligned(value: object, place: str, *references: Labels | None) -> NDArray[Any]:
    """The array, with each labelled axis in the order of the first reference that has its labels."""
    array, known = array_of(value, place), [labels for labels in references if labels is not None]
    for axis, labels in enumerate(axes_of(value)):
        if labels is None:
            continue
        order = next(filter(None, (order_of(labels, wanted) for wanted in known)), None)
        rivals = [wanted for wanted in known if len(wanted) == len(labels) and not _only_count(wanted)]
        if order is not None:
            array = array if order == sorted(order) else array.take(order, axis)
        elif rivals and not _only_count(labels):
            raise ScalefitError(
                f"`{place}` is labelled {_shown(labels)}, which is not {' or '.join(map(_shown, rivals))}. "
                f"Label them alike, or give `{place}` as a plain array"
            )
    return array


def sizes_for(rows: Labels | None, are_named: bool, sizes: object, place: str) -> NDArray[Any]:
    """The size of each of the labelled `rows`."""
    given = array_of(sizes, place)
    if rows is None or given.shape != (len(rows),):
        return given
    if order := order_of(rows_of(sizes) or [], rows) or order_of(given.tolist(), rows):
        return given[order]
    # The sizes may be a function of the labels, as the volume is of the length, but then they rise together.
    if are_named and all(map(is_real, [*rows, *given])) and (np.argsort(given) != np.argsort(rows)).any():
        raise ScalefitError(
            f"`{place}` is {_shown(given.tolist())}, but the rows are labelled {_shown(rows)}, in another order. "
            "Compute it from those labels"
        )
    return given


def aligned_columns(columns: Columns, place: str) -> Columns:
    """The columns of a dict, in the order of the first that has an index. One with none that holds its labels, such
    as `table.L.unique()`, takes that order too."""
    first = next((cells for _, cells in columns if named_index(cells)), None)
    rows = rows_of(first) or next(filter(None, (rows_of(cells) for _, cells in columns)), None)
    if rows is None:
        return columns

    def own(cells: object, place: str) -> NDArray[Any]:
        labels = rows_of(cells)
        if first is not None and (labels is None or _only_count(labels)):
            array = array_of(cells, place)
            return array[order_of(array.tolist(), rows) or slice(None)] if array.ndim == 1 else array
        return aligned(cells, place, rows)

    return [(label, own(cells, f"{place}[{label!r}]")) for label, cells in columns]


def _only_count(labels: Labels) -> bool:
    return labels == list(range(len(labels)))


def _shown(labels: Iterable[object]) -> str:
    words = list(map(str, labels))
    return f"[{', '.join(words[:4] + ['…'] * (len(words) > 4))}]"
