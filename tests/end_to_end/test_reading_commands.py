"""info, dump and replay, and the file that they read."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy
import pytest

from harness import GLREEL, ROOT, assert_one_line, boxes_frame, glreel, glreel_json, read_png, run

BACKENDS = ["native", "software"]
FIXTURES = sorted((ROOT / "tests/format/fixtures").glob("version-*.reel"))


def test_info_counts_what_the_program_did(boxes):
    info = glreel_json("info", boxes())
    assert (info["program"], info["frames"], info["draws"]) == ("boxes", 5, 10)
    assert (info["complete"], info["reference_frames"]) == (True, 5)
    assert info["calls"] == len(glreel("dump", boxes()).stdout.splitlines())
    assert "96x64" in glreel("info", boxes()).stdout


def test_dump_selects_by_frame_call_and_pattern(boxes):
    lines = glreel("dump", boxes("narrow"), "--frames", "1,last", "--grep", "width = 6[34]").stdout
    assert [line.split(maxsplit=1)[1] for line in lines.splitlines()] == [
        "frame 1 thread 1 context 1  glViewport(x = 0, y = 0, width = 64, height = 64)",
        "frame 4 thread 1 context 1  glViewport(x = 0, y = 0, width = 63, height = 64)",
    ]
    number = lines.split()[0]
    call = json.loads(glreel("dump", boxes("narrow"), "--calls", number, "--json").stdout)
    assert (call["call"], call["name"], call["args"]["width"]) == (int(number), "glViewport", 64)
    swaps = glreel("dump", boxes(), "--records", "--grep", '"swap"').stdout
    assert len(swaps.splitlines()) == 5


@pytest.mark.parametrize("backend", BACKENDS)
def test_replay_verifies_and_saves_the_frames_asked_for(boxes, backend):
    options = ["--backend", backend, "--verify", "--snapshot", "all/3,last"]
    report = glreel_json("replay", boxes(), *options, "--snapshot-dir", "a/b")
    assert report["seconds"] > 0
    expected = {"backend": backend, "frames": 5, "verified": 5, "mismatched": 0, "unsupported": []}
    assert {key: report[key] for key in expected} == expected
    assert sorted(path.name[6:12] for path in Path("a/b").iterdir()) == [
        "000000",
        "000003",
        "000004",
    ]
    assert numpy.array_equal(read_png("a/b/frame-000003.png"), boxes_frame(3))


def test_a_mismatch_gives_status_2_and_names_the_frame(boxes):
    result = glreel("replay", boxes("noise"), "--backend", "software", "--verify", status=2)
    assert_one_line(result, "mismatch in frame 3")


def test_verifying_nothing_is_a_failure(display):
    glreel("record", "-o", "x.reel", "--max-frames", 2, "--", "glxgears", env={"DISPLAY": display})
    result = glreel("replay", "x.reel", "--backend", "software", "--verify", status=1)
    assert_one_line(result, "nothing to verify")


def test_auto_falls_back_on_software_where_no_gl_library_loads(boxes):
    assert "using the native back end" in glreel("replay", boxes()).stderr
    for name in "EGL.so.1 GL.so.1 OpenGL.so.0 GLX.so.0 GLdispatch.so.0 X11.so.6 glfw.so.3".split():
        Path("lib" + name).write_text("not a library")
    broken = {"LD_LIBRARY_PATH": str(Path.cwd())}
    assert glreel_json("replay", boxes(), "--verify", env=broken)["backend"] == "software"
    assert_one_line(
        glreel("replay", boxes(), "--backend", "native", env=broken, status=1), "driver"
    )


def test_loop_and_realtime(boxes):
    assert glreel_json("replay", boxes(), "--loop", 3, "--verify")["frames"] == 5 + 3
    # The program slept for 0.4 s between its first swap and its last.
    options = ["--backend", "software", "--realtime"]
    assert glreel_json("replay", boxes("slow"), *options)["seconds"] >= 0.4


@pytest.mark.parametrize("backend", BACKENDS)
def test_window_shows_the_frames(boxes, display, backend):
    # What the window shows is seen by recording the replay itself.
    replay = [GLREEL, "replay", boxes(), "--backend", backend, "--window"]
    glreel("record", "-o", "shown.reel", "--", *replay, env={"DISPLAY": display})
    # A native worker is the first process to use GL, and the window's is then the second.
    [shown] = Path().glob("shown.*.reel" if backend == "native" else "shown.reel")
    glreel("replay", shown, "--snapshot", "last")
    # GLFW shows one blank frame of its own.
    assert numpy.array_equal(read_png("frame-000005.png"), boxes_frame(4))
    assert_one_line(run(*replay, status=1), "cannot open a window")


def test_protoc_reads_a_trace(boxes):
    message = subprocess.check_output(["zstd", "-dc", boxes()])
    command = ["protoc", "--decode=glreel.Trace", "trace.proto"]
    text = subprocess.check_output(command, input=message, cwd=ROOT / "format").decode()
    assert 'program: "boxes"' in text and 'name: "glViewport"' in text


def test_every_format_version_has_a_fixture(boxes):
    newest = glreel_json("info", boxes())["format_version"]
    assert [glreel_json("info", each)["format_version"] for each in FIXTURES] == [
        *range(1, newest + 1)
    ]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_a_trace_of_each_format_version_still_replays(fixture, backend):
    report = glreel_json("replay", fixture, "--backend", backend, "--verify", "--snapshot", "last")
    assert (report["frames"], report["verified"]) == (5, 5)
    assert numpy.array_equal(read_png("frame-000004.png"), boxes_frame(4))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("version", [1, 2])
def test_a_windows_log_of_each_layout_version_still_replays(version, backend):
    run("zstd", "-d", FIXTURES[0].with_name(f"version-{version}.log.zst"), "-o", "log.reel")
    report = glreel_json("replay", "log.reel", "--backend", backend, "--snapshot", "last")
    assert report["frames"] == 3
    # Of the pixels that wgl_scenes read back in its "array" scene.
    expected = "4aa529117465bb8e7f1d925a2aec1ec9"
    assert hashlib.md5(read_png("frame-000002.png").tobytes()).hexdigest() == expected


@pytest.mark.parametrize("command", ["info", "dump", "replay", "viewports", "lint"])
def test_a_file_that_is_no_trace_gets_one_line(command):
    Path("empty").touch()
    Path("text").write_text("at the top of this file there is no trace\n")
    # Trace{header{magic: "glreel", format_version: 99}}
    Path("header").write_bytes(b"\x0a\x0a\x0a\x06glreel\x10\x63")
    run("zstd", "header", "text")
    for name, cause in {
        "missing": "No such file",
        ".": "Is a directory",
        "empty": "is empty",
        "text": "not a glreel trace",
        "text.zst": "not a glreel trace",
        "header.zst": "format version 99",
    }.items():
        assert_one_line(glreel(command, name, status=1), name, cause)


@pytest.mark.parametrize(
    "options, words",
    [
        (["--snapshot", "3-1"], ["--snapshot", "3-1"]),
        (["--snapshot", "9"], ["--snapshot", "5 frames"]),
        (["--snapshot", "0", "--snapshot-dir", "/dev/null/x"], ["/dev/null/x"]),
        (["--backend", "gpu"], ["--backend", "software"]),
        (["--tolerance", "300"], ["--tolerance", "255"]),
        (["--frobnicate"], ["--frobnicate", "replay --help"]),
    ],
)
def test_a_wrong_option_gets_one_line(boxes, options, words):
    assert_one_line(glreel("replay", boxes(), *options, status=1), *words)


def test_a_cut_trace_reads_with_a_warning(boxes):
    whole = boxes().read_bytes()
    # All that is left is the header.
    Path("cut.reel").write_bytes(whole[: whole.index(whole[:4], 1) + 9])
    result = glreel("info", "cut.reel", "--json")
    assert_one_line(result, "cut.reel ends in the middle of frame 0")
    assert json.loads(result.stdout)["complete"] is False


def test_a_full_standard_output_is_an_error(boxes):
    result = run("sh", "-c", '"$0" dump "$1" >/dev/full', GLREEL, boxes(), status=1)
    assert_one_line(result, "standard output")


def test_the_build_fails_for_a_core_pointer_with_no_size_rule():
    registry = ROOT / "format/registry"
    rules = Path(shutil.copytree(registry / "overlay", "overlay"), "pointers.toml")
    rules.write_text(rules.read_text().replace('"CallLists"', '"Nothing"'))
    generate = [sys.executable, "-B", registry / "generator/generate.py", "--overlay", "overlay"]
    result = run(*generate, "/usr/share/khronos-api/gl.xml", "out", status=1)
    assert "glCallLists: no size rule for 'lists'" in result.stderr
