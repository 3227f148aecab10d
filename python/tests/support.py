"""Data with a known exponent, and the command to compare with."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import scalefit

ROOT = Path(__file__).parents[2]
COASTLINE = str(ROOT / "tests/reference/coastline_h05.csv")
COMMAND = [sys.executable, "-m", "scalefit"]

EXPONENT = 1.5
SIZES = np.array([8, 12, 16, 24, 32, 48, 64, 96, 128])
NAMES = ["A", "B"]
TRUTH = np.stack([SIZES**EXPONENT + 3 * SIZES**0.5, 2 * SIZES**EXPONENT - SIZES**0.5], axis=1)
ERRORS = 1e-4 * TRUTH
MEANS = TRUTH + ERRORS * np.random.default_rng(1).normal(size=TRUTH.shape)

# For tests of what is read. The scan of one window takes far less time than the default analysis.
QUICK: dict[str, Any] = {"window": "fixed"}
QUICK_FLAGS = ["--window", "fixed"]


def draw(count: int = 500) -> dict[int, np.ndarray]:
    """Whole numbers, which every type of array holds exactly."""
    random = np.random.default_rng(2)
    shared, own = random.normal(size=(len(SIZES), count, 1)), random.normal(size=(len(SIZES), count, 2))
    samples = np.round(100 * TRUTH[:, np.newaxis] * (1 + 0.02 * shared + 0.01 * own))
    return dict(zip(SIZES.tolist(), samples, strict=True))


def command(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, check=False
    )


def printed(*arguments: object) -> dict[str, Any]:
    done = command(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def but_origin(document: dict[str, Any]) -> list[dict[str, Any]]:
    """All but the series' names, and the lines that say what kind of file or array each came from."""
    return [{key: one[key] for key in one.keys() - {"name", "reading"}} for one in document["series"]]


def refusal(*data: object, **keywords: object) -> str:
    with pytest.raises(scalefit.ScalefitError) as caught:
        scalefit.analyze(*data, **keywords)
    assert "--" not in str(caught.value)
    return str(caught.value)
