"""Arrays of any type and layout as float64, or a refusal. Nothing is dropped or cast in silence."""

import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import ScalefitError

Floats: TypeAlias = NDArray[np.float64]

NUMERIC_KINDS = "biuf"


def array_of(value: object, place: str) -> NDArray[Any]:
    """An array of the value's own type, without a copy where it is one already."""
    # `np.asarray` would drop the masks, also those of the arrays in a list.
    items = value if isinstance(value, list | tuple) else [value]
    is_masked = any(isinstance(item, np.ma.MaskedArray) for item in items)
    try:
        array = np.ma.asarray(value) if is_masked else np.asarray(value)
    except (ValueError, TypeError) as cause:
        raise ScalefitError(
            f"{place}: this is no rectangular array. Give rows of numbers, all of one length"
        ) from cause
    if np.ma.is_masked(array):
        spot = first(place, np.ma.getmaskarray(array))
        raise ScalefitError(f"{spot}: the value is masked. Take out the rows that have masked values")
    return np.asarray(array)


def is_real(cell: object) -> bool:
    # gvar's and pyerrors' types also convert to float, but lose their errors on the way.
    return isinstance(cell, numbers.Real | Decimal | np.bool_)


def floats(array: NDArray[Any], place: str) -> Floats:
    """Aligned float64 in the machine's byte order, laid out as before."""
    if array.dtype.kind not in NUMERIC_KINDS and array.size > 0:
        unreal = np.reshape([array.dtype != object or not is_real(cell) for cell in array.flat], array.shape)
        if unreal.any():
            raise ScalefitError(
                f"{first(place, unreal)}: {array[unreal].tolist()[0]!r:.60} is not a plain real number. "
                "Give integers or floats"
            )
    try:
        return np.require(array, np.float64, "A")
    except (OverflowError, ValueError) as cause:
        raise ScalefitError(f"{place}: a number is beyond the range of a float. Use larger units") from cause


def finite(value: object, place: str) -> Floats:
    array = floats(array_of(value, place), place)
    if (bad := ~np.isfinite(array)).any():
        raise ScalefitError(
            f"{first(place, bad)}: the value is {array[bad][0]}. Recompute it, or take out its size"
        )
    return array


def first(place: str, where: NDArray[np.bool_]) -> str:
    """`means[3, 1]`"""
    index: Iterable[int] = np.argwhere(where)[0] if where.ndim else []
    return f"{place}[{', '.join(map(str, index))}]".removesuffix("[]")
