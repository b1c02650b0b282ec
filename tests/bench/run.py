"""Measures glreel beside llvmpipe and apitrace, and prints medians and ratios."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import long_traces
import mapped_memory
import record_cost
import replay_speed
import workloads
from bench import Bench
from inspector import measure_inspector
from recordings import Recordings

SECTIONS: dict[str, Callable[[Bench], None]] = {
    "recording": record_cost.recording,
    "mappings": mapped_memory.mappings,
    "size": record_cost.size,
    "software": replay_speed.software,
    "glmark2": replay_speed.glmark2,
    "first-frame": replay_speed.first_frame,
    "native": replay_speed.native,
    "inspector": lambda bench: measure_inspector(bench.recordings.folder, bench.recordings.display),
    "trim": long_traces.trim,
    "length": long_traces.length,
    "seeking": long_traces.seeking,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--section", action="append", choices=SECTIONS, help="default: all")
    parser.add_argument("--only", metavar="REGEX", default="", help="programs whose name matches")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each side (default: 5)")
    parser.add_argument("--traces", metavar="DIR", type=Path, help="keep and reuse traces here")
    arguments = parser.parse_args()
    with workloads.x_server() as display, tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.traces or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(Recordings(folder, display), arguments.only, arguments.rounds)
        for name in arguments.section or SECTIONS:
            SECTIONS[name](bench)


if __name__ == "__main__":
    main()
