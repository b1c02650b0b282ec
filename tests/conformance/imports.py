"""Records a game with apitrace, and compares glreel's replay of that file with glretrace's."""

import hashlib
import re
import subprocess
import tempfile
from pathlib import Path

import workloads
from cases import Case, Outcome, Verdict, first_message, run


def _glretrace_checksum(case: Case, trace: Path, display: str) -> tuple[str, str]:
    """A frame, and the MD5 of the RGB bytes of glretrace's snapshot of it."""
    env = workloads.without_display() | {"DISPLAY": display}
    listing = run(case, ["apitrace", "dump", "--calls=frame", str(trace)], env).stdout
    swaps = re.findall(r"^(\d+) ", listing, re.MULTILINE)
    # A game is ended inside its last swap. If its exit handlers release the context, glretrace
    # has no picture of that one.
    for frame, swap in [("last", swaps[-1]), (str(len(swaps) - 2), swaps[-2])]:
        options = ["--snapshot-prefix=-", f"--snapshot={swap}", str(trace)]
        limited = workloads.time_limited([workloads.retracer(case.command), *options], 600)
        picture = subprocess.run(limited, env=env, capture_output=True).stdout
        if header := re.match(rb"P6\n(?:#.*\n)*\d+ \d+\n255\n", picture):
            return frame, hashlib.md5(picture[header.end() :]).hexdigest()
    return "last", "no snapshot"


def import_game(case: Case, display: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        trace, manifest = Path(folder, "game.trace"), Path(folder, "traces.yml")
        with workloads.game_environment(display) as env:
            # apitrace has no frame limit of its own.
            env |= workloads.frame_meter(case.frames, Path(folder, "times"))
            command = workloads.under_apitrace(case.command, trace)
            run(case, [*workloads.offline(), *command], env)
        imported = Path(folder, "game.reel")
        env = workloads.without_display()
        result = run(case, [workloads.GLREEL, "import", str(trace), "-o", str(imported)], env)
        if result.returncode != 0:
            return Outcome(Verdict.FAIL, first_message(result))
        frame, checksum = _glretrace_checksum(case, trace, display)
        expected = f"{{frames: '{frame}', checksum: '{checksum}'}}"
        manifest.write_text(f"traces: {{game.reel: {{native: {expected}}}}}")
        result = run(case, [workloads.GLREEL, "check", str(manifest), "--backend", "native"], env)
        detail = " ".join((result.stdout or result.stderr).split())
        return Outcome(Verdict.PASS if result.returncode == 0 else Verdict.FAIL, detail)
