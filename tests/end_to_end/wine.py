"""Runs tests/apps/windows under Wine, for either word size."""

import contextlib
import os
import shutil
import signal
from pathlib import Path

from harness import BUILD, GLREEL, glreel, glreel_json, run
from recordings import assert_replays, record, running, saved_frames


@contextlib.contextmanager
def wine_environment(prefix, display):
    """A new prefix. An idle program keeps Wine's services up, which would otherwise start again
    for each test and hold its output open."""
    env = {"DISPLAY": display, "WINEPREFIX": str(prefix), "WINEDEBUG": "-all"}
    try:
        setup = env | {"WINEDLLOVERRIDES": "mscoree,mshtml="}
        run("sh", "-c", "wine wineboot --init >/dev/null 2>&1", env=setup)
        with running("wine", "cmd", env=env) as idle:
            idle.stdout.readline()
            yield env
    finally:
        run("wineserver", "-k", env=env, status=None)


def dll_of(bits):
    return BUILD / "lib" / "glreel" / f"win{bits}" / "opengl32.dll"


def install_game(bits, folder="a gäme"):
    Path(folder).mkdir(parents=True)
    return Path(shutil.copy(BUILD / f"tests/apps/windows/win{bits}/wgl_scenes.exe", folder))


def assert_records(bits, scene, env):
    game = install_game(bits)
    record("wine", game, scene, env=env, status=7 if scene == "fixed" else 0)
    assert list(game.parent.iterdir()) == [game]
    assert [path.name for path in Path().glob("*.reel")] == ["x.reel"]
    assert_replays()
    glreel("replay", "x.reel", "--backend", "software", "--verify")
    info = glreel_json("info", "x.reel")
    assert (info["program"], info["complete"], info["uncaptured"]) == ("wgl_scenes", True, [])


def kill_when_ready(process, pid=None):
    assert process.stdout.readline().strip() == b"ready"
    os.kill(pid() if pid else process.pid, signal.SIGKILL)


def assert_killed_program_keeps_its_frames(bits, env):
    command = [GLREEL, "record", "-o", "x.reel", "--", "wine", install_game(bits), "hang"]
    with running(*command, env=env) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        kill_when_ready(process, lambda: int(children.read_text().split()[0]))
        assert process.wait(60) == 128 + signal.SIGKILL
    assert_replays(frames=3, verify=False)


def assert_dropped_dll_survives_a_kill(bits, env):
    game = install_game(bits)
    shutil.copy(dll_of(bits), game.parent)
    earlier = game.with_suffix(".reel")
    earlier.write_text("mine")
    with running("wine", game, "hang", env=env | {"WINEDLLOVERRIDES": "opengl32=n,b"}) as process:
        kill_when_ready(process)
    log = game.with_suffix(".2.reel")
    assert earlier.read_text() == "mine" and len(saved_frames(".")) == 3
    assert_replays(log, verify=False)
    assert glreel_json("lint", log)["findings"] is not None
    glreel("repack", log, "-o", "x.reel")
    # Its calls are 48 MB.
    assert Path("x.reel").stat().st_size < log.stat().st_size < 5_000_000
    assert_replays(verify=False)
