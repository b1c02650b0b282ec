"""The inspector's real window, driven by xdotool. Its title says what it has selected."""

import os
import signal
import time
from pathlib import Path

import numpy
import pytest
from PIL import ImageGrab

from harness import glreel, glreel_json, read_png
from inspector_window import PATIENCE, cpu_seconds, open_inspector
from lint_scenes import record_sample, record_scene

ORANGE, BLUE, YELLOW = (230, 159, 0), (86, 180, 233), (240, 228, 66)
WARNING = (240, 196, 66)
CANVAS = numpy.s_[50:585, 232:892]  # Of a window of 1280x720.


@pytest.fixture(scope="module")
def sample(display, tmp_path_factory):
    return record_sample(tmp_path_factory.mktemp("sample") / "sample.reel", display)


@pytest.fixture(scope="module")
def bug(display, tmp_path_factory):
    return record_sample(tmp_path_factory.mktemp("bug") / "bug.reel", display, "--bug")


def screen(window):
    return numpy.array(ImageGrab.grab((0, 0, 1280, 720), xdisplay=window.display).convert("RGB"))


def box_of(picture, color):
    """Left, top, right and bottom of an outline in the frame view."""
    found = numpy.zeros(picture.shape[:2], bool)
    found[CANVAS] = (picture[CANVAS] == color).all(axis=2)
    rows, columns = numpy.nonzero(found)
    # A label may stand above the outline, at its left.
    top = rows[columns == columns.max()].min()
    return columns.min(), top, columns.max() + 1, rows.max() + 1


def inside(picture, box):
    left, top, right, bottom = box
    return picture[top + 24 : bottom - 8, left + 8 : right - 8]


def share_of(picture, color):
    return (picture == color).all(axis=2).mean()


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def export(window, name):
    window.press("ctrl+s")
    window.type(name + "\n")
    eventually(Path(name).exists)
    return read_png(name)


def test_screenshot_has_the_rectangles_in_the_right_places(sample, display):
    options = ["--frame", 5, "--size", "1280x720", "--screenshot", "shot.png"]
    glreel("inspect", sample, *options, env={"DISPLAY": display})
    shot = read_png("shot.png")
    assert shot.shape == (720, 1280, 3)
    left, top, _, bottom = box_of(shot, ORANGE)
    zoom = (bottom - top) / 540
    assert zoom > 0.5
    for color, expected in [(BLUE, (482, 0, 960, 540)), (YELLOW, (762, 18, 942, 198))]:
        placed = numpy.array(expected) * zoom + (left, top, left, top)
        assert numpy.abs(placed - box_of(shot, color)).max() <= 2
    assert inside(shot, box_of(shot, ORANGE)).std() > 30


