"""The results of one series. Attributes have the names and the meanings of the keys in the JSON."""

from __future__ import annotations

import functools
import types
import typing
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from . import _display
from ._arrays import Floats
from ._errors import ScalefitWarning
from ._number import Number

Interval: TypeAlias = tuple[float, float]
Status: TypeAlias = Literal["good", "misfit", "merged", "unbounded", "drifting", "assumed"]


@dataclass(frozen=True)
class Measured(Number):
    """A number with its 95% interval, which need not be symmetric."""

    value: float
    interval: Interval
    status: Status | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class OfObservable(Measured):
    """Such a number that belongs to one observable."""

    observable: str


@dataclass(frozen=True)
class Estimate:
    """A number with one standard error, unless the data is exact."""

    value: float
    error: float | None

    def __float__(self) -> float:
        return float(self.value)


@dataclass(frozen=True)
class Quoted(Measured):
    """A formula of the results."""

    name: str
    formula: str


@dataclass(frozen=True)
class Agreement:
    """The test that the series of one fit agree on what they share."""

    p_value: float


@dataclass(frozen=True)
class Alone:
    """What a series of a shared fit gives by itself."""

    exponents: list[Measured]
    first_gap: Measured | None
    constants: list[OfObservable]


@dataclass(frozen=True)
class Residual:
    size: float
    value: float
    """In units of its error."""
    fitted: bool


@dataclass(frozen=True)
class Window:
    """A minimum of S(d) in the fit from `min_size` on."""

    min_size: float
    value: float
    sigma: float | None
    S: float
    dof: int
    p_value: float | None
    weight: float
    n_eff: float | None
    kappa: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Exponent(Number):
    """One exponent. Quote it only if it is `supported`."""

    value: float
    interval: Interval
    """The 95% interval, which need not be symmetric."""
    status: Status
    statistical: float
    """The part of the interval's half-width that is noise."""
    systematic: float
    """The part that allows for omitted terms."""
    min_size: float
    S: float
    dof: int
    delta_s_interval: Interval | None
    paper_interval: Interval | None
    coefficients: Floats
    residuals: list[Residual]
    windows: list[Window]
    _words: list[str]
    if_fast_corrections: Measured | None = None
    """What α1 would be with `corrections=">0.7"`."""

    def __str__(self) -> str:
        return self._words[0]

    def __repr__(self) -> str:
        return f"<Exponent {self._words[0]}, {self._words[1]}>"


@dataclass(frozen=True)
class LogarithmTest:
    """The odds in favour of a free logarithm, and the leading exponent and the power that it would bring."""

    odds: float
    exponent: float
    power: float


@dataclass(frozen=True)
class GrowthTest:
    """The odds in favour of a term that grows with the size, and the leading exponent and its own power with it."""

    odds: float
    exponent: float
    power: float


@dataclass(frozen=True)
class JointFit:
    """The fit of all sizes and observables at once, which the intervals come from."""

    chi_square: float
    dof: int
    p_value: float | None
    first_gap: Measured
    """α1 − α2"""
    first_gap_is_bounded: bool
    check: Literal["agrees", "disagrees", "none"]
    """What S(d) says of the leading exponent."""
    logarithm: LogarithmTest | None
    sampling_error: float
    """Of the ends of the interval, as a share of its half-width."""
    log_origin: float | None = None
    """N0 of an assumed logarithm."""
    growth: GrowthTest | None = None
    error_scale: float = 1.0
    """By what factor the stated errors are too small."""


@dataclass(frozen=True)
class OtherMinimum:
    """A minimum of S(d) that is no exponent."""

    value: float
    S: float
    dof: int
    min_size: float


@dataclass(frozen=True)
class Comparison(Estimate):
    """The leading exponent of one observable by one of the usual methods."""

    kind: str
    observable: str
    min_size: float
    chi_square: float | None
    dof: int
    corrections: list[float]


@dataclass(frozen=True)
class SampleNeed:
    """By what `factor` to multiply the samples to reach `half_width`; None if the sizes are the limit."""

    half_width: float
    factor: float | None
    message: str


@dataclass(frozen=True)
class Parameter:
    name: str
    value: float
    meaning: str | None


