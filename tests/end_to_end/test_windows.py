"""opengl32.dll under 64-bit Wine."""

import re
import shutil
from pathlib import Path

import pytest

import wine
from harness import assert_one_line, glreel, glreel_json, run
from recordings import SCENES, assert_replays, dumped, record


@pytest.fixture(scope="module")
def env(display, tmp_path_factory):
    with wine.wine_environment(tmp_path_factory.mktemp("prefix"), display) as variables:
        yield variables


@pytest.mark.parametrize("scene", ["fixed", "array", "reload", "ring", "refused"])
def test_a_program_replays_to_the_pixels_that_it_read(env, scene):
    wine.assert_records(64, scene, env)


def test_a_killed_program_keeps_its_frames(env):
    wine.assert_killed_program_keeps_its_frames(64, env)


def test_the_dll_alone_writes_a_file_that_survives_a_kill(env):
    wine.assert_dropped_dll_survives_a_kill(64, env)


def test_the_dll_alone_obeys_the_variables(env):
    game = wine.install_game(64)
    shutil.copy(wine.dll_of(64), game.parent)
    settings = {"GLREEL_OUTPUT": str(Path("x.reel").resolve()), "GLREEL_REFERENCE": "all"}
    run("wine", game, "array", env=env | settings | {"WINEDLLOVERRIDES": "opengl32=n,b"})
    assert_replays(frames=3)
    assert Path("x.reel").stat().st_size < 100_000
    views = glreel_json("viewports", "x.reel", "--frames", 2)["frames"][0]["viewports"]
    assert [(each["index"], each["height"]) for each in views] == [(0, 56), (1, 48)]


def test_the_dll_alone_writes_no_more_than_apitrace_does(env):
    game = wine.install_game(64)
    shutil.copy(wine.dll_of(64), game.parent)
    run("wine", game, "streaming", env=env | {"WINEDLLOVERRIDES": "opengl32=n,b"})
    run("apitrace", "trace", "-o", "x.trace", SCENES, "streaming", env=env)
    log = game.with_suffix(".reel")
    for trace in (log, "x.trace"):
        assert len(dumped(trace, "--grep", "glDrawArrays")) == 1200
    assert log.stat().st_size <= Path("x.trace").stat().st_size
    assert glreel_json("info", log)["complete"]


def test_the_dll_obeys_the_cap_on_the_version(env):
    result = record(
        "wine",
        wine.install_game(64),
        "array",
        options=["--gl-version", "3.3"],
        env=env,
        status=None,
    )
    assert "failed: a core context" in result.stderr


def test_a_windows_path_and_a_frame_limit(env):
    game = wine.install_game(64, Path(env["WINEPREFIX"], "drive_c", "Game"))
    record("wine", r"C:\GAME\wgl_scenes.exe", "hang", options=["--max-frames", 2], env=env)
    assert glreel_json("info", "x.reel")["frames"] == 2
    assert list(game.parent.iterdir()) == [game]


def test_another_opengl32_is_never_replaced(env):
    game = wine.install_game(64)
    theirs = game.with_name("OpenGL32.DLL")
    theirs.write_text("theirs")
    result = glreel("record", "--", "wine", game, "fixed", env=env, status=125)
    assert_one_line(result, "OpenGL32.DLL", "will not replace")
    assert sorted(game.parent.iterdir()) == [theirs, game] and theirs.read_text() == "theirs"


def headers_of(dll):
    text = run("x86_64-w64-mingw32-objdump", "-p", dll).stdout
    names = text.partition("[Ordinal/Name Pointer] Table")[2].partition("\n\n")[0]
    imports = {name.lower() for name in re.findall(r"DLL Name: (\S+)", text)}
    return set(re.findall(r"\] (\S+)$", names, re.MULTILINE)), imports


@pytest.mark.parametrize("bits", [64, 32])
def test_it_exports_what_the_systems_does_and_needs_no_runtime(env, bits):
    theirs, _ = headers_of(Path(env["WINEPREFIX"], "drive_c/windows/system32/opengl32.dll"))
    ours, imports = headers_of(wine.dll_of(bits))
    assert len(theirs) > 350 and theirs <= ours and not any("@" in name for name in ours)
    assert imports <= {"kernel32.dll", "user32.dll", "gdi32.dll", "msvcrt.dll"}
