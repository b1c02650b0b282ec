"""Trimming a long trace, reading one, and seeking in one."""

import dataclasses
import statistics
import subprocess
from pathlib import Path

from bench import Bench
from measure import Table, interleave, megabytes, seconds
from recordings import CHEAP_CALLS, PROGRAMS
from workloads import GLREEL, time_limited, without_display

TRIMMED_FRAMES = {"neverball": 40, "supertux": 80, "openarena-gl1": 100}


def trim(bench: Bench) -> None:
    """Both tools trim apitrace's recording, so that the scene is the same."""
    table = Table(
        "One-frame trims against gltrim's, and their replay against that of frame 199's",
        *["frame", "glreel MB", "gltrim MB", "ratio", "replay s", "frame 199 s"],
    )
    folder = bench.recordings.folder
    for game in (game for game in bench.games if game.name in TRIMMED_FRAMES):
        trace, frame = bench.recordings.trace(game, "apitrace"), TRIMMED_FRAMES[game.name]
        early, late, theirs = (str(folder / f"trim-{n}") for n in ("early", "late", "gltrim"))
        bench.side("gltrim", f"--frames={frame}", f"--output={theirs}", trace)()
        bench.side(GLREEL, "trim", trace, "--frames", str(frame), "-o", early)()
        bench.side(GLREEL, "trim", bench.recordings.trace(game), "--frames", "last", "-o", late)()
        size, their_size = (Path(each).stat().st_size / 1e6 for each in (early, theirs))
        sides = {each: bench.replay(each, "software") for each in (early, late)}
        times = map(seconds, interleave(sides, bench.rounds).values())
        table.add(game.name, frame, size, their_size, size / their_size, *times)


def length(bench: Bench) -> None:
    table = Table("A trace ten times as long", "short", "long", "ratio")
    for workload in [CHEAP_CALLS, *(game for game in bench.games if game.name == "neverball")]:
        longer = dataclasses.replace(workload, frames=10 * workload.frames)
        traces = [bench.recordings.trace(each) for each in (workload, longer)]
        commands: dict[str, list[str]] = {
            "info": [],
            "dump": ["--frames", "last"],
            "replay": ["--backend", "native"],
        }
        for name, options in commands.items():
            sides = {t: bench.side(GLREEL, name, t, *options, LP_NO_RAST="1") for t in traces}
            is_memory = name == "replay"
            runs = interleave(sides, 1 if is_memory else bench.rounds).values()
            short, long = (megabytes(r) if is_memory else 1000 * seconds(r) for r in runs)
            unit = "MB" if is_memory else "ms"
            table.add(f"{workload.name} {name} {unit}", short, long, long / short)


def seeking(bench: Bench) -> None:
    table = Table(
        "Questions about random draws of 2,000 frames, after one pass",
        *["replay s", "pass s", "median ms", "worst ms", "replay / worst"],
        *["frame ms", "second ms", "after 1 s, ms"],
    )
    for game in (game for game in bench.games if game.name.startswith("openarena")):
        long = dataclasses.replace(game, frames=2000)
        for backend in ("software", "native"):
            command = [str(PROGRAMS / "seek_times"), GLREEL, bench.recordings.trace(long), backend]
            output = subprocess.check_output(time_limited(command, 1200), env=without_display())
            times: dict[str, list[float]] = {}
            for kind, taken in map(str.split, output.decode().splitlines()):
                times.setdefault(kind, []).append(float(taken))
            replay, worst = times["replay"][0], max(times["first"])
            median = {kind: 1000 * statistics.median(each) for kind, each in times.items()}
            table.add(
                f"{game.name} {backend}",
                *[replay, times["pass"][0], median["first"], 1000 * worst, replay / worst],
                *[1000 * replay / long.frames, median["second"], median["paused"]],
            )
