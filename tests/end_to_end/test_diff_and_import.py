"""diff, replay --compare-backends, and apitrace's traces."""

import gzip
import hashlib
import shutil
from pathlib import Path

import numpy
import pytest

from harness import BOXES, assert_one_line, boxes_frame, glreel, glreel_json, read_png, run
from recordings import SCENES, assert_same_frames, dumped, saved_frames


def test_diff_ignores_names_addresses_and_times(boxes):
    assert glreel_json("diff", boxes(), boxes("renumber", "slow"))["same"]


@pytest.mark.parametrize("backend", ["native", "software"])
def test_diff_finds_the_call_the_viewport_and_the_image(boxes, backend):
    found = glreel_json("diff", boxes(), boxes("narrow"), "--backend", backend, status=2)
    assert found["first_call"]["b"]["text"] == "glViewport(x = 0, y = 0, width = 63, height = 64)"
    assert found["first_call"]["a"]["frame"] == found["first_image"]["frame"] == 2
    assert found["viewport_changes"] == ["frame 2: viewport 0 was 64x64, now 63x64 (up to frame 4)"]


def test_diff_finds_a_call_that_changes_no_pixel(boxes):
    output = glreel("diff", boxes(), boxes("reject"), status=2).stdout
    assert "width = -1" in output and "The images are the same" in output


def test_compare_backends_finds_the_draw_where_they_part(boxes):
    assert glreel_json("replay", boxes(), "--compare-backends")["same"]
    found = glreel_json("replay", boxes("noise"), "--compare-backends", status=2)
    assert (found["first_image"]["frame"], found["first_draw"]["text"]) == (
        3,
        "glRectf(x1 = -1, y1 = -1, x2 = 1, y2 = 1)",
    )


@pytest.fixture(scope="module")
def apitrace_boxes(display, tmp_path_factory):
    trace = tmp_path_factory.mktemp("apitrace") / "boxes.trace"
    run("apitrace", "trace", "--output", trace, BOXES, env={"DISPLAY": display})
    return trace


@pytest.mark.parametrize("backend", ["native", "software"])
def test_an_imported_trace_draws_what_the_program_drew(apitrace_boxes, backend):
    assert_one_line(glreel("import", apitrace_boxes, "-o", "x.reel"), "inferred 96x64")
    glreel("replay", "x.reel", "--backend", backend, "--snapshot", "all")
    for frame in range(5):
        assert numpy.array_equal(read_png(f"frame-{frame:06}.png"), boxes_frame(frame))


def test_our_checksum_is_the_md5_of_glretraces_snapshot(display):
    # A picture with gradients, from a program that is not ours.
    shown = {"DISPLAY": display}
    run("timeout", 2, "apitrace", "trace", "-o", "gears.trace", "glxgears", env=shown, status=None)
    run("apitrace", "trim", "--frames=0-2", "-o", "short.trace", "gears.trace")
    run("glretrace", "--snapshot-prefix=shot", "short.trace", env=shown)
    snapshot = read_png(max(Path().glob("shot*.png")))
    assert len(numpy.unique(snapshot.reshape(-1, 3), axis=0)) > 20
    checksum = hashlib.md5(snapshot.tobytes()).hexdigest()
    Path("x.yml").write_text(f"traces: {{short.trace: {{native: {{checksum: {checksum}}}}}}}")
    glreel("check", "x.yml", "--backend", "native")


def test_every_container_gives_the_same_calls(apitrace_boxes):
    run("apitrace", "repack", "--zlib", apitrace_boxes, "x.gz")
    run("sh", "-c", "gzip -dk x.gz && zstd x && brotli -q 4 x")
    expected = glreel("dump", apitrace_boxes, "--records").stdout
    assert "glDrawArrays(mode = GL_TRIANGLE_FAN" in expected
    for name in "x.gz", "x.zst", "x.br":
        assert glreel("dump", name, "--records").stdout == expected


