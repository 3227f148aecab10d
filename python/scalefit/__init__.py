"""Scaling exponents, with error bars that you can publish, from finite-size Monte-Carlo data.

>>> result = scalefit.analyze(samples={16: array, 32: array, ...}, columns=["edges", "cells"])
>>> result.exponents[0].value, result.exponents[0].interval, result.exponents[0].status

`analyze` fits your own data at a critical point, `critical` finds that point in a scan, and `run` simulates
a campaign of a built-in model.
"""

from ._analyze import analyze
from ._critical import CriticalResult, critical
from ._errors import ScalefitError, ScalefitWarning
from ._figures import Axis, Curve, Figure
from ._native import VERSION
from ._records import Exponent, Measured, Quoted, Series
from ._result import Result
from ._run import run
from ._transition import Estimate, Transition

__version__ = VERSION
__all__ = [
    "Axis",
    "CriticalResult",
    "Curve",
    "Estimate",
    "Exponent",
    "Figure",
    "Measured",
    "Quoted",
    "Result",
    "ScalefitError",
    "ScalefitWarning",
    "Series",
    "Transition",
    "analyze",
    "critical",
    "run",
]
