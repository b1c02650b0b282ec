"""32-bit Linux programs. They run under QEMU, because not every kernel will run them."""

import os
import shutil

import pytest

import harness
from harness import BUILD, ROOT, assert_one_line, glreel_json, run
from recordings import record, saved_frames


@pytest.fixture(scope="module")
def env():
    with harness.x_server() as display:
        yield {"DISPLAY": display}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def scenes(tmp_path_factory):
    program = tmp_path_factory.mktemp("i386") / "scenes"
    apps = ROOT / "tests/apps/capture"
    sources = [apps / "frames.cpp", apps / "glx_window.cpp", *apps.glob("scenes/*.cpp")]
    libraries = ["-l:libGL.so.1", "-l:libX11.so.6"]
    run("g++", "-m32", "-std=c++20", f"-I{ROOT}", *sources, *libraries, "-o", program)
    return program


def test_each_loader_picks_its_own_shim_and_the_frames_replay(env, scenes):
    # Not the scenes with freed memory: QEMU says that every page is readable.
    names = ["interleaved_and_locked", "multi_draw", "instance_divisors", "maps", "threads"]
    result = record("qemu-i386", scenes, *names, env=env)
    assert "ld.so" not in result.stderr
    # llvmpipe for i386 rounds colours differently.
    report = glreel_json("replay", "x.reel", "--verify", "--tolerance", 1)
    assert report["verified"] > report["frames"] == len(saved_frames("."))


def test_a_missing_shim_is_named(env, scenes):
    for part in ("bin/glreel", "lib/libglreel.so"):
        os.makedirs(os.path.dirname(part))
        shutil.copy(BUILD / part, part)
    result = run("bin/glreel", "record", "--", "qemu-i386", scenes, "maps", env=env, status=125)
    result.stderr = result.stderr[result.stderr.index("glreel: ") :]
    assert_one_line(result, "32-bit", "lib32/libglreel.so")
