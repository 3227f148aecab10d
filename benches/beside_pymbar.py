"""Reweighting beside pymbar on the same samples, and its growth with their number: figures of docs/reweighting.md.

    pip install pymbar && python benches/beside_pymbar.py

The samples are independent energies of 1000 harmonic oscillators, at 8 temperatures. Each side has one thread, and
gives the mean energy and its error at 50 more. scalefit's time includes reading, binning and the whole covariance.
"""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

# Read when the libraries load.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMEXPR_MAX_THREADS="1")

import numpy as np
import pymbar
from numpy.typing import NDArray

OSCILLATORS = 1000
BETAS = np.linspace(1.0, 1.3, 8)
TARGETS = np.linspace(0.98, 1.32, 50)

Array = NDArray[np.float64]


def build() -> str:
    command = [
        "cargo",
        "bench",
        "-p",
        "scalefit-chains",
        "--bench",
        "mbar",
        "--no-run",
        "--message-format=json",
    ]
    lines = subprocess.check_output(command, cwd=Path(__file__).parents[1]).splitlines()
    return str(next(filter(None, (json.loads(line).get("executable") for line in lines))))


def draw(each: int) -> Array:
    random = np.random.default_rng(1)
    return np.concatenate([random.gamma(OSCILLATORS, 1 / beta, each) for beta in BETAS])


def by_scalefit(program: str, energies: Array) -> tuple[Array, float, float]:
    """The means and errors, the CPU time, and the peak memory in MB."""
    with tempfile.NamedTemporaryFile() as file:
        energies.tofile(file.name)
        lists = [",".join(map(str, values.tolist())) for values in (BETAS, TARGETS)]
        with subprocess.Popen([program, file.name, *lists], stdout=subprocess.PIPE) as child:
            assert child.stdout is not None
            results = np.loadtxt(child.stdout).T
            usage = os.wait4(child.pid, 0)[2]
    return results, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def by_pymbar(energies: Array) -> tuple[Array, float]:
    start = time.process_time()
    counts = np.full(len(BETAS), len(energies) // len(BETAS))
    # scalefit starts from the same pairwise estimates.
    mbar = pymbar.MBAR(np.outer(BETAS, energies), counts, initialize="BAR")
    results = mbar.compute_expectations(energies, np.outer(TARGETS, energies))
    return np.array([results["mu"], results["sigma"]]), time.process_time() - start


def main() -> None:
    program = build()
    # First, since a child's peak memory starts from that of its parent.
    (_, short, _), (_, long, memory) = (by_scalefit(program, draw(each)) for each in (125_000, 1_250_000))
    print(
        f"1e6 samples: {short:.2f} s. 1e7: {long:.2f} s, {long / short:.1f} times as long, in at most {memory:.0f} MB."
    )

    energies = draw(100_000)
    (means, errors), own, _ = by_scalefit(program, energies)
    (their_means, their_errors), theirs = by_pymbar(energies)
    print(
        f"8 runs of 1e5: {own:.2f} s; pymbar {pymbar.__version__}: {theirs:.1f} s, {theirs / own:.0f} times as long."
    )
    print(f"The means differ by at most {np.max(abs(means - their_means) / errors):.1g} errors.")
    print(
        f"The errors are {np.min(errors / their_errors):.3f} to {np.max(errors / their_errors):.3f} of pymbar's."
    )
    print(f"The exact means are within {np.max(abs(means - OSCILLATORS / TARGETS) / errors):.1f} errors.")


if __name__ == "__main__":
    main()