def test_a_cut_trace_imports_up_to_the_cut(apitrace_boxes):
    whole = glreel("dump", apitrace_boxes).stdout
    Path("cut.trace").write_bytes(apitrace_boxes.read_bytes()[:-300])
    assert "cut short" in glreel("import", "cut.trace", "-o", "x.reel").stderr
    kept = glreel("dump", "x.reel").stdout.removesuffix(" // unfinished\n")
    assert whole.startswith(kept) and len(whole) / 4 < len(kept) < len(whole)
    assert not glreel_json("info", "x.reel")["complete"]


def test_size_overrides_the_inferred_one(apitrace_boxes):
    glreel("import", apitrace_boxes, "-o", "x.reel", "--size", "120x70")
    glreel("replay", "x.reel", "--snapshot", 0)
    assert read_png("frame-000000.png").shape == (70, 120, 3)


def test_a_failed_import_harms_nothing(apitrace_boxes, boxes):
    shutil.copy(apitrace_boxes, "x.trace")
    Path("old.reel").write_text("old")
    # A snappy block that holds the version 7.
    Path("newer.trace").write_bytes(b"at\x03\0\0\0\x01\x00\x07")
    assert_one_line(glreel("import", "x.trace", "-o", "./x.trace", status=1), "names the input")
    assert_one_line(glreel("import", boxes(), "-o", "old.reel", status=1), "not an apitrace")
    assert_one_line(glreel("import", "newer.trace", "-o", "old.reel", status=1), "version 7")
    assert Path("x.trace").read_bytes() == apitrace_boxes.read_bytes()
    assert [path.read_text() for path in Path().glob("old*")] == ["old"]


def traced(scene, display):
    run("apitrace", "trace", "--output", "x.trace", SCENES, scene, env={"DISPLAY": display})
    return [each for each in dumped("x.trace", "--records") if "program" in each.get("record", "")]


def test_numbers_that_a_program_learnt_by_enumeration_are_mapped(display):
    known = traced("enumerated_resources", display)
    assert {name for each in known for name in each.get("uniforms", {})} == {"red", "unlit"}
    assert {name for each in known for name in each.get("uniform_blocks", {})} == {
        "First",
        "Second",
    }
    glreel("replay", "x.trace", "--backend", "software", "--snapshot", "all")
    assert_same_frames(saved_frames("."), Path())


def test_a_subroutine_of_one_name_is_known_in_each_stage(display):
    assert [each["subroutines"] for each in traced("asked_subroutines", display)] == [
        {"one": 0},
        {"one": 1},
    ]


def test_an_imported_window_keeps_its_samples(display):
    command = ["apitrace", "trace", "-o", "x.trace", "glxgears", "-samples", 4]
    run("timeout", 1, *command, env={"DISPLAY": display}, status=None)
    assert "4 samples" in glreel("info", "x.trace").stdout


def write_apitrace(*calls):
    """Version 5 of its format. Each call is a name, its arguments, and whether it returned."""

    def text(value):
        return bytes([len(value)]) + value

    stream = b"\5"
    for number, (name, arguments, has_returned) in enumerate(calls):
        stream += bytes([0, 0, number]) + text(name) + bytes([len(arguments)])
        stream += text(b"x") * len(arguments)
        for place, value in enumerate(arguments):
            stream += bytes([1, place])
            stream += b"\x08" + text(value) if isinstance(value, bytes) else bytes([4, value])
        stream += bytes([0, 1, number, 0] if has_returned else [0])
    Path("x.trace").write_bytes(gzip.compress(stream))


OPEN_WINDOW = [(b"glXMakeCurrent", [1, 2, 3], True), (b"glViewport", [0, 0, 8, 8], True)]


def test_a_frame_that_ends_inside_its_swap_is_kept():
    write_apitrace(
        *OPEN_WINDOW, (b"glXSwapBuffers", [1, 2], True), (b"glXSwapBuffers", [1, 2], False)
    )
    assert glreel_json("replay", "x.trace")["frames"] == 2


def test_a_write_to_an_unknown_address_is_named_and_the_replay_goes_on():
    write_apitrace(
        *OPEN_WINDOW, (b"memcpy", [64, b"data", 4], True), (b"glXSwapBuffers", [1, 2], True)
    )
    report = glreel_json("replay", "x.trace", status=3)
    assert report["frames"] == 1 and "never mapped" in report["unsupported"][0]["feature"]
