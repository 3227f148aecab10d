"""From a config to exponents."""

import json
import numbers
import os
import re
from collections.abc import Mapping
from datetime import timedelta
from pathlib import PurePath
from typing import Any, Unpack

from . import _native
from ._errors import ScalefitError, warn
from ._options import FitOptions, Path, encoded, keywords, path_of, plain, takes_options
from ._progress import meter
from ._result import Result


@takes_options
def run(
    config: Path | Mapping[str, Any],
    out: Path | None = None,
    *,
    threads: int | None = None,
    time_limit: float | str | timedelta | None = None,
    checkpoint_interval: float | str | timedelta | None = None,
    shard: str | None = None,
    progress: bool = True,
    **options: Unpack[FitOptions],
) -> Result:
    """Simulates a campaign, or resumes it, and analyses what its folder then holds.

    Arguments:
        config: The path of a TOML file, or a dict with the same keys.
        out: The folder to save in. By default runs/NAME, after the file or else the model.
        threads: By default, one for each CPU that the job was given.
        time_limit: Stop after this long, with the results so far: seconds, or text such as "1h30m".
        checkpoint_interval: The longest time between checkpoints. By default a minute.
        shard: "I/N" draws share I of N, counting from 0, and "auto" asks the scheduler or MPI.
        progress: Whether to show the progress.

    Ctrl-C saves the run and raises `KeyboardInterrupt`. The same call then resumes it.
    """
    for key, _, functions in _native.declared_options():
        if "run" not in functions and options.get(key) is not None:
            raise ScalefitError(
                f"`{key}` is for reading tables or for scans, and a run has none. Leave it out", "options"
            )
    if threads is not None and not (isinstance(threads, numbers.Integral) and 0 < int(threads) < 2**16):
        raise ScalefitError(f"`threads` is {threads!r}. Give a number of CPUs, such as 4", "options")

    source: str | tuple[str, str]
    if isinstance(config, Mapping):
        source, model = ("config", json.dumps(plain(config))), config.get("model")
        name = str(model.get("name")) if isinstance(model, Mapping) else ""
    else:
        source = path_of(config, "config")
        name = PurePath(source).stem
    folder = os.path.join("runs", name) if out is None else path_of(out, "out")
    given = keywords(options)
    shown = ["config" if isinstance(config, Mapping) else repr(source), f"out={folder!r}"]
    shown += [f"{key}={value!r}" for key, value in {"shard": shard, **given}.items() if value is not None]
    settings: _native._Settings = {
        "out": folder,
        "threads": threads,
        "time_limit": _duration(time_limit),
        "checkpoint_interval": _duration(checkpoint_interval),
        "shard": None if shard is None else str(shard),
        "command": f"scalefit.run({', '.join(shown)})",
    }

    listener = meter(progress)
    try:
        native = _native.run(source, settings, encoded(given), listener)
    except KeyboardInterrupt as interruption:
        if listener.ending:
            interruption.add_note(listener.ending)
        raise
    except ScalefitError as error:
        if isinstance(config, Mapping):
            # The lines are those of a TOML text that the caller never saw.
            error.args = (re.sub(r"^config, line \d+", "config", str(error)),)
        raise
    finally:
        listener.close()
    for warning in native.warnings():
        warn(*warning)
    return Result(native)


def _duration(time: object) -> str | None:
    if isinstance(time, timedelta):
        time = time.total_seconds()
    if isinstance(time, numbers.Real):
        return f"{float(time) * 1e6:.0f}us"
    return None if time is None else str(time)
