"""What `analyze`, `run` and `critical` give."""

import functools
import json
from collections.abc import Iterator
from typing import Any, TypeVar, cast

import numpy as np

from . import _display, _native
from ._errors import ScalefitError, ScalefitWarning, warn
from ._figures import Figure, figure
from ._named import Named
from ._number import attach
from ._options import Path, path_of
from ._records import Agreement, Exponent, Quoted, Series, record, table
from ._snapshot import Snapshot


class Outputs:
    """The forms in which any result can be shown and saved."""

    warnings: list[ScalefitWarning]
    """Those of all the series."""
    quoted: Named[Quoted]
    """The values of `quote`, by index or by name."""
    agreement: Agreement | None
    """With `share`."""

    def _load(self, native: _native.Results) -> Iterator[dict[str, Any]]:
        """Gives the JSON of each series, with its draws, its warnings as objects and the engine's words."""
        self._native: _native.Results | Snapshot = native
        self.warnings = [ScalefitWarning(*warning) for warning in native.warnings()]
        document = self.to_dict()
        attach(document, native.draws())
        self.quoted = Named(record(Quoted, entries) for entries in document.get("quoted", []))
        self.agreement = record(Agreement, document["agreement"]) if "agreement" in document else None
        for entries, words in zip(document["series"], native.words(), strict=True):
            for key in entries.keys() & {"warnings", "notes"}:
                entries[key] = [
                    ScalefitWarning(_native.with_keywords(own["message"]), own["code"])
                    for own in entries[key]
                ]
            yield entries | {"_words": words}

    @functools.cached_property
    def figures(self) -> dict[str, Figure]:
        """The figures of the report by name, each with its curves as arrays."""
        return {one.name: one for one in map(figure, self._native.figures())}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        document: dict[str, Any] = json.loads(self._native.json())
        return document

    def details(self) -> str:
        """The text of `--details`: with all the evidence, and the means."""
        return self._native.text(details=True)

    def report(self, path: Path, *, force: bool = False) -> None:
        """Writes the report: one HTML file. It replaces an earlier report, and other files only by `force`."""
        self._files(force).write_report(path_of(path, "path"), self._native.html())

    def save_figures(self, path: Path, *, force: bool = False) -> None:
        """Writes each figure into a folder as SVG, with its numbers as CSV."""
        figures = [[name, svg, csv] for (name, _, _, svg, csv), *_ in self._native.figures()]
        self._files(force).write_figures(path_of(path, "path"), figures)

    def latex(self) -> str:
        """The table of `--latex`."""
        return self._native.latex()

    def save_latex(self, path: Path, *, force: bool = False) -> None:
        """Writes that table. It replaces an earlier one, and other files only by `force`."""
        self._files(force).write_latex(path_of(path, "path"), self.latex())

    def _files(self, force: bool) -> _native.Files:
        return _native.Files(self._native.inputs(), bool(force))

    def __getstate__(self) -> dict[str, Any]:
        state = {key: value for key, value in vars(self).items() if key != "figures"}
        return state | {"_native": Snapshot(self._native)}

    def __str__(self) -> str:
        return self._native.text(details=False)


One = TypeVar("One")


def only(series: list[One], attribute: str) -> One:
    if len(series) > 1:
        raise ScalefitError(
            f"there are {len(series)} series. Choose one, as in result.series[0].{attribute}", "options"
        )
    return series[0]


class Result(Outputs):
    """The exponents of every series. `print` gives all that the command prints."""

    series: Named[Series]
    """In the order of the input, by index or by name."""

    def __init__(self, native: _native.Results) -> None:
        self.series = Named()
        for entries, (blocks, order) in zip(self._load(native), native.covariances(), strict=True):
            rows = entries["_words"][1] if entries["_words"] else []
            for exponent, row in zip(entries["exponents"], rows, strict=True):
                exponent["_words"] = row
            entries["_blocks"] = np.frombuffer(blocks).reshape(-1, order, order)
            self.series.append(record(Series, entries))

    @property
    def exponents(self) -> list[Exponent]:
        """Those of the only series, descending."""
        return only(self.series, "exponents").exponents if self.series else []

    def __repr__(self) -> str:
        return _display.text(table(self.series), self.series)

    def _repr_html_(self) -> str:
        return _display.page(table(self.series), self.series, _display.main_figures(self.figures))


Found = TypeVar("Found", bound=Outputs)


def concluded(
    result: Found, report: Path | None, figures: Path | None, force: bool, latex: Path | None = None
) -> Found:
    """Writes the files that were asked for and gives the warnings. If nothing could be fitted, it then raises."""
    if report is not None:
        result.report(report, force=force)
    if figures is not None:
        result.save_figures(figures, force=force)

    native = cast(_native.Results, result._native)
    refusal = native.refusal()
    if latex is not None and refusal is None:
        result.save_latex(latex, force=force)
    for warning in native.warnings() if refusal is None else refusal[2]:
        warn(*warning)
    if refusal is None:
        return result
    error, reading, _ = refusal
    error.result = result
    if reading:
        error.add_note(f"The data was read as:\n{reading.rstrip()}")
    raise error
