"""The cost of recording and the size of traces, against apitrace."""

import functools
import statistics
from pathlib import Path

from bench import Bench
from measure import Run, Table, interleave, seconds
from recordings import CHEAP_CALLS
from workloads import Workload

# The control is the bare program again. What it seems to add is the machine's noise.
RECORDERS = {"bare": "none", "ours": "glreel", "theirs": "apitrace", "control": "none"}


def _record_all_ways(bench: Bench, workload: Workload) -> dict[str, list[Run]]:
    sides = {
        side: functools.partial(bench.recordings.run, workload, recorder)
        for side, recorder in RECORDERS.items()
    }
    sides["bare"]()  # Warms the shader cache and the page cache.
    return interleave(sides, bench.rounds)


def _frame_milliseconds(runs: list[Run]) -> list[float]:
    """Each frame's median over the rounds, so that one hiccup of the machine does not count."""
    return [1000 * statistics.median(times) for times in zip(*(r.frame_seconds for r in runs))]


def recording(bench: Bench) -> None:
    runs = _record_all_ways(bench, CHEAP_CALLS)
    bare, ours, theirs = (seconds(runs[side]) for side in ("bare", "ours", "theirs"))
    table = Table(
        "Recording 8 million cheap calls (s)", "bare", "glreel", "apitrace", "ratio added"
    )
    table.add("wall time", bare, ours, theirs, (ours - bare) / (theirs - bare))

    table = Table(
        "Time added on the game's thread, with shading off (ms; glreel, apitrace, ratio)",
        *["bare frame", "median", "theirs", "ratio", "noise"],
        *["worst", "theirs", "ratio", "noise", "start", "theirs"],
    )
    for game in bench.games:
        runs = _record_all_ways(bench, game)
        bare_frames, *recorded = (_frame_milliseconds(runs[side]) for side in RECORDERS)
        added = [[b - a for a, b in zip(bare_frames, frames)] for frames in recorded]
        usual, their_usual, usual_noise = (statistics.median(each) for each in added)
        worst, their_worst, worst_noise = (max(each) for each in added)
        bare_start, start, their_start, _ = (
            1000 * statistics.median(r.start_seconds for r in runs[side]) for side in RECORDERS
        )
        table.add(
            game.name,
            statistics.median(bare_frames),
            *[usual, their_usual, usual / their_usual, usual_noise],
            *[worst, their_worst, worst / their_worst, worst_noise],
            *[start - bare_start, their_start - bare_start],
        )


def size(bench: Bench) -> None:
    table = Table("Trace size for the same number of frames (MB)", "glreel", "apitrace", "ratio")
    for game in bench.games:
        traces = (bench.recordings.trace(game, each) for each in ("glreel", "apitrace"))
        ours, theirs = (Path(trace).stat().st_size / 1e6 for trace in traces)
        table.add(game.name, ours, theirs, ours / theirs)
    table.add_mean()
