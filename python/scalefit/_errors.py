"""The package's one exception and one warning."""

import inspect
import warnings
from typing import Any, Literal

Kind = Literal["options", "input", "config", "no_exponents", "model", "busy", "output"]


class ScalefitError(ValueError):
    """A refusal. Its message names the place, the cause and the cure."""

    __module__ = "scalefit"

    kind: Kind
    """What it is about."""
    result: Any = None
    """If the data was read but could not be fitted: the result, with its means and its report."""

    def __init__(self, message: str, kind: Kind = "input") -> None:
        super().__init__(message)
        self.kind = kind


class ScalefitWarning(UserWarning):
    """Something to know before trusting a result."""

    __module__ = "scalefit"

    code: str
    """Its kind, for scripts."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def warn(message: str, code: str) -> None:
    """Warns in the name of the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(ScalefitWarning(message, code), stacklevel=level)
