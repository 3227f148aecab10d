"""The progress of a campaign or a fit: a bar in a notebook or a terminal, and an occasional line in a log."""

import contextlib
import html
import shutil
import sys
import time
from typing import Any

from ._errors import warn


class Meter:
    """Hears the engine's news, and passes on only the warnings."""

    ending = ""
    """How the campaign ended, once it is saved."""
    pause = 0.0
    """The seconds between two showings of the progress."""
    shown = 0.0

    def start(self, line: str, fraction: float) -> None:
        self.shown = time.monotonic()
        self.say(line, fraction)

    def advance(self, line: str, fraction: float) -> None:
        if time.monotonic() - self.shown >= self.pause:
            self.shown = time.monotonic()
            self.show(line, fraction)

    def end(self, line: str, fraction: float) -> None:
        self.ending = line
        self.say(line, fraction)

    def warn(self, message: str, code: str) -> None:
        self.close()
        warn(message, code)

    def say(self, line: str, fraction: float) -> None:
        """Shows a line that may stay."""

    def show(self, line: str, fraction: float) -> None:
        """Shows a line that the next may replace."""

    def close(self) -> None:
        """Makes way for other output."""


def _write(text: str) -> None:
    # A closed log must not stop a run.
    with contextlib.suppress(OSError, ValueError):
        print(text, end="", file=sys.stderr, flush=True)


class Log(Meter):
    pause = 5.0

    def say(self, line: str, fraction: float) -> None:
        _write(line + "\n")

    def show(self, line: str, fraction: float) -> None:
        self.pause = min(2 * self.pause, 600)
        self.say(line, fraction)


class Terminal(Meter):
    pause = 0.1
    drawn = 0
    """The width of the bar and its text, if they are on the screen."""

    def say(self, line: str, fraction: float) -> None:
        self.close()
        _write(line + "\n")

    def show(self, line: str, fraction: float) -> None:
        # A line that filled the last column would wrap, and could not be drawn over.
        width = shutil.get_terminal_size().columns - 1
        length = max(width - 52, 10)
        bar = ("█" * int(fraction * length)).ljust(length, "░")
        _write("\r" + f"{bar} {line}"[:width].ljust(width))
        self.drawn = width

    def close(self) -> None:
        if self.drawn:
            _write("\r" + " " * self.drawn + "\r")
            self.drawn = 0


class Notebook(Meter):
    pause = 0.2
    handle: Any = None

    def say(self, line: str, fraction: float) -> None:
        bar = f'<progress value="{fraction:.3f}" style="width:16em;vertical-align:middle"></progress>'
        output = {"text/html": f"{bar} {html.escape(line)}", "text/plain": line}
        if self.handle is None:
            self.handle = sys.modules["IPython.display"].display(output, raw=True, display_id=True)
        else:
            self.handle.update(output, raw=True)

    show = say


def meter(is_wanted: bool) -> Meter:
    if not is_wanted or sys.stderr is None:
        return Meter()
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if hasattr(shell, "kernel"):
        return Notebook()
    return Terminal() if not sys.stderr.closed and sys.stderr.isatty() else Log()
