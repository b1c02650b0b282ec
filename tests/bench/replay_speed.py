"""The speed and memory of replay, against llvmpipe and glretrace."""

import dataclasses
import functools
from collections.abc import Callable

import workloads
from bench import Bench
from measure import Run, Table, interleave, seconds, twice_at_once
from recordings import CHEAP_CALLS, PROGRAMS

# OpenArena swaps once before it draws, and then shows a loading screen.
FIRST_FRAMES = {"openarena-gl1": [2, 40], "openarena-gl2": [2, 40]}
# apitrace then does the work that we do: it presents nothing, and finishes each frame.
OFF_SCREEN = {
    "WAFFLE_PLATFORM": "surfaceless_egl",
    "LD_PRELOAD": str(PROGRAMS / "libfinish_at_swap.so"),
}


def _software_table(bench: Bench, title: str, traces: dict[str, str]) -> None:
    if not traces:
        return
    table = Table(
        f"Software replay of {title}, against llvmpipe (s; ratios are speed-ups)",
        *["decoding", "llvmpipe", "software", "ratio", "avx2", "avx2 ratio"],
        *["1 thread", "thread ratio", "2 processes ratio"],
    )
    for name, trace in traces.items():
        one_thread = bench.replay(trace, "software", "--threads", "1")
        sides: dict[str, Callable[[], Run]] = {
            "floor": bench.side(str(PROGRAMS / "decode_only"), trace),
            "llvmpipe": bench.replay(trace, "native"),
            "ours": bench.replay(trace, "software", "--threads", "2"),
            "avx2": bench.replay(trace, "software", "--threads", "2", GLREEL_SIMD="avx2"),
            "single": one_thread,
            # What the machine's second core is worth when nothing at all is shared.
            "pair": functools.partial(twice_at_once, one_thread),
        }
        sides["llvmpipe"]()  # Warms its shader cache.
        runs = interleave(sides, bench.rounds)
        floor, theirs, ours, avx2, single, pair = map(seconds, runs.values())
        table.add(
            name,
            *[floor, theirs, ours, theirs / ours, avx2, theirs / avx2],
            *[single, single / ours, 2 * single / pair],
        )
    table.add_mean()


def software(bench: Bench) -> None:
    _software_table(bench, "the games", {g.name: bench.recordings.trace(g) for g in bench.games})


def glmark2(bench: Bench) -> None:
    scenes = bench.chosen(workloads.glmark2(0.3))
    _software_table(bench, "glmark2", {s.name: bench.recordings.whole_run(s) for s in scenes})


def first_frame(bench: Bench) -> None:
    table = Table(
        "Time to the first frame, against llvmpipe with a cold shader cache (s)",
        *["llvmpipe", "software", "speed-up ratio"],
    )
    for game in bench.games:
        for frames in FIRST_FRAMES.get(game.name, [1]):
            trace = bench.recordings.trace(dataclasses.replace(game, frames=frames))
            sides = {
                "theirs": bench.replay(trace, "native", MESA_SHADER_CACHE_DISABLE="true"),
                "ours": bench.replay(trace, "software", "--threads", "2"),
            }
            theirs, ours = map(seconds, interleave(sides, bench.rounds).values())
            table.add(f"{game.name} frame {frames - 1}", theirs, ours, theirs / ours)


def native(bench: Bench) -> None:
    table = Table(
        "Native replay against glretrace -b, and the memory of both back ends",
        *["glreel s", "glretrace s", "time ratio"],
        *["glretrace MB", "native MB", "ratio", "software MB", "ratio"],
    )
    for workload in [CHEAP_CALLS, *bench.games]:
        trace, their_trace = (bench.recordings.trace(workload, r) for r in ("glreel", "apitrace"))
        sides = {
            "ours": bench.replay(trace, "native"),
            "theirs": bench.side("eglretrace", "-b", their_trace, **OFF_SCREEN),
        }
        interleave(sides, 1)
        ours, theirs = interleave(sides, bench.rounds).values()
        sides["software"] = bench.replay(trace, "software", "--threads", "2")
        our_size, their_size, in_software = (
            side(all_memory=True).peak_megabytes for side in sides.values()
        )
        table.add(
            workload.name,
            *[seconds(ours), seconds(theirs), seconds(ours) / seconds(theirs)],
            *[their_size, our_size, our_size / their_size, in_software, in_software / their_size],
        )
