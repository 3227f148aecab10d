"""Numbers that carry their errors and correlations: gvar's GVar, pyerrors' Obs and uncertainties' ufloat.

No library is imported: whoever has such numbers has done that.
"""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, finite, first
from ._errors import ScalefitError
from ._fluctuations import covariance_of_obs


class Library(NamedTuple):
    module: str
    type: str
    mean: str
    """The attribute that holds a number's mean."""
    covariance: Callable[[list[Any]], object]


LIBRARIES = [
    Library("gvar", "GVar", "mean", lambda cells: sys.modules["gvar"].evalcov(cells)),
    Library("pyerrors", "Obs", "value", covariance_of_obs),
    Library(
        "uncertainties",
        "UFloat",
        "nominal_value",
        lambda cells: sys.modules["uncertainties"].covariance_matrix(cells),
    ),
]


def _belong(array: NDArray[Any], library: Library) -> NDArray[np.bool_]:
    own_type = getattr(sys.modules.get(library.module), library.type, ())
    return np.array([isinstance(cell, own_type) for cell in array.flat], bool).reshape(array.shape)


def library_of(array: NDArray[Any]) -> Library | None:
    """The library that some of the numbers are of."""
    if array.dtype != object:
        return None
    loaded = (library for library in LIBRARIES if library.module in sys.modules)
    return next((library for library in loaded if _belong(array, library).any()), None)


def moments(array: NDArray[Any], library: Library) -> tuple[Floats, Floats]:
    """The means, and the covariance matrix of the flattened array."""
    if (foreign := ~_belong(array, library)).any():
        raise ScalefitError(
            f"{first('means', foreign)}: {array[foreign][0]!r:.60} is not of {library.module}, as others are. "
            f"Give every mean as a {library.type}"
        )
    cells = list(array.flat)
    means = finite(np.reshape([getattr(cell, library.mean) for cell in cells], array.shape), "means")
    covariance = np.asarray(library.covariance(cells), np.float64)
    # One bad error spoils a whole row, so the diagonal tells best which mean has it.
    finite(np.diag(covariance).reshape(array.shape), "the variance of means")
    return means, finite(covariance, "the covariance of means")
