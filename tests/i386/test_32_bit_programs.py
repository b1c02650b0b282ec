"""32-bit programs, Linux and Windows. They need Debian's i386 packages: see scripts/test-i386."""

import os
import shutil

import pytest

import harness
import wine
from harness import BUILD, ROOT, assert_one_line, run
from recordings import assert_replays, record


@pytest.fixture(scope="module")
def env(tmp_path_factory):
    with harness.x_server() as display:
        with wine.wine_environment(tmp_path_factory.mktemp("prefix"), display) as variables:
            yield variables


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


@pytest.mark.parametrize("scene", ["fixed", "array", "reload"])
def test_a_windows_program_replays_to_the_pixels_that_it_read(env, scene):
    wine.assert_records(32, scene, env)


def test_a_killed_windows_program_keeps_its_frames(env):
    wine.assert_killed_program_keeps_its_frames(32, env)


def test_the_dll_alone_writes_a_file_that_survives_a_kill(env):
    wine.assert_dropped_dll_survives_a_kill(32, env)


@pytest.mark.parametrize("group", ["arrays", "pixels", "maps", "threads", "drawables"])
def test_a_linux_program_behind_a_64_bit_shell_replays(env, scenes, group):
    result = record("sh", "-c", '"$0" "$1"', scenes, group, env=env)
    assert "ld.so" not in result.stderr
    assert_replays()


def test_a_missing_shim_is_named(env, scenes):
    for part in ("bin/glreel", "lib/libglreel.so"):
        os.makedirs(os.path.dirname(part))
        shutil.copy(BUILD / part, part)
    result = run("bin/glreel", "record", "--", scenes, "arrays", env=env, status=125)
    result.stderr = result.stderr[result.stderr.index("glreel: ") :]
    assert_one_line(result, "32-bit", "lib32/libglreel.so")
