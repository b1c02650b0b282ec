"""Records a game with apitrace, and compares glreel's replay of that file with glretrace's."""

import hashlib
import re
import subprocess
import tempfile
from pathlib import Path

import workloads
from cases import Case, Outcome, Verdict, first_message, run


def _glretrace_checksum(case: Case, trace: Path, display: str) -> str:
    """The MD5 of the RGB bytes of its snapshot of the last frame."""
    env = workloads.without_display() | {"DISPLAY": display}
    swaps = run(case, ["apitrace", "dump", "--calls=frame", str(trace)], env).stdout
    last = re.findall(r"^(\d+) ", swaps, re.MULTILINE)[-1]
    options = ["--snapshot-prefix=-", f"--snapshot={last}", str(trace)]
    limited = workloads.time_limited([workloads.retracer(case.command), *options], 600)
    picture = subprocess.run(limited, env=env, capture_output=True).stdout
    header = re.match(rb"P6\n(?:#.*\n)*\d+ \d+\n255\n", picture)
    return hashlib.md5(picture[header.end() :]).hexdigest() if header else "no snapshot"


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
        checksum = _glretrace_checksum(case, trace, display)
        manifest.write_text(f"traces: {{game.reel: {{native: {{checksum: '{checksum}'}}}}}}")
        result = run(case, [workloads.GLREEL, "check", str(manifest), "--backend", "native"], env)
        detail = " ".join((result.stdout or result.stderr).split())
        return Outcome(Verdict.PASS if result.returncode == 0 else Verdict.FAIL, detail)
