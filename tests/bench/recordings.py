"""Runs a workload bare, under glreel or under apitrace, and keeps the traces."""

import itertools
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

    def run(self, workload: Workload, recorder: str) -> measure.Run:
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
            env |= {
                "LD_PRELOAD": str(PROGRAMS / "libframe_meter.so"),
                "METER_FRAMES": str(workload.frames),
                "METER_OUTPUT": str(times),
                # llvmpipe then shades nothing, which leaves a core free, as a GPU would.
                "LP_NO_RAST": "1",
                "MESA_SHADER_CACHE_DIR": str(self.folder / "shader-cache"),
            }
            run = measure.run([*workloads.offline(), *commands[recorder]], env)
        stamps = [int(line.split()[0]) / 1e9 for line in times.read_text().splitlines()]
        run.frame_seconds = [end - start for start, end in itertools.pairwise(stamps)]
        return run