@dataclass(frozen=True, eq=False)
class Survival:
    """The share of nested samples that reaches each size, and the exponent with which it falls."""

    shares: Floats
    gamma: Measured | None


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    """The raw samples of one size."""

    size: float
    samples: int
    chains: int
    skipped: int
    times: Floats
    """τ of each observable. Independent samples have 1/2."""
    slowest_time: float
    bin_length: int
    too_short: bool


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """One series: its data and, if it could be fitted, its exponents."""

    name: str
    observables: list[str]
    sizes: Floats
    samples: list[int] | None
    """The count at each size."""
    means: Floats
    """[size, observable]"""
    errors: Floats | None
    """Likewise. None for exact data."""
    exponents: list[Exponent]
    """Descending, and possibly none."""
    warnings: list[ScalefitWarning]
    _blocks: Floats
    _words: tuple[str, list[list[str]], list[str]] | None

    parameters: list[Parameter] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    """How a table's columns were understood."""
    autocorrelation: list[Autocorrelation] = field(default_factory=list)
    samples_started: int | None = None
    survival: Survival | None = None

    method: str | None = None
    window: str | None = None
    exact: bool | None = None
    fitted_observables: list[str] = field(default_factory=list)
    fitted_sizes: Floats = field(default_factory=lambda: np.empty(0))
    other_minima: list[OtherMinimum] = field(default_factory=list)
    amplitudes: list[list[Estimate]] | None = None
    """[exponent][observable]"""
    comparisons: list[Comparison] = field(default_factory=list)
    sample_need: SampleNeed | None = None
    joint_fit: JointFit | None = None
    constants: list[OfObservable] = field(default_factory=list)
    """With `constant=True`."""
    log_power: Measured | None = None
    """With `log`."""
    assumptions: list[str] = field(default_factory=list)
    notes: list[ScalefitWarning] = field(default_factory=list)
    """What is worth knowing but calls for no action. They are never issued."""
    separate_exponents: list[OfObservable] = field(default_factory=list)
    """Each observable's own leading exponent, where they plainly differ."""
    alone: Alone | None = None
    """With `share`."""

    @property
    def covariance(self) -> Floats | None:
        """Of all the means: with m observables, row m*i + k is observable k at size i. None for exact data."""
        if self.errors is None:
            return None
        count, order, _ = self._blocks.shape
        matrix = np.zeros((count, order, count, order))
        matrix[np.arange(count), :, np.arange(count), :] = self._blocks
        return matrix.reshape(count * order, count * order)

    def __repr__(self) -> str:
        return _display.text(table([self]), [self])

    def _repr_html_(self) -> str:
        return _display.page(table([self]), [self], [])


def table(series: list[Series]) -> _display.Table:
    """All exponents of one series, or the leading ones of several."""
    if len(series) == 1:
        (one,) = series
        fitted, rows, notes = one._words or ("", [], [])
        title = f"{one.name}: {'exponents' if rows else 'no exponents'}{fitted and ' from ' + fitted}"
        return title, [[f"α{rank + 1}", *row] for rank, row in enumerate(rows)], notes if rows else []
    leading = [one.exponents[0]._words if one.exponents else ["-", "no exponent", "-"] for one in series]
    rows = [[one.name, *row] for one, row in zip(series, leading, strict=True)]
    return f"The leading exponents of {len(series)} series", rows, []


Record = TypeVar("Record")


def record(kind: type[Record], entries: dict[str, Any]) -> Record:
    """Gives the entries of a JSON object the types that the class declares."""
    known = _field_types(kind)  # type: ignore[arg-type]
    return kind(**{key: _typed(known[key], value) for key, value in entries.items() if key in known})


@functools.cache
def _field_types(kind: Any) -> dict[str, Any]:  # noqa: ANN401
    hints = typing.get_type_hints(kind)
    return {own.name: Any if own.name.startswith("_") else hints[own.name] for own in fields(kind)}


def _typed(kind: Any, value: Any) -> Any:  # noqa: ANN401
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if value is None:
        return None
    if kind == Floats:
        return np.array(value, np.float64)
    if origin in (types.UnionType, typing.Union):
        return _typed(arguments[0], value)
    if origin is dict:
        return {key: _typed(arguments[1], item) for key, item in value.items()}
    if origin in (list, tuple):
        return origin(_typed(arguments[0], item) for item in value)
    return record(kind, value) if isinstance(kind, type) and is_dataclass(kind) else value
