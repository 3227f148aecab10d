"""What `analyze` and `run` give."""

import functools
import json
from typing import Any

import numpy as np

from . import _display, _native
from ._errors import ScalefitError, ScalefitWarning
from ._figures import Figure, figure
from ._options import Path, path_of
from ._records import Exponent, Series, record, table


class Result:
    """The exponents of every series. `print` gives all that the command prints."""

    series: list[Series]
    """In the order of the input."""
    warnings: list[ScalefitWarning]
    """Those of all the series."""

    def __init__(self, native: _native.Results) -> None:
        self._native = native
        self.warnings = [ScalefitWarning(*warning) for warning in native.warnings()]
        self.series = []
        parts = zip(self.to_dict()["series"], native.words(), native.covariances(), strict=True)
        for entries, words, (blocks, order) in parts:
            for exponent, row in zip(entries["exponents"], words[1] if words else [], strict=True):
                exponent["_words"] = row
            entries["_words"], entries["_blocks"] = words, np.frombuffer(blocks).reshape(-1, order, order)
            for key in entries.keys() & {"warnings", "notes"}:
                entries[key] = [
                    ScalefitWarning(_native.with_keywords(own["message"]), own["code"])
                    for own in entries[key]
                ]
            self.series.append(record(Series, entries))

    @property
    def exponents(self) -> list[Exponent]:
        """Those of the only series, descending."""
        if len(self.series) > 1:
            raise ScalefitError(
                f"there are {len(self.series)} series. Choose one, as in result.series[0].exponents",
                "options",
            )
        return self.series[0].exponents if self.series else []

    @functools.cached_property
    def figures(self) -> dict[str, Figure]:
        """The figures of the report by name, each with its curves as arrays."""
        return {one.name: one for one in map(figure, self._native.figures())}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        document: dict[str, Any] = json.loads(self._native.json())
        return document

    def details(self) -> str:
        """The text of `--details`: with every fit window, and the means."""
        return self._native.text(details=True)

    def report(self, path: Path, *, force: bool = False) -> None:
        """Writes the report: one HTML file. It replaces an earlier report, and other files only by `force`."""
        self._native.write_report(path_of(path, "path"), bool(force))

    def save_figures(self, path: Path, *, force: bool = False) -> None:
        """Writes each figure into a folder as SVG, with its numbers as CSV."""
        self._native.write_figures(path_of(path, "path"), bool(force))

    def __str__(self) -> str:
        return self._native.text(details=False)

    def __repr__(self) -> str:
        return _display.text(table(self.series), self.series)

    def _repr_html_(self) -> str:
        return _display.page(table(self.series), self.series, _display.main_figures(self.figures))
