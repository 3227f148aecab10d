"""Campaigns: resuming, progress, threads and Ctrl-C."""

import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import threading
import time
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from support import COMMAND, command, printed

import scalefit

CONFIG = {
    "seed": 2**64 - 1,
    "samples": 4e3,
    "sizes": np.array([8, 12, 16, 24, 32, 48]),
    "model": {"name": "coastline", "hurst": np.float32(0.5)},
    "analysis": {"window": "fixed", "min_size": None},
}
TOML = """
seed = 18446744073709551615
samples = 4e3
sizes = [8, 12, 16, 24, 32, 48]
model = { name = "coastline", hurst = 0.5 }
analysis = { window = "fixed" }
"""
ENDLESS = {**CONFIG, "samples": 1e11}


def test_a_dict_a_file_and_the_command_run_alike() -> None:
    Path("small.toml").write_text(TOML)
    expected = printed("run", "small.toml", "--out", "by-command")
    assert scalefit.run(Path("small.toml")).to_dict() == expected
    assert scalefit.run(CONFIG, threads=np.int64(3)).to_dict() == expected
    assert scalefit.analyze("runs/small").to_dict() == printed("analyze", "runs/coastline") == expected
    assert "scalefit.run(" in Path("runs/coastline/report.html").read_text()


def test_a_run_resumes_to_the_same_result(capsys: pytest.CaptureFixture) -> None:
    scalefit.run({**CONFIG, "samples": 1000}, "parts", progress=False)
    assert capsys.readouterr().err == ""
    resumed = scalefit.run(CONFIG, "parts")
    log = capsys.readouterr().err
    assert (
        log.startswith("Resuming at 6,000 of 24,000 samples") and "Finished: 24,000 samples in parts" in log
    )
    assert resumed.to_dict() == scalefit.run(CONFIG, "whole").to_dict()


def test_shards_add_up_and_options_override_the_config() -> None:
    for shard in "0/2", "1/2":
        assert "one_shard" in [
            warning.code for warning in scalefit.run(CONFIG, "shards", shard=shard).warnings
        ]
    whole = scalefit.run(CONFIG, "whole", min_size=12)
    assert whole.series[0].fitted_sizes[0] == 12
    assert scalefit.analyze("shards", min_size=12).to_dict() == whole.to_dict()


@pytest.mark.parametrize("limit", [0.2, "200ms", timedelta(seconds=0.2)])
def test_a_time_limit_gives_the_results_so_far(limit: object, capsys: pytest.CaptureFixture) -> None:
    scalefit.run(ENDLESS, time_limit=limit)
    assert "Stopped at 0%" in capsys.readouterr().err


