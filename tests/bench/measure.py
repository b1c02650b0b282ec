"""Runs the sides of a comparison in turn, so that a change in the machine's speed hits them all."""

import contextlib
import math
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import workloads


@dataclass
class Run:
    seconds: float
    peak_megabytes: float  # Of its largest process, unless it was asked for all.
    start_seconds: float = 0  # Of a game, up to its first swap.
    frame_seconds: list[float] = field(default_factory=list)


def peak_megabytes(pid: int) -> float:
    peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(peak[1]) / 1024 if peak else 0


def _descendants(pid: int) -> list[int]:
    children = map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
    return [each for child in children for each in (child, *_descendants(child))]


def _watch_peaks(pid: int) -> list[float]:
    """Those of the processes below one, until it ends."""
    peaks: dict[int, float] = {}
    while os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None:
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            peaks |= {each: peak for each in _descendants(pid) if (peak := peak_megabytes(each))}
        time.sleep(0.002)
    return list(peaks.values())


def run(command: list[str], env: Mapping[str, str], all_memory: bool = False) -> Run:
    """Times a whole process, with its children. Fails unless it succeeds. Adding up the memory of
    all of them spoils the time."""
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        start = time.perf_counter()
        process = subprocess.Popen(
            workloads.time_limited(command, 300), env=env, stdout=subprocess.DEVNULL, stderr=log
        )
        smaller = sorted(_watch_peaks(process.pid))[:-1] if all_memory else []
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            log.seek(0)
            raise SystemExit(f"{' '.join(command)} gave {process.returncode}:\n{log.read()[-800:]}")
    return Run(seconds, usage.ru_maxrss / 1024 + sum(smaller))


def twice_at_once(side: Callable[[], Run]) -> Run:
    """The slower of two runs that share the machine."""
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(side) for _ in range(2)]
        return max((each.result() for each in runs), key=lambda each: each.seconds)


def interleave(sides: Mapping[str, Callable[[], Run]], rounds: int) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {name: [] for name in sides}
    for _ in range(rounds):
        for name, side in sides.items():
            runs[name].append(side())
    return runs


def seconds(runs: Iterable[Run]) -> float:
    return statistics.median(each.seconds for each in runs)


def megabytes(runs: Iterable[Run]) -> float:
    return statistics.median(each.peak_megabytes for each in runs)


class Table:
    """Prints rows as they come. Columns whose heading has "ratio" in it get a geometric mean."""

    def __init__(self, title: str, *headings: str) -> None:
        self._headings = headings
        self._rows: list[tuple[float, ...]] = []
        print(f"\n{title}")
        self._print("", headings)

    def _print(self, name: str, cells: Iterable[str]) -> None:
        padded = (cell.rjust(max(len(h), 8)) for cell, h in zip(cells, self._headings))
        print(f"  {name:<28}", "  ".join(padded), flush=True)

    def add(self, name: str, *values: float) -> None:
        self._rows.append(values)
        self._print(name, (f"{value:.{2 if abs(value) < 100 else 0}f}" for value in values))

    def add_mean(self) -> None:
        def mean(values: Iterable[float]) -> str:
            return f"{math.exp(statistics.fmean(math.log(max(v, 1e-9)) for v in values)):.2f}"

        columns = zip(self._headings, zip(*self._rows))
        self._print("geometric mean", (mean(v) if "ratio" in h else "" for h, v in columns))
