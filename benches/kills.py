"""Kills and signals sharded campaigns at random moments, and checks that not one bit changes.

    python3 benches/kills.py PATH/TO/scalefit [BLOWS]

Each campaign is struck again and again until it finishes. Its exact sums, its batches and its export
must then be those of an unbroken run. The choices are seeded; where a blow lands is up to the machine.
"""

import json
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from signal import SIGHUP, SIGINT, SIGKILL, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, Signals
from typing import Any

MODELS = {
    "coastline": 'samples = 2e5\nsizes = [8, 16, 32]\n[model]\nname = "coastline"\nhurst = [0, 0.5]',
    "coupled coastline": (
        'samples = 2e5\nsizes = [4, 8, 16, 32, 64]\n[model]\nname = "coastline"\nhurst = 0.5\ncoupled = true'
    ),
    "hull": 'samples = 2e6\nsizes = [16, 64, 256]\n[model]\nname = "hull"',
}

EXIT_CODES = {SIGINT: 130, SIGTERM: 143, SIGHUP: 129, SIGUSR1: 0, SIGUSR2: 0, SIGXCPU: 0}

# The pairs are Open MPI's way to end a job, and an impatient user's.
BLOWS = [(SIGKILL,)] * 4 + [(SIGTERM, SIGKILL), (SIGINT, SIGINT)] + [(signal,) for signal in EXIT_CODES]


def require(holds: bool, problem: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {problem}")


def tallies(file: Path) -> list[Any]:
    if not file.exists():
        return []
    return [tally for series in json.loads(file.read_text())["run"]["series"] for tally in series["tallies"]]


def drawn(file: Path) -> int:
    return sum(tally["sums"]["drawn"] for tally in tallies(file))


class Trial:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program, self.folder = program, folder
        self.random = random.Random(1)
        self.blows: Counter[str] = Counter()
        self.seen: Counter[str] = Counter()

    def call(self, *words: str) -> bytes:
        return subprocess.run([self.program, *words], cwd=self.folder, capture_output=True, check=True).stdout

    def bits(self, run: str) -> tuple[list[Any], bytes]:
        """All that a run holds but its times."""
        self.call("merge", run, "--out", "merged")
        sums = [(tally["sums"], tally["batches"]) for tally in tallies(self.folder / "merged/run.json")]
        shutil.rmtree(self.folder / "merged")
        return sums, self.call("export", run, "--json")

    def strike(self, shard: int, shards: int, for_real: bool) -> bool:
        """Starts a shard and strikes it. Returns whether it has finished."""
        file = self.folder / "struck" / (f"shard-{shard}-of-{shards}.json" if shards > 1 else "run.json")
        before, blow = drawn(file), self.random.choice(BLOWS) if for_real else ()
        threads, interval = self.random.choice("123"), self.random.choice(["1ms", "20ms", "1m"])
        line = f"run c.toml --out struck --shard {shard}/{shards} --threads {threads}"
        line += f" --checkpoint-interval {interval}"
        job = subprocess.Popen(
            [self.program, *line.split()],
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            bufsize=0,
        )
        assert job.stderr
        # One blow in five is aimed at the start. The rest wait for the work, however slow the machine.
        is_early = self.random.random() < 0.2
        first_line = b"" if is_early else job.stderr.readline()
        for signal, within in zip(blow, [0.01 if is_early else 0.08, 0.06], strict=False):
            time.sleep(self.random.uniform(0, within))
            job.send_signal(signal)
        log = (first_line + job.communicate()[1]).decode()

        after, finished = drawn(file), "Finished" in log
        codes = {EXIT_CODES.get(signal) for signal in blow} | ({0} if finished else set())
        # Before a campaign begins and once it is saved, a signal may kill as it kills any program.
        is_outside = is_early or finished or "Stopped" in log
        codes |= {-signal for signal in blow if is_outside or signal == SIGKILL or blow.count(signal) > 1}
        require(job.returncode in codes, f"{line}: exit code {job.returncode} after {blow}: {log}")
        require(after >= before, f"{line}: {before} samples became {after} after {blow}")
        require(
            "Stopped" not in log or f"with {after:,} samples" in log, f"{line}: {after} are saved, yet: {log}"
        )
        if not finished:
            self.record(blow, after > before, any(file.parent.glob(f".{file.name}.*")))
        return finished

    def record(self, blow: tuple[Signals, ...], has_advanced: bool, left_a_draft: bool) -> None:
        self.blows[" then ".join(signal.name for signal in blow)] += 1
        self.seen["blows after new samples were saved"] += has_advanced
        self.seen["blows after which a checkpoint lay half-written"] += left_a_draft

    def test(self, name: str, until: int) -> None:
        (self.folder / "c.toml").write_text(f"seed = 1\n{MODELS[name]}\n")
        self.call("run", "c.toml", "--out", name, "--threads", "1")
        expected = self.bits(name)
        while self.blows.total() < until:
            shards = self.random.choice([1, 2, 3, 5])
            unfinished = list(range(shards))
            while unfinished:
                shard = self.random.choice(unfinished)
                if self.strike(shard, shards, self.blows.total() < until):
                    unfinished.remove(shard)
            require(
                self.bits("struck") == expected,
                f"the {name} in {shards} shards differs from the unbroken run",
            )
            self.seen[f"campaigns of the {name}, the same in every bit"] += 1
            shutil.rmtree(self.folder / "struck")


def main() -> None:
    require(len(sys.argv) in (2, 3), "usage: python3 benches/kills.py PATH/TO/scalefit [BLOWS]")
    blows = int(sys.argv[2]) if len(sys.argv) == 3 else 1000
    # An early SIGXCPU would dump core.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(Path(sys.argv[1]).resolve(), Path(folder))
        for number, name in enumerate(MODELS, 1):
            trial.test(name, blows * number // len(MODELS))
    for what, count in [
        *trial.blows.most_common(),
        ("blows in all", trial.blows.total()),
        *sorted(trial.seen.items()),
    ]:
        print(f"{count:6} {what}")
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{used.ru_utime + used.ru_stime:6.0f} s of CPU time")


if __name__ == "__main__":
    main()
