"""Records the programs of tests/apps/capture, and compares replays with what they read back."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy

from harness import BUILD, GLREEL, glreel, read_png

APPS = BUILD / "tests" / "apps"
SCENES = APPS / "capture_scenes"
LOADERS = APPS / "capture_loaders"
SHIM = BUILD / "lib" / "libglreel.so"
MAPPED_BUFFERS = APPS / "mapped_buffers"
GPU_QUIRKS = APPS / "libcapture_gpu_quirks.so"
GPU_LIMITS = APPS / "libcapture_gpu_limits.so"


def record(*command, trace="x.reel", options=("--reference", "all"), **run_options):
    return glreel("record", "-o", trace, *options, "--", *command, **run_options)


def without_collector(*command, path="/nowhere"):
    """The command, with a copy of the shim that has no glreel beside it."""
    shim = Path("libglreel.so").resolve()
    if not shim.exists():
        shutil.copy(SHIM, shim)
    return ["env", f"LD_PRELOAD={shim}", f"PATH={path}", "GLREEL_OUTPUT=x.reel", *command]


def saved_frames(folder):
    """The number, scene and path of each frame that a program saved."""
    names = ((path.name.split("."), path) for path in Path(folder).glob("*.ppm"))
    return sorted((int(parts[0]), parts[1], path) for parts, path in names)


def replay(trace, *options):
    """Replays natively with no display. Gives the report and the folder of the snapshots."""
    folder = Path(f"{trace}.snapshots")
    result = glreel(
        *("replay", trace, "--backend", "native", "--json", *options),
        *("--snapshot", "all", "--snapshot-dir", folder),
        env={"DISPLAY": ""},
        status=None,
    )
    assert result.stdout, result.stderr
    return json.loads(result.stdout) | {"status": result.returncode}, folder


def assert_same_frames(frames, snapshots):
    assert frames
    for number, scene, path in frames:
        expected = read_png(path)
        assert (expected != expected[0, 0]).any(), f"{scene} drew nothing"
        replayed = read_png(snapshots / f"frame-{number:06}.png")
        assert replayed.shape == expected.shape, scene
        assert numpy.array_equal(replayed, expected), f"{scene} differs in frame {number}"


def assert_replays(trace="x.reel", folder=".", frames=None, verify=True):
    """The trace has exactly the frames that are saved in `folder`."""
    report, snapshots = replay(trace, *(["--verify"] if verify else []))
    saved = saved_frames(folder)
    assert_same_frames(saved, snapshots)
    assert report["status"] == 0, report
    assert report["frames"] == len(saved) == (frames or len(saved))


def dumped(trace, *options):
    lines = glreel("dump", trace, "--json", *options).stdout.splitlines()
    return [json.loads(line) for line in lines]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


@contextlib.contextmanager
def running(*command, env=None):
    """Starts a command in a process group of its own, which is killed if it is still there."""
    with subprocess.Popen(
        list(map(str, command)),
        env=os.environ | (env or {}),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def recording(scene, env=None):
    return running(GLREEL, "record", "-o", "x.reel", "--", SCENES, scene, env=env)
