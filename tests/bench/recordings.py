"""Runs a workload bare, under glreel or under apitrace, and keeps the traces."""

import itertools
import time
from pathlib import Path

import measure
import workloads
from workloads import GLREEL, Workload

PROGRAMS = workloads.BUILD / "bench"
CHEAP_CALLS = Workload("cheap-calls", f"{PROGRAMS / 'cheap_calls'} 100000", frames=100)


class Recordings:
    def __init__(self, folder: Path, display: str) -> None:
        self.folder = folder
        self.display = display

    def path(self, workload: Workload, recorder: str) -> Path:
        suffix = "trace" if recorder == "apitrace" else "reel"
        return self.folder / f"{workload.name}-{workload.frames}.{suffix}"

    def trace(self, workload: Workload, recorder: str = "glreel") -> str:
        """Records the workload unless that has been done."""
        if not self.path(workload, recorder).exists():
            self.run(workload, recorder)
        return str(self.path(workload, recorder))

    def whole_run(self, workload: Workload) -> str:
        """Records a program that ends by itself, with shading on, unless that has been done."""
        output = self.folder / f"{workload.name}.reel"
        if not output.exists():
            with workloads.game_environment(self.display) as env:
                measure.run([GLREEL, "record", "-o", str(output), "--", *workload.command], env)
        return str(output)

    def run(self, workload: Workload, recorder: str, **variables: str) -> measure.Run:
        """The recorder is "glreel", "apitrace" or "none"."""
        output = self.path(workload, recorder)
        times = self.folder / "frame-times"
        times.write_text("")
        commands = {
            "none": workload.command,
            "glreel": [GLREEL, "record", "-o", str(output), "--", *workload.command],
            "apitrace": workloads.under_apitrace(workload.command, output),
        }
        if recorder != "none":
            output.unlink(missing_ok=True)
        with workloads.game_environment(self.display) as env:
            env |= workloads.frame_meter(workload.frames, times) | variables
            env["MESA_SHADER_CACHE_DIR"] = str(self.folder / "shader-cache")
            start = time.monotonic()
            run = measure.run([*workloads.offline(), *commands[recorder]], env)
        stamps = [int(line.split()[0]) / 1e9 for line in times.read_text().splitlines()]
        run.start_seconds = stamps[0] - start
        run.frame_seconds = [after - before for before, after in itertools.pairwise(stamps)]
        return run
