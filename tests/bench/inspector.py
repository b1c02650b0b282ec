"""The inspector's window on a trace of 10 million calls."""

import os
import subprocess
import time
from pathlib import Path

from inspector_window import InspectorWindow, cpu_seconds, open_inspector
from measure import Table, peak_megabytes
from workloads import BUILD, GLREEL, time_limited

FRAMES = 125  # Of 80,000 calls.
SHOWN = r"[^(]*( \(analysing\))?"


def record(folder: Path, display: str) -> Path:
    trace = folder / "ten-million-calls.reel"
    if not trace.exists():
        program = [str(BUILD / "bench" / "cheap_calls"), str(FRAMES)]
        command = time_limited([GLREEL, "record", "-o", str(trace), "--", *program], 900)
        subprocess.run(command, env=os.environ | {"DISPLAY": display}, check=True)
    return trace


class Stopwatch:
    def __init__(self, table: Table, window: InspectorWindow, start: float) -> None:
        self.table = table
        self.window = window
        self.start = start
        self.cpu = 0.0

    def lap(self, name: str, title: str, count: int = 1) -> None:
        """Waits for a title, and adds a row for each of `count` things done since the last."""
        self.window.wait_for(title)
        seconds = time.perf_counter() - self.start
        pid = self.window.process.pid
        cpu = cpu_seconds(pid)
        memory = sum(map(peak_megabytes, [pid, *self.window.workers().values()]))
        self.table.add(name, 1000 * seconds / count, 1000 * (cpu - self.cpu) / count, memory)
        self.cpu = cpu
        self.start = time.perf_counter()


def measure_inspector(folder: Path, display: str) -> None:
    trace = record(folder, display)
    table = Table("The inspector on 10 million calls", "ms", "window's CPU ms", "peak MB, all")
    start = time.perf_counter()
    with open_inspector(display, trace, "--frame", 1) as window:
        watch = Stopwatch(table, window, start)
        watch.lap("first frame shown", ".*frame 1, " + SHOWN)
        watch.lap("rest of the analysis", ".*frame 1, native")
        window.press("End")
        watch.lap("to the last frame", f".*frame {FRAMES}, native")
        window.press("Home", "Right")
        watch.lap("back to a seen frame", ".*frame 1, native")
        # Each jump lands on calls that have not been read, and takes several drawings.
        jumps = range(200, 600, 10)
        for y in jumps:
            window.click(1264, y)
        window.press("Home")  # Keys wait for the clicks before them.
        watch.lap("a jump of the call list", ".*frame 0, native", len(jumps))
