"""What a result is pickled with, in place of the engine's own object."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    from ._native import _Drawn


class Snapshot:
    """Every output, already rendered. It answers as `_native.Results` does."""

    def __init__(self, native: _native.Results | Snapshot) -> None:
        self._json: str = native.json()
        self._texts: list[str] = [native.text(details=False), native.text(details=True)]
        self._latex: str = native.latex()
        self._html: str = native.html()
        self._figures: list[_Drawn] = native.figures()
        self._inputs: list[str] = native.inputs()

    def json(self) -> str:
        return self._json

    def text(self, details: bool) -> str:
        return self._texts[details]

    def latex(self) -> str:
        return self._latex

    def html(self) -> str:
        return self._html

    def figures(self) -> list[_Drawn]:
        return self._figures

    def inputs(self) -> list[str]:
        return self._inputs
