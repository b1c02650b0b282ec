"""Records piglit cases and games, replays them, and compares the failures with the known ones."""

import argparse
import os
import re
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cases
import drivers
import imports
import trims
import workloads
from cases import Case, Outcome, Verdict
from expectations import KnownDifferences, KnownFailures

HERE = Path(__file__).resolve().parent
BACKENDS = ["native", "software"]
DEFAULT_DRIVER = "llvmpipe"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/conformance", description=__doc__)
    parser.add_argument("--tier", action="append", choices=cases.TIERS, help="default: all")
    parser.add_argument("--backend", action="append", choices=BACKENDS, help="default: both")
    parser.add_argument("--record-on", choices=drivers.NAMES, default=DEFAULT_DRIVER)
    parser.add_argument(
        "--replay-on",
        action="append",
        choices=drivers.NAMES,
        help="the native back end's driver; default: the one that recorded",
    )
    parser.add_argument("--only", metavar="REGEX", default="", help="cases whose name matches")
    parser.add_argument("--cases", metavar="TSV", type=Path, default=HERE / "piglit-cases.tsv")
    parser.add_argument("--traces", metavar="DIR", type=Path, default=workloads.BUILD / "traces")
    parser.add_argument("--reuse", action="store_true", help="record only what is not in --traces")
    parser.add_argument("--trim", action="store_true", help="judge trims, in place of replays")
    parser.add_argument("--apitrace", action="store_true", help="judge imports of the games")
    parser.add_argument("--verbose", action="store_true", help="list every result")
    arguments = parser.parse_args()
    if arguments.apitrace:
        arguments.tier, arguments.backend = ["games"], ["native"]
    names_drivers = arguments.replay_on or arguments.record_on != DEFAULT_DRIVER
    if names_drivers and (arguments.trim or arguments.apitrace):
        parser.error("--trim and --apitrace use Debian's llvmpipe only")
    return arguments


def print_table(counts: dict[tuple[str, str], Counter[Verdict]]) -> None:
    print(f"\n{'replay on':<10}{'tier':<10}", *(f"{each.value:>14}" for each in Verdict))
    for (replayer, tier), count in sorted(counts.items()):
        print(f"{replayer:<10}{tier:<10}", *(f"{count[each]:>14}" for each in Verdict))


def backend_of(replayer: str) -> str:
    return "software" if replayer == "software" else "native"


def main() -> None:
    arguments = parse_arguments()
    recorder = arguments.record_on
    backends = arguments.backend or BACKENDS
    replayers = (arguments.replay_on or [recorder]) if "native" in backends else []
    replayers += ["software"] if "software" in backends else []
    chosen = [
        case
        for case in cases.all_cases(arguments.cases)
        if case.tier in (arguments.tier or cases.TIERS) and re.search(arguments.only, case.name)
    ]
    if not chosen:
        sys.exit("No case matches.")
    failures = KnownFailures("known-trim-failures.tsv" if arguments.trim else "known-failures.tsv")
    differences = KnownDifferences()
    counts: dict[tuple[str, str], Counter[Verdict]] = {}
    surprises = 0

    def surprise(case: Case, replayer: str, outcome: Outcome) -> str:
        if recorder == DEFAULT_DRIVER and replayer in (recorder, "software"):
            return failures.surprise(backend_of(replayer), case.name, outcome)
        return differences.surprise(recorder, replayer, case.name, outcome)

    with workloads.x_server() as display, ThreadPoolExecutor(os.cpu_count()) as pool:

        def try_case(case: Case) -> list[Outcome]:
            if arguments.apitrace:
                return [imports.import_game(case, display)]
            trace = case.trace(arguments.traces.resolve() / recorder)
            if not (arguments.reuse and trace.exists()):
                recorded = cases.record(case, trace, display, recorder)
                if recorded.verdict != Verdict.PASS:
                    return [recorded] * len(replayers)
            if arguments.trim:
                trim = trims.trim_before_last_draw if case.is_piglit else trims.trim_game
                return trim(case, trace, [backend_of(each) for each in replayers])
            return [cases.replay(case, trace, recorder, each) for each in replayers]

        for case, outcomes in zip(chosen, pool.map(try_case, chosen)):
            for replayer, outcome in zip(replayers, outcomes):
                counts.setdefault((replayer, case.tier), Counter())[outcome.verdict] += 1
                label = surprise(case, replayer, outcome)
                surprises += bool(label)
                if label or arguments.verbose:
                    detail = outcome.detail.partition("\n")[0]
                    label = label or outcome.verdict.value
                    print(label, replayer, case.name, detail, sep="\t", flush=True)

    print_table(counts)
    print(f"\n{len(chosen) * len(replayers) - surprises} as expected, {surprises} not")
    sys.exit(1 if surprises else 0)


if __name__ == "__main__":
    main()
