"""Times raw samples from arrays beside the same from .npy files, and how soon Ctrl-C ends a campaign."""

import os
import signal
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import scalefit

SIZES = [8, 12, 16, 24, 32, 48, 64, 96, 128, 192]
ROWS = 10_000_000
ROUNDS = 5


def reading(folder: Path) -> None:
    random = np.random.default_rng(1)
    samples = {}
    for size in SIZES:
        means = size**1.5 + np.array([3, -1, 1]) * size**0.5 + np.array([0, 1, -2]) / size**0.5
        samples[size] = means * random.normal(1, 0.1, (ROWS // len(SIZES), 3))
        np.save(folder / f"L{size}.npy", samples[size])
    # One fixed window, so that the time is that of reading.
    analyze = partial(scalefit.analyze, columns=["A", "B", "C"], window="fixed")
    calls: dict[str, Callable[[], scalefit.Result]] = {
        ".npy files": partial(analyze, folder / "L*.npy"),
        "arrays": partial(analyze, samples=samples),
        "transposed": partial(analyze, samples={size: array.T.copy() for size, array in samples.items()}),
        "float32": partial(analyze, samples={size: array.astype("f4") for size, array in samples.items()}),
    }
    seconds: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(ROUNDS):
        for name, call in calls.items():
            start = time.perf_counter()
            call()
            seconds[name].append(time.perf_counter() - start)
    for name, times in seconds.items():
        ratio = statistics.median(
            own / files for own, files in zip(times, seconds[".npy files"], strict=True)
        )
        print(f"{name:<12}{statistics.median(times):.2f} s, {ratio:.2f} of the time from files")


def stopping(folder: Path) -> None:
    config = {
        "seed": 1,
        "samples": 1e9,
        "sizes": [64, 512, 4096],
        "model": {"name": "coastline", "hurst": 0.5},
    }
    signal.signal(signal.SIGINT, signal.default_int_handler)
    delays = []
    for _ in range(ROUNDS):
        due = time.perf_counter() + 1
        threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            scalefit.run(config, folder / "run", progress=False)
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - due)
    print(f"Ctrl-C      saved and raised in {max(delays):.2f} s at most")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch))
        stopping(Path(scratch))
