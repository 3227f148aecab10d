"""From a scan to its critical point."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from . import _display, _native
from ._errors import ScalefitError
from ._named import Named
from ._options import CriticalOptions, Path, encoded, keywords, takes_options
from ._progress import meter
from ._result import Outputs, concluded, only
from ._tables import Input, of_inputs, of_scan_samples
from ._transition import Advice, Crossing, Estimate, Transition, table, transition


class CriticalResult(Outputs):
    """The critical point of every scan. The estimates are those of the only one."""

    series: Named[Transition]
    """In the order of the input, by index or by name."""

    def __init__(self, native: _native.Results) -> None:
        self.series = Named(map(transition, self._load(native)))

    @property
    def critical_point(self) -> Estimate | None:
        """None where no transition is found, as are the exponents. A warning then says why."""
        return only(self.series, "critical_point").critical_point

    @property
    def inverse_nu(self) -> Estimate | None:
        return only(self.series, "inverse_nu").inverse_nu

    @property
    def nu(self) -> Estimate | None:
        return only(self.series, "nu").nu

    @property
    def powers(self) -> dict[str, Estimate]:
        """The power of the size at the critical point, for each observable that is not dimensionless."""
        return only(self.series, "powers").powers

    @property
    def critical_values(self) -> dict[str, Estimate]:
        """The value at the critical point and infinite size, for each dimensionless observable."""
        return only(self.series, "critical_values").critical_values

    @property
    def crossings(self) -> list[Crossing]:
        return only(self.series, "crossings").crossings

    @property
    def advice(self) -> list[Advice]:
        """What to simulate next, the most useful first."""
        return only(self.series, "advice").advice

    def __repr__(self) -> str:
        return _display.text(table(self.series), self.series)

    def _repr_html_(self) -> str:
        return _display.page(table(self.series), self.series, _display.main_figures(self.figures))


@takes_options
def critical(
    *data: Input | Iterable[Input],
    samples: Mapping[tuple[float, float], Any] | None = None,
    report: Path | None = None,
    figures: Path | None = None,
    latex: Path | None = None,
    force: bool = False,
    progress: bool = True,
    **options: Unpack[CriticalOptions],
) -> CriticalResult:
    """Finds the critical point, ν and the other exponents in a scan across a transition.

    Arguments:
        data: Paths or patterns of tables, DataFrames, dicts of columns or 2-D arrays. A row has a size, a
            value of the control parameter, and either means or one raw sample.
        samples: For each pair of a size and a value of the control parameter, a table or an array with a row
            for each sample; or a list of those, one for each chain. `control` names the parameter.
        report, figures, latex, force: As the result's `report`, `save_figures` and `save_latex` take them.
        progress: Whether to show the progress of a long fit.

    Raises `ScalefitError` on bad input, and warns with `ScalefitWarning`.
    """
    if bool(data) == (samples is not None):
        raise ScalefitError("give one kind of input: paths or tables; or samples=", "options")
    given, listener = keywords(options), meter(progress)
    sources = list(of_inputs(data, given) if data else of_scan_samples(samples, given))
    try:
        native = _native.critical(sources, encoded(given), listener)
    finally:
        listener.close()
    return concluded(CriticalResult(native), report, figures, force, latex)
