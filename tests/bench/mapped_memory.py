"""The cost of recording programs that write through mapped buffers, against apitrace."""

import functools
import statistics
from collections.abc import Callable

import workloads
from bench import Bench
from measure import Run, Table, interleave
from recordings import PROGRAMS
from workloads import Workload

SIZES = (8, 64, 256)


def _ring(way: str, megabytes: int, frames: int = 200) -> Workload:
    return Workload(f"{way}-{megabytes}", f"{PROGRAMS / 'mapped_ring'} {megabytes} {way}", frames)


def _mean_frames(sides: dict[str, Callable[[], Run]], rounds: int) -> list[float]:
    return [
        1000 * statistics.median(statistics.fmean(each.frame_seconds) for each in runs)
        for runs in interleave(sides, rounds).values()
    ]


def _frame_milliseconds(bench: Bench, workload: Workload, trackings: list[str]) -> list[float]:
    """The mean frame: bare, under apitrace, and under glreel with each way of tracking writes."""
    run = functools.partial(bench.recordings.run, workload)
    sides: dict[str, Callable[[], Run]] = {
        "bare": functools.partial(run, "none"),
        "apitrace": functools.partial(run, "apitrace"),
    }
    for each in trackings:
        sides[each] = functools.partial(run, "glreel", GLREEL_WRITE_TRACKING=each)
    sides["bare"]()  # Warms the shader cache.
    return _mean_frames(sides, bench.rounds)


def _added_time(bench: Bench, title: str, candidates: list[Workload], trackings: list[str]) -> None:
    headings = [heading for each in trackings for heading in (each, "ratio")]
    table = Table(f"{title} (ms a frame; then what is added)", "bare", "apitrace", *headings)
    for workload in bench.chosen(candidates):
        bare, *recorded = _frame_milliseconds(bench, workload, trackings)
        theirs, *ours = (each - bare for each in recorded)
        table.add(workload.name, bare, theirs, *(v for each in ours for v in (each, each / theirs)))


def _untouched(bench: Bench) -> None:
    """A second run with no mapping shows the noise."""
    table = Table(
        "A mapping that is left alone (ms a recorded frame)", "none", "again", "on", "off"
    )

    def recorded(way: str, size: int, tracking: str = "on") -> Callable[[], Run]:
        workload = _ring(way, size, 1000)
        return lambda: bench.recordings.run(workload, "glreel", GLREEL_WRITE_TRACKING=tracking)

    for size in SIZES:
        if bench.chosen([_ring("untouched", size)]):
            sides = {
                "none": recorded("unmapped", size),
                "again": recorded("unmapped", size),
                "on": recorded("untouched", size),
                "off": recorded("untouched", size, "off"),
            }
            table.add(f"untouched-{size}", *_mean_frames(sides, bench.rounds))


def mappings(bench: Bench) -> None:
    rings = [_ring(way, size) for way in ("uniforms", "vertices") for size in SIZES]
    _added_time(bench, "Draws that read their own part of a mapping", rings, ["on", "off"])
    _untouched(bench)
    # With no tracking at all, each of these draws compares the whole buffer.
    wide = [_ring(way, size) for way in ("storage", "constant") for size in SIZES]
    _added_time(bench, "Draws that may read all of it", wide, ["on", "pagemap"])
    remapped = [_ring("remapped", 8, 30)]
    _added_time(bench, "A buffer mapped whole for each draw", remapped, ["on", "pagemap", "off"])

    table = Table("A LÖVE game (ms a frame)", "bare", "apitrace", "on", "ratio", "off", "ratio")
    for workload in bench.chosen([workloads.LOVE]):
        bare, theirs, on, off = _frame_milliseconds(bench, workload, ["on", "off"])
        table.add(workload.name, bare, theirs, on, on / bare, off, off / bare)
