"""The cost of recording and the size of traces, against apitrace."""

import functools
import statistics
from pathlib import Path

from bench import Bench
from measure import Run, Table, interleave, seconds
from recordings import CHEAP_CALLS
from workloads import Workload

RECORDERS = ["none", "glreel", "apitrace"]


def _record_all_ways(bench: Bench, workload: Workload) -> dict[str, list[Run]]:
    sides = {each: functools.partial(bench.recordings.run, workload, each) for each in RECORDERS}
    sides["none"]()  # Warms the shader cache and the page cache.
    return interleave(sides, bench.rounds)


def _frame_milliseconds(runs: list[Run]) -> list[float]:
    """Each frame's median over the rounds, so that one hiccup of the machine does not count."""
    return [1000 * statistics.median(times) for times in zip(*(r.frame_seconds for r in runs))]


def recording(bench: Bench) -> None:
    runs = _record_all_ways(bench, CHEAP_CALLS)
    bare, ours, theirs = (seconds(runs[each]) for each in RECORDERS)
    table = Table(
        "Recording 8 million cheap calls (s)", "bare", "glreel", "apitrace", "ratio added"
    )
    table.add("wall time", bare, ours, theirs, (ours - bare) / (theirs - bare))

    table = Table(
        "Time added on the game's thread, with shading off (ms; glreel, apitrace, ratio)",
        *["bare frame", "median", "theirs", "ratio", "worst", "theirs", "ratio", "start", "theirs"],
    )
    for game in bench.games:
        runs = _record_all_ways(bench, game)
        bare_frames, *recorded = (_frame_milliseconds(runs[each]) for each in RECORDERS)
        added = [[b - a for a, b in zip(bare_frames, frames)] for frames in recorded]
        usual, their_usual = (statistics.median(each) for each in added)
        worst, their_worst = (max(each) for each in added)
        bare_start, *starts = (
            1000 * statistics.median(r.start_seconds for r in runs[each]) for each in RECORDERS
        )
        table.add(
            game.name,
            statistics.median(bare_frames),
            *[usual, their_usual, usual / their_usual],
            *[worst, their_worst, worst / their_worst],
            *[start - bare_start for start in starts],
        )


def size(bench: Bench) -> None:
    table = Table("Trace size for the same number of frames (MB)", "glreel", "apitrace", "ratio")
    for game in bench.games:
        traces = (bench.recordings.trace(game, each) for each in ("glreel", "apitrace"))
        ours, theirs = (Path(trace).stat().st_size / 1e6 for trace in traces)
        table.add(game.name, ours, theirs, ours / theirs)
    table.add_mean()
