"""Records a piglit case or a game, and judges its replay."""

import csv
import enum
import json
import re
import shlex
import subprocess
import sysconfig
import tempfile
from dataclasses import dataclass
from pathlib import Path

import drivers
import workloads

PIGLIT = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"), "piglit")
TIERS = ["viewport", "fixed", "shader", "late", "games", "modern"]


@dataclass(frozen=True)
class Case:
    tier: str
    name: str
    command: list[str]
    frames: int = 0  # Of a program that is not piglit's.

    @property
    def is_piglit(self) -> bool:
        return self.frames == 0

    @property
    def is_gles(self) -> bool:
        return re.search("gles|^es2|-es2", self.command[0]) is not None

    def trace(self, folder: Path) -> Path:
        stem = "".join(c if c.isalnum() or c in "-_.@" else "_" for c in self.name)
        return folder / self.tier / f"{stem}.reel"


class Verdict(enum.Enum):
    PASS = "pass"
    REPLAYS = "not compared"  # It reads nothing back.
    NAMED = "named"  # With exit status 3.
    FAIL = "differs"
    CRASH = "crash or hang"
    NOT_RUN = "not run"  # The recording driver cannot run it.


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
    programs = {"games": workloads.GAMES + workloads.GLMARK2, "modern": workloads.MODERN}
    for tier, members in programs.items():
        cases += [Case(tier, each.name, each.command, each.frames) for each in members]
    return cases


def run(case: Case, command: list[str], env: dict[str, str]) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(
            workloads.time_limited(command, 60 if case.is_piglit else 600),
            env=env,
            cwd=PIGLIT if case.is_piglit else folder,
            capture_output=True,
            text=True,
            errors="replace",
        )


def first_message(result: subprocess.CompletedProcess[str]) -> str:
    ours = [line for line in result.stderr.splitlines() if line.startswith("glreel: ")]
    # A mismatch is no news once something has been skipped.
    ours.sort(key=lambda line: (" skipped " not in line, "mismatch in frame" not in line))
    return ours[0].removeprefix("glreel: ") if ours else f"exit status {result.returncode}"


def _piglit_passes(result: subprocess.CompletedProcess[str]) -> bool:
    return 'PIGLIT: {"result": "pass" }' in result.stdout


def record(case: Case, trace: Path, display: str, driver: str) -> Outcome:
    trace.parent.mkdir(parents=True, exist_ok=True)
    trace.unlink(missing_ok=True)
    # conda-forge builds Mesa without GLES.
    if driver == ("mesa26" if case.is_gles else "angle"):
        return Outcome(Verdict.NOT_RUN)
    command = [workloads.GLREEL, "record", "-o", str(trace)]
    with workloads.game_environment(display) as env:
        env |= drivers.variables(driver)
        if case.is_piglit:
            env |= {"PIGLIT_SOURCE_DIR": str(PIGLIT), "PIGLIT_PLATFORM": "mixed_glx_egl"}
            result = run(case, [*command, "--reference", "all", "--", *case.command], env)
            if not _piglit_passes(result):
                trace.unlink(missing_ok=True)
                if not _piglit_passes(run(case, case.command, env)):
                    return Outcome(Verdict.NOT_RUN)
                return Outcome(Verdict.FAIL, "piglit does not pass while it is recorded")
        else:
            # softpipe takes seconds for a frame.
            frames = min(case.frames, 6) if driver == "softpipe" else case.frames
            command += ["--reference", "all/5" if frames > 1 else "all"]
            command += ["--max-frames", str(frames)] if frames > 1 else []
            result = run(case, [*workloads.offline(), *command, "--", *case.command], env)
    if result.returncode == 0:
        return Outcome(Verdict.PASS)
    trace.unlink(missing_ok=True)
    return Outcome(Verdict.FAIL, f"recording: {first_message(result)}")


def replay(case: Case, trace: Path, recorder: str, replayer: str) -> Outcome:
    """`replayer` is a driver or "software". On the driver that recorded, it must be exact."""
    command = [workloads.GLREEL, "replay", str(trace), "--verify", "--json"]
    command += ["--backend", "software" if replayer == "software" else "native"]
    if replayer != recorder:
        command += ["--tolerance", "3" if case.is_piglit else "8", "--max-differing", "1"]
    if replayer == "softpipe" and not case.is_piglit:
        command += ["--until", "5"]
    env = {} if replayer == "software" else drivers.variables(replayer)
    result = run(case, command, workloads.without_display() | env)
    if result.returncode not in (0, 1, 2, 3):
        return Outcome(Verdict.CRASH, f"exit status {result.returncode}")
    if "the back end crashed" in result.stderr:
        return Outcome(Verdict.CRASH, first_message(result))
    if result.returncode == 0:
        worst = json.loads(result.stdout)["worst_differing_percent"]
        return Outcome(Verdict.PASS, f"at worst {worst:.3g}% of pixels differ")
    if result.stdout:
        report = json.loads(result.stdout)
        if report["unsupported"]:
            return Outcome(Verdict.NAMED, first_message(result))
        if report["verified"] == 0 and case.is_piglit:
            return Outcome(Verdict.REPLAYS)
    return Outcome(Verdict.FAIL, first_message(result))