def test_open_step_select_and_export(sample, display):
    with open_inspector(display) as window:
        window.press("ctrl+o")
        window.type(f"{sample}\n")
        window.wait_for("sample.reel, frame 1, native")
        window.press("Right", "Right")
        window.wait_for("sample.reel, frame 3, native")
        left, top, right, bottom = box_of(screen(window), YELLOW)
        window.click((left + right) // 2, (top + bottom) // 2)
        window.wait_for("sample.reel, frame 3, viewport C, native")
        glreel("viewports", sample, "--frames", 3, "--image-dir", ".")
        assert (export(window, "three.png") == read_png("frame-000003.png")).all()

        window.press("3")
        window.wait_for(".*, reference")
        assert (export(window, "reference.png") == read_png("three.png")).all()
        window.press("4", "4")
        window.wait_for(".*, native against reference")
        assert not export(window, "difference.png")[250:500, 20:450].any()
        window.press("1", "Escape", "space")
        window.wait_for("sample.reel, frame 11, native")
        window.press("bracketleft")
        window.wait_for("sample.reel, frame 1, native")


@pytest.mark.parametrize("backend", ["native", "software"])
def test_edit_replays_the_frame_and_leaves_the_trace_alone(display, backend):
    trace = record_scene("hidpi-corner", display)
    recorded = Path(trace).read_bytes()
    with open_inspector(display, trace, "--frame", 2, "--backend", backend) as window:
        window.wait_for(f"scene.reel, frame 2, {backend}")
        before = export(window, "before.png")
        assert tuple(before[200, 80]) == (255, 255, 255) and not before[60, 240].any()
        window.press("v", "e")
        window.type("160\t120\n")
        window.wait_for(f".*, viewport A, edited, {backend}")
        eventually(lambda: share_of(screen(window)[100:250, 650:800], (255, 255, 255)) > 0.9)
        after = export(window, "after.png")
        assert tuple(after[60, 240]) == (255, 255, 255) and not after[200, 80].any()

        window.press("u")
        window.wait_for(f".*, viewport A, {backend}")
        left, top, right, bottom = box_of(screen(window), ORANGE)
        window.drag((right, top), (2 * right - left, 2 * top - bottom))
        window.wait_for(f".*, viewport A, edited, {backend}")
        assert (export(window, "dragged.png")[30:-5, 5:-5] == 255).all()
    assert Path(trace).read_bytes() == recorded


def test_finding_leads_to_its_call_and_draws_show_the_picture_so_far(bug, display):
    [finding] = glreel_json("lint", bug, status=2)["findings"]
    with open_inspector(display, bug, "--frame", 7, "--backend", "software") as window:
        window.wait_for("bug.reel, frame 7, software")
        shown = screen(window)
        first_view = box_of(shown, ORANGE)
        assert inside(shown, first_view).std(axis=(0, 1)).max() < 1
        assert share_of(shown[70:120, 900:1270], WARNING) > 0
        window.click(1080, 130)
        window.wait_for(f"bug.reel, frame 1, viewport B, call {finding['call']}, software")
        window.press("Up")
        window.wait_for(r"bug.reel, frame 1, viewport A, call \d+, software")
        assert inside(screen(window), first_view).std(axis=(0, 1)).max() > 30


def test_search_and_state_lead_to_calls(sample, display):
    views = glreel_json("viewports", sample, "--frames", 1)["frames"][0]["viewports"]
    with open_inspector(display, sample) as window:
        window.wait_for("sample.reel, frame 1, native")
        window.press("v", "v", "s")
        window.wait_for(".*, viewport B, native")
        window.click(1240, 164)
        window.wait_for(f".*, call {views[1]['set_by']}, native")
        window.press("slash")
        window.type("x = 762\n")
        wanted = f"call {views[2]['set_by']},"
        eventually(lambda: window.click(1100, 165) or time.sleep(0.5) or wanted in window.title())


def test_framebuffers_have_pictures_of_their_own(display):
    with open_inspector(display, record_scene("not-set-for-framebuffer", display)) as window:
        window.wait_for("scene.reel, frame 0, native")
        window.press("t")
        window.wait_for("scene.reel, frame 0, framebuffer 1, native")
        picture = export(window, "framebuffer.png")
        assert picture.shape == (512, 512, 3)
        assert tuple(picture[400, 100]) == (255, 255, 255) and not picture[100, 400].any()


def test_outlives_its_replay_keeps_seen_frames_and_sleeps(sample, display):
    with open_inspector(display, sample, "--frame", 2) as window:
        window.wait_for("sample.reel, frame 2, native")
        window.press("End")
        window.wait_for("sample.reel, frame 11, native")
        os.kill(window.workers()["native"], signal.SIGKILL)
        window.wait_for(r".*, native \(failed\)")
        window.press("Prior", "Right")
        window.wait_for(r"sample.reel, frame 2, native \(failed\)")
        assert inside(screen(window), box_of(screen(window), ORANGE)).std() > 30
        assert "native" not in window.workers(), "a frame that was seen needs no replay"
        window.press("Down")
        window.wait_for(r".*, call \d+, native")

        def is_asleep():
            before = cpu_seconds(window.process.pid)
            time.sleep(1)
            return cpu_seconds(window.process.pid) == before

        eventually(is_asleep)
        window.press("ctrl+q")
        assert window.process.wait(PATIENCE) == 0


def test_save_these_frames(sample, display):
    with open_inspector(display, sample, "--frame", 5) as window:
        window.wait_for("sample.reel, frame 5, native")
        window.press("ctrl+t")
        window.type("5-7\tmine.reel\n")
        eventually(Path("mine.reel").exists)
    assert glreel_json("info", "mine.reel")["frames"] == 3


def test_bad_input_gets_one_line(sample, display):
    Path("foreign.reel").write_text("not a trace")
    for arguments, words in [
        ([sample], "no display"),
        (["missing.reel"], "missing.reel"),
        (["foreign.reel"], "foreign.reel"),
        ([sample, "--frame", 12], "--frame"),
        ([sample, "--size", "big"], "--size"),
    ]:
        [line] = glreel("inspect", *arguments, status=1).stderr.splitlines()
        assert words in line
    unwritable = glreel(
        "inspect", "--screenshot", "no/shot.png", status=1, env={"DISPLAY": display}
    )
    assert "cannot write no/shot.png" in unwritable.stderr
