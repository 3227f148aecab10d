"""pyfssa and a polynomial fit with one correction, for `cargo bench --bench critical -- peers`.

Reads a JSON list of scans from standard input, and writes each peer's estimates, errors and CPU time.
Both start near the known answer. pyfssa needs Python 3.9 with scipy 1.5.
"""

from __future__ import annotations

import importlib
import json
import sys
import time
import warnings
from typing import Any

Array = Any

warnings.simplefilter("ignore")
np: Any = importlib.import_module("numpy")
optimize: Any = importlib.import_module("scipy.optimize")
fssa: Any = importlib.import_module("fssa")


def pyfssa(scan: dict[str, Any], start: list[float]) -> list[float]:
    """The critical point, 1/nu and their errors, by the collapse of Houdayer and Hartmann."""
    size, x, y, error = np.array(scan["rows"]).T
    sizes, grid = np.unique(size), np.unique(x)
    shape = (len(sizes), len(grid))
    nu = 1 / start[1]
    fit = fssa.autoscale(sizes, grid, y.reshape(shape), error.reshape(shape), start[0], nu, start[2] * nu)
    return [fit.rho, fit.drho, 1 / fit.nu, fit.dnu / fit.nu**2]


def polynomial(scan: dict[str, Any], start: list[float]) -> list[float]:
    """The same from L^a (a quartic in z + L^-omega (b0 + b1 z)), with errors scaled up to the misfit."""
    size, x, y, error = np.array(scan["rows"]).T
    size, span, has_power = size / size.max(), np.ptp(x), scan["power"] != 0

    def columns(p: Array) -> Array:
        z = (x - start[0] - p[0] * span) / span * size ** p[1]
        terms = [z**k for k in range(5)] + [size ** -p[2] * z**k for k in range(2)]
        return np.array(terms).T * (size ** (p[3] if has_power else 0) / error)[:, None]

    first = [0, start[1], 1] + [start[2]] * has_power
    linear = np.linalg.lstsq(columns(first), y / error, rcond=None)[0]
    fit = optimize.least_squares(
        lambda p: columns(p) @ p[len(first) :] - y / error, [*first, *linear], x_scale="jac"
    )
    inverse = np.linalg.pinv(fit.jac)
    errors = np.sqrt((inverse**2).sum(axis=1) * max(1, 2 * fit.cost / (len(y) - len(fit.x))))
    return [start[0] + fit.x[0] * span, errors[0] * span, fit.x[1], errors[1]]


def run(scan: dict[str, Any]) -> list[dict[str, Any]]:
    span = np.ptp([row[1] for row in scan["rows"]])
    start = [scan["critical_point"] + 0.02 * span, 1.05 * scan["inverse_nu"], 1.02 * scan["power"]]
    results = []
    for peer in (pyfssa, polynomial):
        before = time.process_time()
        try:
            numbers = [float(number) for number in peer(scan, start)]
        except (ValueError, ArithmeticError, np.linalg.LinAlgError):
            numbers = [np.nan]
        found = numbers if np.isfinite(numbers).all() else None
        results.append({"found": found, "time": time.process_time() - before})
    return results


if __name__ == "__main__":
    json.dump([run(scan) for scan in json.load(sys.stdin)], sys.stdout)
