"""Keywords. The engine declares and checks them; the types here are for editors and type checkers."""

import inspect
import json
import math
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict, TypeVar

import numpy as np

from . import _native
from ._errors import ScalefitError

Path: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Iterable[str]


class _SharedOptions(TypedDict, total=False):
    observables: Names | None
    min_size: float | None
    max_size: float | None
    sizes: Literal["all", "odd", "even"] | Iterable[float] | None
    corrections: float | str | Iterable[float | str] | None
    corrections_above: float | None
    derive: str | Iterable[str] | Mapping[str, str] | None
    share: Names | None
    quote: str | Iterable[str] | Mapping[str, str] | None


class _TableOptions(TypedDict, total=False):
    columns: Names | None
    size_column: str | None
    file_sizes: Iterable[float] | None
    series_by: Names | None
    where: str | Iterable[str] | Mapping[str, float | str] | None
    trials: str | None
    pool: bool | None
    chain_by: Names | None
    paired_by: Names | None
    resampled: Literal["jackknife", "bootstrap"] | None
    weights: str | None
    skip: int | str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None


class FitOptions(_SharedOptions, total=False):
    """The keywords of both `analyze` and `run`."""

    window: Literal["average", "fixed"] | None
    method: Literal["default", "paper"] | None
    precision: float | None
    off_critical: float | None
    independent_sizes: bool | None
    leading: float | None
    constant: bool | None
    log: float | Literal["free"] | None
    each: bool | None


class Options(FitOptions, _TableOptions, total=False):
    """The keywords of `analyze`."""


class CriticalOptions(_SharedOptions, _TableOptions, total=False):
    """The keywords of `critical`."""

    control: str | None
    dimensionless: Names | None
    range: str | Iterable[float] | None
    reweight: str | None
    critical_point: float | str | None
    nu: float | str | None


def plain(value: object) -> object:
    """The same value in the types of JSON. Any other becomes its text, which is how a flag would give it."""
    match value:
        case np.ndarray() | np.generic() if not isinstance(value, np.longdouble):
            return plain(value.tolist())
        case None | int() | str():
            return value
        case float() if math.isfinite(value):
            return value
        case Mapping():
            return {str(key): plain(item) for key, item in value.items() if item is not None}
        case Iterable() if not isinstance(value, bytes):
            return [plain(item) for item in value]
        case _:
            return str(value)


def keywords(options: Mapping[str, object]) -> dict[str, object]:
    """The options as the engine takes them."""
    given = {key: plain(value) for key, value in options.items()}
    for key in ("derive", "quote"):
        if isinstance(formulas := given.get(key), dict):
            given[key] = [f"{name} = {formula}" for name, formula in formulas.items()]
    if isinstance(conditions := given.get("where"), dict):
        given["where"] = [f"{name}={value}" for name, value in conditions.items()]
    return given


def encoded(options: Mapping[str, object]) -> str:
    return json.dumps(options, allow_nan=False)


def listed(names: object) -> list[str] | None:
    """The names in one of `keywords`."""
    if names is None:
        return None
    return [str(name).strip() for name in (names if isinstance(names, list) else str(names).split(","))]


def path_of(value: object, keyword: str) -> str:
    if not isinstance(value, str | bytes | os.PathLike):
        raise ScalefitError(f"`{keyword}` is of type {type(value).__name__}. Give a path", "options")
    return os.path.expanduser(os.fsdecode(value))


Function = TypeVar("Function", bound=Callable[..., object])


def takes_options(function: Function) -> Function:
    """Puts the declared options into a function's help and signature, where a notebook looks for them."""
    signature = inspect.signature(function)
    parameters = [own for own in signature.parameters.values() if own.kind != own.VAR_KEYWORD]
    lines = [inspect.cleandoc(function.__doc__ or ""), "", "Options, as on the command line:"]
    for key, text, functions in _native.declared_options():
        if function.__name__ in functions:
            parameters.append(inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None))
            line = f"    {key}: {_native.with_keywords(text)}"
            lines.append(textwrap.fill(line, 100, subsequent_indent=" " * 8))
    function.__doc__ = "\n".join(lines)
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    return function
