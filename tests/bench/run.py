"""Measures glreel beside llvmpipe and apitrace, and prints medians and ratios."""

import argparse
import dataclasses
import functools
import re
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import measure
import workloads
from inspector import measure_inspector
from measure import Run, Table, interleave, megabytes, seconds
from recordings import CHEAP_CALLS, PROGRAMS, Recordings
from workloads import GLREEL, Workload

RECORDERS = ["none", "glreel", "apitrace"]
TRIMMED_FRAMES = {"neverball": 40, "supertux": 80, "openarena-gl1": 100}


class Bench:
    def __init__(self, recordings: Recordings, games: list[Workload], rounds: int) -> None:
        self.recordings = recordings
        self.games = games
        self.rounds = rounds

    def side(self, *command: str, **env: str) -> Callable[[], Run]:
        cache = {"MESA_SHADER_CACHE_DIR": str(self.recordings.folder / "shader-cache")}
        shown = {"DISPLAY": self.recordings.display} if command[0] != GLREEL else {}
        everything = workloads.without_display() | cache | shown | {"LP_NUM_THREADS": "2"} | env
        return functools.partial(measure.run, list(command), everything)

    def replay(self, trace: str, backend: str, *options: str, **env: str) -> Callable[[], Run]:
        return self.side(GLREEL, "replay", trace, "--backend", backend, *options, **env)

    def record_all_ways(self, workload: Workload) -> dict[str, list[Run]]:
        sides = {each: functools.partial(self.recordings.run, workload, each) for each in RECORDERS}
        sides["none"]()  # Warms the shader cache and the page cache.
        return interleave(sides, self.rounds)

    def recording(self) -> None:
        """Recording cost and trace size, against apitrace."""
        runs = self.record_all_ways(CHEAP_CALLS)
        bare, ours, theirs = (seconds(runs[each]) for each in RECORDERS)
        table = Table(
            "Recording 8 million cheap calls (s)", "bare", "glreel", "apitrace", "ratio added"
        )
        table.add("wall time", bare, ours, theirs, (ours - bare) / (theirs - bare))

        headings = [
            "bare ms",
            "glreel +ms",
            "apitrace +ms",
            "ratio",
            "worst +ms",
            "theirs",
            "ratio",
        ]
        table = Table("Time of a frame on the game's thread, with shading off", *headings)
        for game in self.games:
            runs = self.record_all_ways(game)
            # Each frame's median over the rounds, so that one hiccup of the machine does not count.
            bare_frames, *recorded = (
                [
                    1000 * statistics.median(times)
                    for times in zip(*(r.frame_seconds for r in runs[each]))
                ]
                for each in RECORDERS
            )
            added = [[b - a for a, b in zip(bare_frames, frames)] for frames in recorded]
            mean, their_mean = (statistics.median(each) for each in added)
            worst, their_worst = (max(each) for each in added)
            table.add(
                game.name,
                statistics.median(bare_frames),
                mean,
                their_mean,
                mean / their_mean,
                worst,
                their_worst,
                worst / their_worst,
            )

    def size(self) -> None:
        table = Table(
            "Trace size for the same number of frames (MB)", "glreel", "apitrace", "ratio"
        )
        for game in self.games:
            traces = (self.recordings.trace(game, each) for each in ("glreel", "apitrace"))
            ours, theirs = (Path(trace).stat().st_size / 1e6 for trace in traces)
            table.add(game.name, ours, theirs, ours / theirs)
        table.add_mean()

    def software(self) -> None:
        table = Table(
            "Software replay against the same trace on llvmpipe (s; ratios are speed-ups)",
            *["decoding", "llvmpipe", "software", "ratio", "avx2", "avx2 ratio"],
            *["1 thread", "thread ratio"],
        )
        for game in self.games:
            trace = self.recordings.trace(game)
            sides = {
                "floor": self.side(str(PROGRAMS / "decode_only"), trace),
                "llvmpipe": self.replay(trace, "native"),
                "ours": self.replay(trace, "software", "--threads", "2"),
                "avx2": self.replay(trace, "software", "--threads", "2", GLREEL_SIMD="avx2"),
                "single": self.replay(trace, "software", "--threads", "1"),
            }
            sides["llvmpipe"]()  # Warms its shader cache.
            floor, theirs, ours, avx2, single = map(
                seconds, interleave(sides, self.rounds).values()
            )
            table.add(
                game.name,
                floor,
                theirs,
                ours,
                theirs / ours,
                avx2,
                theirs / avx2,
                single,
                single / ours,
            )
        table.add_mean()

    def native(self) -> None:
        table = Table(
            "Native replay against glretrace -b",
            *["glreel s", "glretrace s", "time ratio", "glreel MB", "glretrace MB", "memory ratio"],
        )
        for workload in [CHEAP_CALLS, *self.games]:
            their_trace = self.recordings.trace(workload, "apitrace")
            sides = {
                "ours": self.replay(self.recordings.trace(workload), "native"),
                "theirs": self.side(workloads.retracer(workload.command), "-b", their_trace),
            }
            interleave(sides, 1)
            ours, theirs = interleave(sides, self.rounds).values()
            times = seconds(ours), seconds(theirs)
            memory = megabytes(ours), megabytes(theirs)
            table.add(workload.name, *times, times[0] / times[1], *memory, memory[0] / memory[1])

    def first_frame(self) -> None:
        table = Table(
            "Time to the first frame, against llvmpipe with a cold shader cache (s)",
            *["llvmpipe", "software", "speed-up ratio"],
        )
        for game in self.games:
            trace = self.recordings.trace(dataclasses.replace(game, frames=1))
            sides = {
                "theirs": self.replay(trace, "native", MESA_SHADER_CACHE_DISABLE="true"),
                "ours": self.replay(trace, "software", "--threads", "2"),
            }
            theirs, ours = map(seconds, interleave(sides, self.rounds).values())
            table.add(game.name, theirs, ours, theirs / ours)

    def trim(self) -> None:
        """Both tools trim apitrace's recording, so that the scene is the same."""
        table = Table(
            "One-frame trims against gltrim's, and their replay against that of frame 199's",
            *["frame", "glreel MB", "gltrim MB", "ratio", "replay s", "frame 199 s"],
        )
        folder = self.recordings.folder
        for game in (game for game in self.games if game.name in TRIMMED_FRAMES):
            trace, frame = self.recordings.trace(game, "apitrace"), TRIMMED_FRAMES[game.name]
            early, late, theirs = (str(folder / f"trim-{n}") for n in ("early", "late", "gltrim"))
            self.side("gltrim", f"--frames={frame}", f"--output={theirs}", trace)()
            self.side(GLREEL, "trim", trace, "--frames", str(frame), "-o", early)()
            self.side(GLREEL, "trim", self.recordings.trace(game), "--frames", "last", "-o", late)()
            size, their_size = (Path(each).stat().st_size / 1e6 for each in (early, theirs))
            sides = {each: self.replay(each, "software") for each in (early, late)}
            times = map(seconds, interleave(sides, self.rounds).values())
            table.add(game.name, frame, size, their_size, size / their_size, *times)

    def length(self) -> None:
        table = Table("A trace ten times as long", "short", "long", "ratio")
        for workload in [CHEAP_CALLS, *(game for game in self.games if game.name == "neverball")]:
            longer = dataclasses.replace(workload, frames=10 * workload.frames)
            traces = [self.recordings.trace(each) for each in (workload, longer)]
            commands: dict[str, list[str]] = {
                "info": [],
                "dump": ["--frames", "last"],
                "replay": ["--backend", "native"],
            }
            for name, options in commands.items():
                sides = {t: self.side(GLREEL, name, t, *options, LP_NO_RAST="1") for t in traces}
                is_memory = name == "replay"
                runs = interleave(sides, 1 if is_memory else self.rounds).values()
                short, long = (megabytes(r) if is_memory else 1000 * seconds(r) for r in runs)
                unit = "MB" if is_memory else "ms"
                table.add(f"{workload.name} {name} {unit}", short, long, long / short)


SECTIONS: dict[str, Callable[[Bench], None]] = {
    "recording": Bench.recording,
    "size": Bench.size,
    "software": Bench.software,
    "first-frame": Bench.first_frame,
    "native": Bench.native,
    "inspector": lambda bench: measure_inspector(bench.recordings.folder, bench.recordings.display),
    "trim": Bench.trim,
    "length": Bench.length,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--section", action="append", choices=SECTIONS, help="default: all")
    parser.add_argument("--only", metavar="REGEX", default="", help="games whose name matches")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each side (default: 3)")
    parser.add_argument("--traces", metavar="DIR", type=Path, help="keep and reuse traces here")
    arguments = parser.parse_args()
    games = [game for game in workloads.GAMES if re.search(arguments.only, game.name)]
    with workloads.x_server() as display, tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.traces or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(Recordings(folder, display), games, arguments.rounds)
        for name in arguments.section or SECTIONS:
            SECTIONS[name](bench)


if __name__ == "__main__":
    main()
