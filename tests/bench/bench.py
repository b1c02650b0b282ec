"""What the sections of the benchmark share."""

import functools
import re
from dataclasses import dataclass

import measure
import workloads
from measure import Run
from recordings import Recordings
from workloads import GLREEL, Workload


@dataclass
class Bench:
    recordings: Recordings
    only: str  # A regular expression for the names of workloads.
    rounds: int

    def chosen(self, candidates: list[Workload]) -> list[Workload]:
        return [each for each in candidates if re.search(self.only, each.name)]

    @property
    def games(self) -> list[Workload]:
        return self.chosen(workloads.GAMES)

    def side(self, *command: str, **env: str) -> functools.partial[Run]:
        cache = {"MESA_SHADER_CACHE_DIR": str(self.recordings.folder / "shader-cache")}
        shown = {"DISPLAY": self.recordings.display} if command[0] != GLREEL else {}
        everything = workloads.without_display() | cache | shown | {"LP_NUM_THREADS": "2"} | env
        return functools.partial(measure.run, list(command), everything)

    def replay(self, trace: str, backend: str, *options: str, **env: str) -> functools.partial[Run]:
        return self.side(GLREEL, "replay", trace, "--backend", backend, *options, **env)
