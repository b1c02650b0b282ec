"""The options, messages and exit codes of `record` and `repack`."""

import os
import stat
from pathlib import Path

import pytest

from harness import GLREEL, glreel, glreel_json, run
from recordings import SCENES, assert_replays, dumped, record


@pytest.fixture(autouse=True)
def with_display(display, in_scratch_folder, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)


def frames_with_images(trace):
    return [e["frame"] for e in dumped(trace, "--records") if "reference" in e.get("record", "")]


@pytest.mark.parametrize("program", ["glxgears", "es2gears_x11"])
def test_max_frames_ends_the_program_and_reference_frames_verify(program):
    result = record(program, options=("--max-frames", 12, "--reference", "1,4-/3,last"))
    assert "x.reel: 12 frames" in result.stderr
    assert frames_with_images("x.reel") == [1, 4, 7, 10, 11]
    report = glreel_json("replay", "x.reel", "--backend", "native", "--verify")
    assert (report["frames"], report["verified"], report["mismatched"]) == (12, 5, 0)


def test_max_frames_ends_a_script_that_would_go_on():
    script = f"{SCENES} two_windows; exec sleep 1000"
    record("sh", "-c", script, options=("--max-frames", 1))
    assert glreel_json("info", "x.reel")["frames"] == 1


def test_last_frame_gets_its_image_without_a_frame_limit():
    record(SCENES, "two_windows", options=("--reference", "2,last"))
    assert frames_with_images("x.reel") == [2, 7]
    assert_replays(frames=8)


def test_arguments_reach_the_program_untouched():
    arguments = ["[a,b]", "-o", "--", "", "info"]
    result = record("printf", "%s|", *arguments, status=125)
    assert result.stdout == "|".join(arguments) + "|"


@pytest.mark.parametrize(
    "command, cause",
    [
        (["./missing"], "cannot run ./missing: No such file"),
        (["./x.reel"], "cannot run ./x.reel: Permission denied"),
        (["true"], "never used OpenGL"),
        (["env", "-u", "LD_PRELOAD", SCENES, "no_viewport"], "hands off to something else"),
        ([SCENES, "no_calls"], "made an OpenGL context, but no call"),
        (["/sbin/ldconfig", "--version"], "statically linked"),
    ],
)
def test_recording_nothing_says_why_and_keeps_the_old_trace(command, cause):
    Path("x.reel").write_text("precious")
    (line,) = record(*command, status=125).stderr.splitlines()
    assert cause in line
    assert list(Path().glob("x.*")) == [Path("x.reel")]
    assert Path("x.reel").read_text() == "precious"


@pytest.mark.parametrize(
    "output, cause", [("nowhere/x.reel", "No such file or directory"), (".", "Is a directory")]
)
def test_unwritable_output_is_refused_before_the_program_starts(output, cause):
    result = record("touch", "started", trace=output, status=125)
    assert result.stderr == f"glreel: cannot write {output}: {cause}\n"
    assert not Path("started").exists()


@pytest.mark.parametrize(
    "arguments",
    [[], ["--max-frames", "0", "--", "true"], ["--reference", "3-1x", "--", "true"]],
)
def test_wrong_usage_is_one_line_and_status_1(arguments):
    assert len(glreel("record", *arguments, status=1).stderr.splitlines()) == 1


def test_output_is_written_through_a_link_and_replaces_an_older_trace():
    os.symlink("real.reel", "x.reel")
    record(SCENES, "shrinking_window")
    record(SCENES, "two_windows")
    assert Path("x.reel").is_symlink()
    assert glreel_json("info", "real.reel")["frames"] == 8


def test_output_to_a_pipe_is_not_replaced_by_a_file():
    os.mkfifo("pipe")
    script = 'cat pipe > x.reel & "$0" record -o pipe -- "$1" shrinking_window; wait'
    run("sh", "-c", script, GLREEL, SCENES)
    assert stat.S_ISFIFO(os.stat("pipe").st_mode)
    assert_replays(frames=2, verify=False)


def test_repack_keeps_every_event_even_in_place():
    record(SCENES, "maps", "drivers")
    before = dumped("x.reel", "--records")
    size = Path("x.reel").stat().st_size
    glreel("repack", "x.reel", "-o", "x.reel", "--level", 15)
    assert dumped("x.reel", "--records") == before
    assert Path("x.reel").stat().st_size < size
    assert_replays()


@pytest.mark.parametrize("contents", [b"", b"not a trace", b"GLRSPOOL" + bytes(100)])
def test_repack_of_something_else_is_one_line_and_leaves_the_output(contents):
    Path("input").write_bytes(contents)
    Path("x.reel").write_text("precious")
    (line,) = glreel("repack", "input", "-o", "x.reel", status=1).stderr.splitlines()
    assert "input" in line
    assert Path("x.reel").read_text() == "precious"
