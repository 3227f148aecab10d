"""The results of one scan. Attributes have the names and the meanings of the keys in the JSON."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from . import _display
from ._arrays import Floats
from ._errors import ScalefitWarning
from ._number import Number
from ._records import Autocorrelation, Interval, Measured, Parameter, Status, record


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Number):
    """One result of the fit of a scan. Quote it only if it is `supported`."""

    value: float
    interval: Interval
    """The 95% interval, which allows for corrections to scaling and need not be symmetric."""
    status: Status
    _words: list[str]

    def __str__(self) -> str:
        return self._words[1]

    def __repr__(self) -> str:
        return f"<Estimate of {self._words[0]}: {self._words[1]}, {self._words[2]}>"


@dataclass(frozen=True)
class Crossing:
    """Where the curves of two sizes cross, with one standard error."""

    observable: str
    sizes: tuple[float, float]
    value: float
    error: float


@dataclass(frozen=True)
class Landmark:
    """A point on the curve of one size that moves to the critical point as the size grows."""

    observable: str
    kind: str
    size: float
    value: float
    error: float


@dataclass(frozen=True)
class Refit:
    """The same fit of less data."""

    kind: str
    critical_point: Measured
    inverse_nu: Measured
    agrees: bool


@dataclass(frozen=True)
class Goodness:
    points: int
    chi_squared: float | None
    error_scale: float


@dataclass(frozen=True)
class Reweighting:
    """How far the runs of one size reach in the control parameter."""

    size: float
    runs: list[float]
    ranges: list[Interval]
    """Those that are used."""
    effective_samples: list[list[float]]
    """Values in and beyond those, each with its effective number of independent samples."""


@dataclass(frozen=True)
class Advice:
    """What to simulate next."""

    sizes: list[float]
    range: Interval
    message: str


@dataclass(frozen=True, eq=False)
class Point:
    """The data at one size and one value of the control parameter. NaN is what was not measured."""

    size: float
    control: float
    means: Floats
    errors: Floats | None


@dataclass(frozen=True)
class Alone:
    """What a scan of a shared fit gives by itself."""

    critical_point: Measured
    inverse_nu: Measured
    nu: Measured
    powers: dict[str, Measured]
    critical_values: dict[str, Measured]


@dataclass(frozen=True, eq=False, repr=False)
class Transition:
    """One scan: its data and, if it shows a transition, the critical point and its exponents."""

    name: str
    size_name: str
    control: str
    """The name of the control parameter."""
    observables: list[str]
    sizes: Floats
    points: list[Point]
    fitted_observables: list[str]
    fitted_sizes: Floats

    critical_point: Estimate | None
    """None where no transition is found, as are the next two. A warning then says why."""
    inverse_nu: Estimate | None
    nu: Estimate | None
    powers: dict[str, Estimate]
    """The power of the size at the critical point, for each observable that is not dimensionless."""
    critical_values: dict[str, Estimate]
    """The value at the critical point and infinite size, for each dimensionless one."""

    check: Literal["agrees", "disagrees", "none"] | None
    """What the crossings, or else the landmarks, say of the critical point."""
    crossings: list[Crossing]
    landmarks: list[Landmark]
    refits: list[Refit]
    goodness: Goodness | None
    advice: list[Advice]
    assumptions: list[str]
    warnings: list[ScalefitWarning]
    _words: _display.Table | None

    parameters: list[Parameter] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    """How a table's columns were understood."""
    autocorrelation: list[Autocorrelation] = field(default_factory=list)
    reweighting: list[Reweighting] = field(default_factory=list)
    alone: Alone | None = None
    """With `share`."""

    def __repr__(self) -> str:
        return _display.text(table([self]), [self])

    def _repr_html_(self) -> str:
        return _display.page(table([self]), [self], [])


def transition(entries: dict[str, Any]) -> Transition:
    main = [entries[key] for key in ("critical_point", "inverse_nu", "nu") if entries[key]]
    rows = entries["_words"][1] if entries["_words"] else []
    for estimate, row in zip(main + entries["powers"] + entries["critical_values"], rows, strict=True):
        estimate["_words"] = row
    alone = {"alone": _by_name(entries["alone"])} if "alone" in entries else {}
    return record(Transition, _by_name(entries) | alone)


def _by_name(entries: dict[str, Any]) -> dict[str, Any]:
    keys = ("powers", "critical_values")
    return entries | {key: {own["observable"]: own for own in entries[key]} for key in keys}


def table(series: list[Transition]) -> _display.Table:
    """All the estimates of one scan, or the critical points of several."""
    if len(series) == 1:
        title, rows, notes = series[0]._words or ("Not fitted", [], [])
        return f"{series[0].name}: {title[0].lower()}{title[1:]}", rows, notes
    cells = [one.critical_point._words[1:] if one.critical_point else ["-", "none", "-"] for one in series]
    rows = [[one.name, *row] for one, row in zip(series, cells, strict=True)]
    return f"The critical points of {len(series)} series", rows, []
