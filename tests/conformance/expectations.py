"""Which outcomes fail a run."""

import re
from pathlib import Path

from cases import Outcome, Verdict, read_table

HERE = Path(__file__).resolve().parent


class KnownFailures:
    """For what Debian's llvmpipe recorded, on itself and in software: the list is exact."""

    def __init__(self, file_name: str) -> None:
        rows = read_table(HERE / file_name)
        self._causes = {(row["backend"], row["name"]): row["cause"] for row in rows}

    def surprise(self, backend: str, name: str, outcome: Outcome) -> str:
        cause = self._causes.get((backend, name), "")
        if outcome.verdict == Verdict.CRASH:
            return "CRASH"
        if outcome.verdict in (Verdict.FAIL, Verdict.NAMED, Verdict.NOT_RUN):
            return "" if cause else "NEW FAILURE"
        must_fail = cause and not cause.startswith("Varies")
        return "NOW PASSES; remove it from the known failures" if must_fail else ""


class KnownDifferences:
    """For any other pair of drivers: a case may be named, and may differ only if it is listed."""

    def __init__(self) -> None:
        self._rows = read_table(HERE / "known-differences.tsv")

    def surprise(self, recorder: str, replayer: str, name: str, outcome: Outcome) -> str:
        if outcome.verdict not in (Verdict.FAIL, Verdict.CRASH):
            return ""
        is_listed = any(
            re.fullmatch(row["name"], name) and {recorder, replayer} & set(row["drivers"].split())
            for row in self._rows
        )
        if is_listed:
            return ""
        return "CRASH" if outcome.verdict == Verdict.CRASH else "NEW DIFFERENCE"
