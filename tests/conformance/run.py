"""Records piglit cases and games, replays them, and compares the failures with the known ones."""

import argparse
import os
import re
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cases
import imports
import trims
import workloads
from cases import Case, Outcome, Verdict

HERE = Path(__file__).resolve().parent
BACKENDS = ["native", "software"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/conformance", description=__doc__)
    parser.add_argument("--tier", action="append", choices=cases.TIERS, help="default: all")
    parser.add_argument("--backend", action="append", choices=BACKENDS, help="default: both")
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
    return arguments


def surprise(outcome: Outcome, known_cause: str) -> str:
    """Why this outcome fails the run, if it does. A crash is never excused."""
    if outcome.verdict == Verdict.CRASH:
        return "CRASH"
    if outcome.verdict == Verdict.FAIL:
        return "" if known_cause else "NEW FAILURE"
    must_fail = known_cause and not known_cause.startswith("Varies")
    return "NOW PASSES; remove it from the known failures" if must_fail else ""


def print_table(counts: dict[tuple[str, str], Counter[Verdict]]) -> None:
    print(
        f"\n{'back end':<10}{'tier':<10}", *(f"{each.value:>14}" for each in Verdict), "  passing"
    )
    for (backend, tier), count in sorted(counts.items()):
        share = (count[Verdict.PASS] + count[Verdict.REPLAYS]) / count.total()
        print(
            f"{backend:<10}{tier:<10}", *(f"{count[each]:>14}" for each in Verdict), f"{share:9.1%}"
        )


def main() -> None:
    arguments = parse_arguments()
    backends = arguments.backend or BACKENDS
    chosen = [
        case
        for case in cases.all_cases(arguments.cases)
        if case.tier in (arguments.tier or cases.TIERS) and re.search(arguments.only, case.name)
    ]
    if not chosen:
        sys.exit("No case matches.")
    known_file = HERE / ("known-trim-failures.tsv" if arguments.trim else "known-failures.tsv")
    known = {(row["backend"], row["name"]): row["cause"] for row in cases.read_table(known_file)}
    counts: dict[tuple[str, str], Counter[Verdict]] = {}
    surprises = 0

    with workloads.x_server() as display, ThreadPoolExecutor(os.cpu_count()) as pool:

        def try_case(case: Case) -> list[Outcome]:
            if arguments.apitrace:
                return [imports.import_game(case, display)]
            trace = case.trace(arguments.traces.resolve())
            if not (arguments.reuse and trace.exists()):
                if problem := cases.record(case, trace, display):
                    return [Outcome(Verdict.FAIL, problem)] * len(backends)
            if arguments.trim:
                trim = trims.trim_game if case.tier == "games" else trims.trim_before_last_draw
                return trim(case, trace, backends)
            return [cases.replay(case, trace, backend) for backend in backends]

        for case, outcomes in zip(chosen, pool.map(try_case, chosen)):
            for backend, outcome in zip(backends, outcomes):
                counts.setdefault((backend, case.tier), Counter())[outcome.verdict] += 1
                label = surprise(outcome, known.get((backend, case.name), ""))
                surprises += bool(label)
                if label or arguments.verbose:
                    label = label or outcome.verdict.value
                    print(
                        label,
                        backend,
                        case.name,
                        outcome.detail.partition("\n")[0],
                        sep="\t",
                        flush=True,
                    )

    print_table(counts)
    print(f"\n{len(chosen) * len(backends) - surprises} as expected, {surprises} not")
    sys.exit(1 if surprises else 0)


if __name__ == "__main__":
    main()
