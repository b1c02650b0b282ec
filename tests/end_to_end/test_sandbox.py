"""Which of glreel's processes the kernel holds in the sandbox."""

import os
from pathlib import Path

import pytest

from harness import GLREEL
from recordings import running, wait_until


def status_of(process):
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return dict(line.split(":\t", 1) for line in lines if ":\t" in line)


def holders(trace, parent):
    """The children of a process that have the trace open."""
    found = []
    for child in Path(f"/proc/{parent}/task/{parent}/children").read_text().split():
        try:
            if any(os.readlink(each) == str(trace) for each in Path(f"/proc/{child}/fd").iterdir()):
                found.append(child)
        except FileNotFoundError:
            pass
    return found


@pytest.mark.parametrize(
    "options, env, added",
    [
        (["--backend", "software"], {}, 1),
        (["--backend", "software", "--no-sandbox"], {}, 0),
        (["--backend", "software"], {"GLREEL_NO_SANDBOX": "1"}, 0),
        (["--backend", "native"], {}, 0),
    ],
)
def test_a_software_worker_has_its_filter_before_it_has_the_trace(boxes, options, env, added):
    trace = boxes()
    with running(GLREEL, "replay", trace, "--loop", 10**9, *options, env=env) as replay:
        workers = []
        wait_until(lambda: workers.extend(holders(trace, replay.pid)) or workers)
        # A container may have filters of its own.
        before = int(status_of(replay.pid)["Seccomp_filters"])
        assert int(status_of(workers[0])["Seccomp_filters"]) == before + added
