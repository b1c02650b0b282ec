"""Programs that draw only to framebuffer objects, in every command that looks at pictures."""

from pathlib import Path

import numpy
import pytest

from harness import assert_one_line, glreel, glreel_json, read_png
from recordings import SCENES, dumped, record, saved_frames

OFF_SCREEN = ["export_after_swap", "export_several", "never_read_back"]


@pytest.fixture
def scene(display):
    def record_scene(name, trace="x.reel", **env):
        record(SCENES, name, trace=trace, options=(), env={"DISPLAY": display} | env)

    return record_scene


def snapshot(trace, *options):
    glreel("replay", trace, "--snapshot", "last", "--snapshot-dir", "shots", *options)
    return read_png("shots/frame-000000.png")


@pytest.mark.parametrize("name", ["export_after_swap", "export_several"])
def test_a_snapshot_shows_what_the_program_exported(scene, name):
    scene(name)
    exported = read_png(saved_frames(".")[-1][2])
    assert numpy.array_equal(snapshot("x.reel", "--backend", "native"), exported)
    assert not numpy.array_equal(snapshot("x.reel", "--target", "window"), exported)


@pytest.mark.parametrize("backend", ["native", "software"])
def test_with_no_read_back_it_shows_the_last_image_that_was_drawn_to(scene, backend):
    scene("never_read_back")
    picture = snapshot("x.reel", "--backend", backend)
    assert picture.shape == (30, 40, 3) and (picture != picture[0, 0]).any()


def test_a_trace_that_blits_to_its_window_shows_that_unless_a_framebuffer_is_named(scene):
    scene("shown_in_part")
    window = snapshot("x.reel")
    assert numpy.array_equal(snapshot("x.reel", "--target", "framebuffer:1")[48:, :64], window)
    options = ["replay", "x.reel", "--snapshot", 0, "--target"]
    assert_one_line(glreel(*options, "framebuffer:9", status=1), "framebuffer 9", "these: 1")
    assert_one_line(glreel(*options, "screen", status=1), "--target", "'screen'")


@pytest.mark.parametrize("settings", ["{}", "{tolerance: 2}"])
@pytest.mark.parametrize("name", OFF_SCREEN)
def test_check_fails_when_the_picture_changes(scene, name, settings):
    scene(name)
    Path("x.yml").write_text(f"traces: {{x.reel: {{software: {settings}}}}}")
    assert "one colour" not in glreel("check", "x.yml", "--update").stdout
    glreel("check", "x.yml")
    scene(name, CHANGED="1")
    assert "pixels differ" in glreel("check", "x.yml", status=2).stdout


def test_an_update_warns_of_a_picture_of_one_colour(scene):
    scene("export_after_swap")
    Path("x.yml").write_text("traces: {x.reel: {software: {target: window}}}")
    assert "all one colour" in glreel("check", "x.yml", "--update").stdout


@pytest.mark.parametrize("name", OFF_SCREEN)
def test_diff_finds_the_changed_picture(scene, name):
    scene(name, "a.reel")
    scene(name, "b.reel", CHANGED="1")
    assert (
        "pixels differ"
        in glreel_json("diff", "a.reel", "b.reel", status=2)["first_image"]["message"]
    )


@pytest.mark.parametrize("name", ["export_after_swap", "export_several"])
def test_a_trim_keeps_the_picture_and_its_read_backs(scene, name):
    scene(name)
    glreel("trim", "x.reel", "--frames", "last", "-o", "t.reel")
    read_backs = [dumped(each, "--grep", "glReadPixels") for each in ("x.reel", "t.reel")]
    assert len(read_backs[0]) == len(read_backs[1]) > 0
    assert numpy.array_equal(snapshot("t.reel"), snapshot("x.reel"))


def test_reduce_sees_the_back_ends_differ_off_screen(scene):
    scene("export_after_swap")
    glreel("reduce", "x.reel", "-o", "r.reel", "--while-backends-differ")
    assert not glreel_json("replay", "r.reel", "--compare-backends", status=2)["same"]
    result = glreel(
        "reduce",
        "x.reel",
        "-o",
        "w.reel",
        "--while-backends-differ",
        "--target",
        "window",
        status=1,
    )
    assert "the back ends agree" in result.stderr
