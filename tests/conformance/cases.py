"""Records a piglit case or a game, and judges its replay."""

import csv
import enum
import json
import shlex
import subprocess
import sysconfig
from dataclasses import dataclass
from pathlib import Path

import workloads

PIGLIT = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"), "piglit")
TIERS = ["viewport", "fixed", "shader", "late", "games"]


@dataclass(frozen=True)
class Case:
    tier: str
    name: str
    command: list[str]
    frames: int = 0  # Of a game.

    def trace(self, folder: Path) -> Path:
        stem = "".join(c if c.isalnum() or c in "-_.@" else "_" for c in self.name)
        return folder / self.tier / f"{stem}.reel"


class Verdict(enum.Enum):
    PASS = "pass"
    REPLAYS = "replay only"  # It reads nothing back.
    FAIL = "fail"
    CRASH = "crash or hang"


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    detail: str = ""


def read_table(path: Path) -> list[dict[str, str]]:
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


def all_cases(piglit_list: Path) -> list[Case]:
    cases = []
    for row in read_table(piglit_list):
        program, *arguments = shlex.split(row["command"])
        cases.append(Case(row["tier"], row["name"], [f"bin/{program}", *arguments, "-auto"]))
    games = workloads.GAMES + workloads.GLMARK2
    return cases + [Case("games", game.name, game.command, game.frames) for game in games]


def run(case: Case, command: list[str], env: dict[str, str]) -> subprocess.CompletedProcess[str]:
    is_game = case.tier == "games"
    return subprocess.run(
        workloads.time_limited(command, 600 if is_game else 60),
        env=env,
        cwd=None if is_game else PIGLIT,
        capture_output=True,
        text=True,
        errors="replace",
    )


def first_message(result: subprocess.CompletedProcess[str]) -> str:
    ours = [line for line in result.stderr.splitlines() if line.startswith("glreel: ")]
    # A mismatch is no news once something has been skipped.
    ours.sort(key=lambda line: "mismatch in frame" in line)
    return ours[0].removeprefix("glreel: ") if ours else f"exit status {result.returncode}"


def record(case: Case, trace: Path, display: str) -> str:
    """Returns what went wrong, if anything did."""
    trace.parent.mkdir(parents=True, exist_ok=True)
    trace.unlink(missing_ok=True)
    command = [workloads.GLREEL, "record", "-o", str(trace)]
    with workloads.game_environment(display) as env:
        if case.tier == "games":
            command += ["--max-frames", str(case.frames), "--reference", "all/5"]
            result = run(case, [*workloads.offline(), *command, "--", *case.command], env)
        else:
            env |= {"PIGLIT_SOURCE_DIR": str(PIGLIT), "PIGLIT_PLATFORM": "mixed_glx_egl"}
            result = run(case, [*command, "--reference", "all", "--", *case.command], env)
    if case.tier != "games" and 'PIGLIT: {"result": "pass" }' not in result.stdout:
        problem = "piglit does not pass while it is recorded"
    else:
        problem = "" if result.returncode == 0 else f"recording: {first_message(result)}"
    if problem:
        trace.unlink(missing_ok=True)
    return problem


def replay(case: Case, trace: Path, backend: str) -> Outcome:
    command = [workloads.GLREEL, "replay", str(trace), "--backend", backend, "--verify", "--json"]
    if backend == "software":
        command += ["--tolerance", "8" if case.tier == "games" else "3", "--max-differing", "1"]
    result = run(case, command, workloads.without_display())
    if result.returncode not in (0, 1, 2, 3):
        return Outcome(Verdict.CRASH, f"exit status {result.returncode}")
    if "the back end crashed" in result.stderr:
        return Outcome(Verdict.CRASH, first_message(result))
    if result.returncode == 0:
        worst = json.loads(result.stdout)["worst_differing_percent"]
        return Outcome(Verdict.PASS, f"at worst {worst:.3g}% of pixels differ")
    if result.stdout and case.tier != "games":
        report = json.loads(result.stdout)
        if report["verified"] == 0 and not report["unsupported"]:
            return Outcome(Verdict.REPLAYS)
    return Outcome(Verdict.FAIL, first_message(result))
