"""scalefit beside lsqfit, on real simulations with exact exponents: the table of docs/calibration.md.

    python benches/beside_lsqfit.py [--replicas N]

Both start from the same gvars, on one thread. The coastlines and hulls are simulated into target/lsqfit, once.
"""

import argparse
import ast
import inspect
import json
import os
import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

# Read when the libraries load.
os.environ.update(RAYON_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import gvar
import lsqfit
import numpy as np
from numpy.typing import NDArray

import scalefit

ROOT = Path(__file__).parents[1]
FIRST_SEED = 101

Array = NDArray[Any]
Interval = tuple[float, float]
Replica = tuple[Array, Array]
"""The sizes, and gvars as [size, observable]."""


def by_scalefit(sizes: Array, means: Array) -> Interval:
    return scalefit.analyze(sizes=sizes, means=means).exponents[0].interval


def fit_powers(sizes: Array, means: Array, corrections: int) -> Any:  # noqa: ANN401
    """A_k x^α (1 + Σ_j B_jk x^-ω_j), where x = N / N_min, with priors that know no exponent.

    α is the last slope ± 0.5, and A_k what that implies ± 100%. Each ω_j lies above the one before by a log-normal
    step, of 1 within a factor of 2. Each B_jk is 0 ± 1: a correction may rival the leading term at the smallest size.
    """
    x, y = sizes[:, np.newaxis] / sizes[0], gvar.mean(means)
    slope = np.log(y[-1, 0] / y[-2, 0]) / np.log(sizes[-1] / sizes[-2])
    prior = gvar.BufferDict()
    prior["alpha"] = gvar.gvar(slope, 0.5)
    prior["A"] = gvar.gvar(y[-1], abs(y[-1])) / x[-1] ** slope
    prior["log(step)"] = gvar.gvar(["0.0(7)"] * corrections)
    prior["B"] = gvar.gvar([["0(1)"] * y.shape[1]] * corrections)

    def model(p: Any) -> Any:  # noqa: ANN401
        return p["A"] * x ** p["alpha"] * (1 + x ** -np.cumsum(p["step"]) @ p["B"])

    return lsqfit.nonlinear_fit(data=means, fcn=model, prior=prior)


def by_evidence(sizes: Array, means: Array) -> Interval:
    fits = [fit_powers(sizes, means, corrections) for corrections in range(1, 5)]
    alpha = max(fits, key=lambda fit: fit.logGBF).p["alpha"]
    return alpha.mean - 1.96 * alpha.sdev, alpha.mean + 1.96 * alpha.sdev


def by_four_corrections(sizes: Array, means: Array) -> Interval:
    alpha = fit_powers(sizes, means, 4).p["alpha"]
    return alpha.mean - 1.96 * alpha.sdev, alpha.mean + 1.96 * alpha.sdev


class Method(NamedTuple):
    name: str
    fit: Callable[[Array, Array], Interval]
    helpers: list[Callable[..., object]]

    def lines(self) -> int:
        """The statements that a user writes, but for docstrings and the outer `def`s."""
        trees = [ast.parse(inspect.getsource(function)) for function in [self.fit, *self.helpers]]
        nodes = [node for tree in trees for node in ast.walk(tree)]
        return sum(isinstance(node, ast.stmt) and not isinstance(node, ast.Expr) for node in nodes) - len(
            trees
        )


METHODS = [
    Method("scalefit", by_scalefit, []),
    Method("lsqfit, 1 to 4 corrections by logGBF", by_evidence, [fit_powers]),
    Method("lsqfit, 4 corrections", by_four_corrections, [fit_powers]),
]


def simulated(model: dict[str, object], largest: int, samples: float, replicas: int) -> Iterator[Replica]:
    for seed in range(FIRST_SEED, FIRST_SEED + replicas):
        sizes = {"from": 8, "to": largest, "per_octave": 2}
        config = {"seed": seed, "samples": samples, "sizes": sizes, "model": model}
        folder = ROOT / f"target/lsqfit/{model['name']}-{seed}"
        (series,) = scalefit.run(config, folder, progress=False, window="fixed").series
        yield series.sizes, gvar.gvar(series.means.ravel(), series.covariance).reshape(series.means.shape)


def saved(file: str, observables: Callable[..., list[Array]], replicas: int) -> Iterator[Replica]:
    for series in json.loads((ROOT / f"benches/data/{file}.json").read_text())["series"][:replicas]:
        means = np.array([gvar.gvar(*row) for row in zip(series["means"], series["covariance"], strict=True)])
        columns = dict(zip(series["observables"], means.T, strict=True))
        yield np.array(series["sizes"], float), np.transpose(observables(argparse.Namespace(**columns)))


def ising_slopes(m: argparse.Namespace) -> list[Array]:
    binder = 2 * m.M2_E * m.M4 / m.M2**3 - m.M4_E / m.M2**2 - m.E * m.M4 / m.M2**2
    return [m.E - m.absM_E / m.absM, m.E - m.M2_E / m.M2, binder]


def sets(replicas: int) -> list[tuple[str, float, Iterator[Replica]]]:
    bubble = (1 + (13 + 4 * 5**0.5) ** 0.5) / 4
    return [
        ("Coastline", bubble, simulated({"name": "coastline", "hurst": 0.5}, 256, 1e5, replicas)),
        ("Hull", (1 + 17**0.5) / 4, simulated({"name": "hull"}, 1024, 1e6, replicas)),
        ("Percolation", 91 / 48, saved("percolation", lambda m: [m.S1, m.S2, m.rootQ], replicas)),
        ("Loop-erased walk", 5 / 4, saved("lerw", lambda m: [m.steps, m.turns], replicas)),
        ("Ising moments", 15 / 4, saved("ising", lambda m: [m.M2, m.absM**2, m.M4**0.5], replicas)),
        ("Ising slopes", 1, saved("ising", ising_slopes, replicas)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicas", type=int, default=40, help="of each set; the files hold 40")
    replicas = parser.parse_args().replicas
    warnings.simplefilter("ignore")

    def row(heading: str, cells: list[str]) -> None:
        print(f"| {heading} | {' | '.join(cells)} |", flush=True)

    row("Held, and median half-width", [method.name for method in METHODS])
    print("|---" * (len(METHODS) + 1) + "|")
    seconds: dict[str, list[float]] = {method.name: [] for method in METHODS}
    held = dict.fromkeys(seconds, 0)
    for name, exact, source in sets(replicas):
        data, cells = list(source), []
        for method in METHODS:
            intervals = []
            for sizes, means in data:
                start = time.process_time()
                intervals.append(method.fit(sizes, means))
                seconds[method.name].append(time.process_time() - start)
            hits = sum(low <= exact <= high for low, high in intervals)
            held[method.name] += hits
            cells.append(
                f"{hits}/{len(data)}, {statistics.median((high - low) / 2 for low, high in intervals):#.2g}"
            )
        row(name, cells)
    row("All", [f"{held[name]}/{len(times)}" for name, times in seconds.items()])
    row("Median CPU time", [f"{statistics.median(times):.2f} s" for times in seconds.values()])
    row("Lines of user code", [str(method.lines()) for method in METHODS])


if __name__ == "__main__":
    main()
