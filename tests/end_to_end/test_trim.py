"""Trims replay to the pixels that the program itself read back."""

import functools
import shutil
from pathlib import Path

import numpy
import pytest

from harness import assert_one_line, boxes_frame, glreel, glreel_json, read_png
from recordings import SCENES, record, saved_frames

ON_BOTH = [
    "uncleared_window",
    "accumulating_texture",
    "old_lists",
    "deep_stacks",
    "high_texture_unit",
    "deleted_but_in_use",
    "mapped_over_the_swap",
    "shared_atlas",
    "last_frames_query",
]


@pytest.fixture(scope="module")
def carried_state(display, tmp_path_factory):
    """Gives the one trace of all the scenes, and the numbers and pictures of a scene's frames."""
    folder = tmp_path_factory.mktemp("carried_state")
    record(SCENES, "carried_state", cwd=folder, env={"DISPLAY": display})

    def frames_of(scene):
        return [(n, read_png(path)) for n, name, path in saved_frames(folder) if name == scene]

    return folder / "x.reel", functools.cache(frames_of)


def snapshots(trace, frames, backend):
    shutil.rmtree("shots", ignore_errors=True)
    options = ["--backend", backend, "--snapshot", frames, "--snapshot-dir", "shots"]
    assert glreel("replay", trace, *options, status=None).returncode in (0, 3)
    return [read_png(path) for path in sorted(Path("shots").iterdir())]


@pytest.mark.parametrize("scene", [*ON_BOTH, "computed_corners"])
def test_a_native_trim_draws_what_the_program_did(carried_state, scene):
    trace, frames_of = carried_state
    numbers, pictures = zip(*frames_of(scene)[2:])
    glreel("trim", trace, "--frames", "{}-{}".format(*numbers), "-o", "t.reel")
    assert pictures[1].std(axis=(0, 1)).max() > 0
    assert numpy.array_equal(snapshots("t.reel", "all", "native"), pictures)
    assert glreel_json("replay", "t.reel", "--verify")["verified"] >= 2


@pytest.mark.parametrize("scene", ON_BOTH)
def test_a_software_trim_draws_what_the_original_does(carried_state, scene):
    trace, frames_of = carried_state
    frames = "{}-{}".format(*(number for number, _ in frames_of(scene)[2:]))
    glreel("trim", trace, "--frames", frames, "-o", "t.reel", "--backend", "software")
    expected = snapshots(trace, frames, "software")
    assert numpy.array_equal(snapshots("t.reel", "all", "software"), expected)


def test_objects_that_no_frame_uses_are_left_out(carried_state):
    trace, frames_of = carried_state
    glreel("trim", trace, "--frames", frames_of("shared_atlas")[3][0], "-o", "t.reel")
    assert trace.stat().st_size > 1_000_000 and Path("t.reel").stat().st_size < 30_000


def test_state_that_cannot_be_rebuilt_is_named_and_nothing_is_written(carried_state):
    trace, frames_of = carried_state
    Path("t.reel").write_text("mine")
    options = ["--frames", frames_of("paused_feedback")[3][0], "--backend", "native"]
    assert_one_line(glreel("trim", trace, *options, "-o", "t.reel", status=1), "transform feedback")
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


@pytest.mark.parametrize("backend", ["native", "software"])
def test_one_trim_serves_both_back_ends_and_can_be_trimmed_again(boxes, backend):
    glreel("trim", boxes(), "--frames", "2,3-", "-o", "three.reel")
    glreel("trim", "three.reel", "--frames", 1, "-o", "one.reel", "--backend", backend)
    assert numpy.array_equal(snapshots("one.reel", "all", backend), [boxes_frame(3)])
    [frame] = glreel_json("viewports", "one.reel")["frames"]
    assert [(each["x"], each["width"]) for each in frame["viewports"]] == [(0, 64), (80, 16)]


def test_bad_requests_leave_the_input_alone(boxes):
    shutil.copy(boxes(), "in.reel")
    Path("link.reel").symlink_to("in.reel")
    for frames, output, words in [
        (1, "in.reel", "names the input"),
        (1, "link.reel", "names the input"),
        ("1,3", "t.reel", "gap between 1 and 3"),
        (5, "t.reel", "5 frames"),
        (1, "no/t.reel", "cannot write no/t.reel"),
    ]:
        options = ["--frames", frames, "-o", output, "--backend", "software"]
        assert_one_line(glreel("trim", "in.reel", *options, status=1), words)
    assert Path("in.reel").read_bytes() == boxes().read_bytes()
