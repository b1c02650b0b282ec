"""Trims the trace of a case, and judges the result."""

import tempfile
from pathlib import Path

import workloads
from cases import Case, Outcome, Verdict, first_message, run

RUN_LENGTH = 30


def _trim(case: Case, trace: Path, frames: str, output: Path, backend: str) -> Outcome:
    command = [workloads.GLREEL, "trim", str(trace), "--frames", frames, "-o", str(output)]
    result = run(
        case, [*command, "--backend", backend, "--level", "3"], workloads.without_display()
    )
    # With status 3, the back end lacks something in both the trace and its trim.
    if result.returncode in (0, 3):
        return Outcome(Verdict.PASS, result.stderr)
    crashed = result.returncode != 1 or "crashed" in result.stderr
    return Outcome(Verdict.CRASH if crashed else Verdict.FAIL, first_message(result))


def _pictures(case: Case, trace: Path, frames: str, backend: str) -> list[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        command = [workloads.GLREEL, "replay", str(trace), "--backend", backend]
        command += ["--snapshot", frames, "--snapshot-dir", folder]
        run(case, command, workloads.without_display())
        return [path.read_bytes() for path in sorted(Path(folder).iterdir())]


def trim_game(case: Case, trace: Path, backends: list[str]) -> list[Outcome]:
    """The last frame, and the run of frames up to it. One trim must do for all back ends, unless
    it says that it holds what one of them drew."""
    spans = {"last": 1}
    if case.frames > 1:
        spans[f"{max(case.frames - RUN_LENGTH, 1)}-"] = min(RUN_LENGTH, case.frames - 1)
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        made: dict[str, Outcome] = {}
        for backend in backends:
            outcome = Outcome(Verdict.PASS)
            expected = _pictures(case, trace, list(spans)[-1], backend)
            for frames in spans:
                output = Path(folder, f"{frames}.reel")
                if frames not in made or "earlier frames drew" in made[frames].detail:
                    made[frames] = _trim(case, trace, frames, output, backend)
                    outcome = outcome if made[frames].verdict == Verdict.PASS else made[frames]
                pictures = _pictures(case, output, "all", backend) if output.exists() else []
                if outcome.verdict == Verdict.PASS and (
                    not pictures or pictures != expected[-spans[frames] :]
                ):
                    outcome = Outcome(Verdict.FAIL, f"the trim of frames {frames} differs")
            outcomes.append(outcome)
    return outcomes


def trim_before_last_draw(case: Case, trace: Path, backends: list[str]) -> list[Outcome]:
    with tempfile.TemporaryDirectory() as folder:
        split = Path(folder, "split.reel")
        command = [str(workloads.BUILD / "bench" / "split_frame"), str(trace), str(split)]
        result = run(case, command, workloads.without_display())
        if result.returncode == 2:
            return [Outcome(Verdict.REPLAYS)] * len(backends)
        frames = f"{result.stdout.strip()}-"
        return [_trim(case, split, frames, Path(folder, "trim.reel"), each) for each in backends]