class Screen(io.StringIO):
    def __init__(self) -> None:
        super().__init__()
        self.has_bar = threading.Event()

    def isatty(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if "% done" in text and " 0 samples" not in text:
            self.has_bar.set()
        return super().write(text)


def test_a_terminal_gets_a_bar_and_another_thread_can_interrupt() -> None:
    screen, handlers = Screen(), [signal.getsignal(number) for number in signal.valid_signals()]

    def interrupt() -> None:
        screen.has_bar.wait(60)
        os.kill(os.getpid(), signal.SIGUSR1)

    def leave(*_: object) -> None:
        sys.exit("from the handler")

    before = signal.signal(signal.SIGUSR1, leave)
    threading.Thread(target=interrupt).start()
    with contextlib.redirect_stderr(screen), pytest.raises(SystemExit, match="from the handler"):
        scalefit.run(ENDLESS, "out", time_limit=120)
    assert signal.signal(signal.SIGUSR1, before) is leave
    assert [signal.getsignal(number) for number in signal.valid_signals()] == handlers
    assert "\r░" in screen.getvalue()
    assert screen.getvalue().split("\r")[-1].startswith("Stopped at 0%")


# The kernel's own list shows a handler that was installed behind Python's back.
INTERRUPTED = """
import json, signal, sys, time, scalefit
signal.signal(signal.SIGINT, signal.default_int_handler)
def handlers():
    masks = [line.split() for line in open("/proc/self/status") if line.startswith(("SigCgt", "SigIgn"))]
    return [int(mask, 16) % 2**31 for _, mask in masks]
before = handlers()
try:
    scalefit.run(json.loads(sys.argv[1]), "out")
except KeyboardInterrupt as interruption:
    print(*interruption.__notes__)
assert handlers() == before
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("and again")
"""


def interrupt_once_samples_are_saved(arguments: list[str]) -> tuple[int, str]:
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr.readline().startswith("Drawing")
            blank, deadline = Path("out/run.json").read_bytes(), time.monotonic() + 60
            while Path("out/run.json").read_bytes() == blank and time.monotonic() < deadline:
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            output = "".join(process.communicate(timeout=120))
        finally:
            process.kill()
    return process.returncode, output


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_saves_raises_and_leaves_the_handlers_as_they_were(capsys: pytest.CaptureFixture) -> None:
    config = json.dumps(ENDLESS, default=lambda value: value.tolist())
    code, output = interrupt_once_samples_are_saved([sys.executable, "-c", INTERRUPTED, config])
    assert code == 0 and "and again" in output, output
    count = output.removeprefix("Stopped at 0%, with ").split()[0]
    scalefit.run(ENDLESS, "out", time_limit=0.01)
    assert f"Resuming at {count} of" in capsys.readouterr().err


def test_the_command_saves_on_ctrl_c_and_has_its_own_exit_codes() -> None:
    Path("long.toml").write_text(TOML.replace("4e3", "1e11"))
    code, output = interrupt_once_samples_are_saved([*COMMAND, "run", "long.toml", "--out", "out"])
    assert code == 130 and "Stopped at 0%" in output and "Traceback" not in output
    assert "scalefit run long.toml --out out" in Path("out/run.json").read_text()
    assert command("--version").stdout.split() == ["scalefit", scalefit.__version__]
    assert command("nonsense").returncode == 2


def test_python_goes_on_during_an_analysis_and_can_interrupt_it() -> None:
    """The analysis waits on a pipe, which only another thread of Python can open and close."""
    os.mkfifo("pipe")
    is_interrupted = threading.Event()

    def interrupt() -> None:
        with open("pipe", "w"):
            os.kill(os.getpid(), signal.SIGUSR1)
            is_interrupted.wait(120)

    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    thread = threading.Thread(target=interrupt, daemon=True)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        scalefit.analyze("pipe")
    assert thread.is_alive()
    is_interrupted.set()
    signal.signal(signal.SIGUSR1, before)


@pytest.mark.parametrize(
    ("config", "keywords", "words"),
    [
        ({**CONFIG, "model": {"name": "coastline", "hurst": 2}}, {}, "^config: `hurst` is 2"),
        ({**CONFIG, "sead": 1}, {}, "seed"),
        ({**CONFIG, "samples": float("nan")}, {}, "`samples` is"),
        ({**CONFIG, "sizes": [8, None]}, {}, "no None in a list"),
        ({}, {}, "`model` is missing"),
        ("absent.toml", {}, "cannot read the config absent.toml"),
        (5, {}, "Give a path"),
        (CONFIG, {"threads": 0}, "`threads` is 0"),
        (CONFIG, {"threads": 1.5}, "`threads` is 1.5"),
        (CONFIG, {"time_limit": -1}, "`time_limit`: give a time above zero"),
        (CONFIG, {"checkpoint_interval": "soon"}, "`checkpoint_interval`: give a time"),
        (CONFIG, {"shard": "2/2"}, "`shard`"),
        (CONFIG, {"columns": ["A"]}, "`columns` is for reading tables"),
        (CONFIG, {"min_size": 0}, "`min_size`"),
    ],
)
def test_a_bad_campaign_is_refused_before_any_work(config: object, keywords: dict, words: str) -> None:
    with pytest.raises(scalefit.ScalefitError, match=words):
        scalefit.run(config, **keywords)
    assert not Path("runs").exists()
