"""`glreel viewports`: the listing, the overlays and the HTML page, all with no display."""

import base64
import io
import re
import shutil
from pathlib import Path

import pytest

from harness import GLREEL, glreel, glreel_json, read_png, run
from lint_scenes import PROGRAM, record_sample, record_scene

ORANGE, BLUE, YELLOW = (230, 159, 0), (86, 180, 233), (240, 228, 66)
SAMPLE_VIEWS = [(0, 0, 478, 540), (482, 0, 478, 540), (762, 342, 180, 180)]


@pytest.fixture(scope="module")
def sample(display, tmp_path_factory):
    return record_sample(tmp_path_factory.mktemp("sample") / "sample.reel", display)


def rect(viewport):
    return tuple(viewport[key] for key in ("x", "y", "width", "height"))


def viewports_of(trace, frame="last"):
    return glreel_json("viewports", trace, "--frames", frame)["frames"][0]["viewports"]


def test_lists_each_frames_rectangles_in_order_of_use(sample):
    frames = glreel_json("viewports", sample, "--frames", "0,5-6")["frames"]
    assert [frame["frame"] for frame in frames] == [0, 5, 6]
    assert frames[0]["viewports"] == []
    assert frames[1]["drawable"] == {"width": 960, "height": 540}
    views = frames[1]["viewports"]
    assert [rect(view) for view in views] == SAMPLE_VIEWS
    assert [(v["index"], v["framebuffer"], v["draws"]) for v in views] == [
        (0, 0, 6),
        (0, 0, 6),
        (0, 0, 7),
    ]
    setter = glreel("dump", sample, "--calls", views[2]["set_by"]).stdout
    assert "glViewport(x = 762, y = 342, width = 180, height = 180)" in setter
    assert re.search(r"C +0 +762 +342 +180 +180 +7 +call", glreel("viewports", sample).stdout)


def test_initial_viewport_and_framebuffers(display):
    offscreen, window = viewports_of(record_scene("not-set-for-framebuffer", display), "0")
    assert (rect(offscreen), offscreen["set_by"]) == ((0, 0, 320, 240), None)
    assert (offscreen["framebuffer"], offscreen["target"]["width"]) == (1, 512)
    assert window["framebuffer"] == 0


def test_shader_that_chooses_viewports_counts_for_each_one_set(display):
    views = viewports_of(record_scene("layout/viewport-array", display))
    assert [(view["index"], view["draws"]) for view in views] == [(0, 1), (1, 1), (2, 1), (3, 1)]
    assert rect(views[2]) == (0, 120, 160.5, 120)


def test_clamped_viewport_keeps_what_was_asked_for(display):
    [view] = viewports_of(record_scene("clamped", display))
    assert (view["width"], view["requested"]["width"]) == (16384, 99999)


@pytest.mark.parametrize("backend", ["native", "software"])
def test_overlay_is_drawn_over_the_frame(sample, backend):
    glreel("viewports", sample, "--frames", 5, "--image-dir", "out", "--backend", backend)
    glreel("replay", sample, "--snapshot", 5, "--backend", backend)
    overlay, plain = read_png("out/frame-000005.png"), read_png("frame-000005.png")
    assert tuple(overlay[400, 477]) == ORANGE
    assert tuple(overlay[400, 482]) == BLUE
    assert tuple(overlay[540 - 342 - 1, 850]) == YELLOW
    assert (overlay[250:500, 20:450] == plain[250:500, 20:450]).all()
    label = overlay[2:18, 3:60]
    assert (label == ORANGE).all(axis=2).mean() > 0.5 and (label.sum(axis=2) < 120).sum() > 30


@pytest.mark.parametrize("backend", ["native", "software"])
def test_page_holds_every_target_and_escapes_the_traces_text(display, backend):
    program = shutil.copy(PROGRAM, "./<img src=x onerror=alert(1)>")
    glreel(
        "record", "-o", "a.reel", "--", program, "not-set-for-framebuffer", env={"DISPLAY": display}
    )
    glreel("viewports", "a.reel", "--html", "page.html", "--backend", backend)
    page = Path("page.html").read_text()
    assert "<img" not in page and "&#60;img src=x" in page
    assert "<script" not in page and "http:" not in page and "https:" not in page
    assert "not-set-for-framebuffer" in page
    encoded = re.findall(r'href="data:image/png;base64,([^"]*)"', page)
    window, framebuffer = (read_png(io.BytesIO(base64.b64decode(each))) for each in encoded)
    assert window.shape == (240, 320, 3)
    # The white draw fills only the window-sized corner of the framebuffer.
    assert (framebuffer[512 - 240 :, :320] == 255).all() and not framebuffer[:, 320:].any()


def test_bad_outputs_are_refused(sample):
    assert "cannot write" in glreel("viewports", sample, "--html", "no/page.html", status=1).stderr
    glreel("viewports", sample, "--html", sample, status=1)
    glreel("viewports", sample, "--frames", 99, status=1)


def test_glreel_needs_no_graphics_library():
    assert not re.search(r"libGL|libEGL|libglfw|libX11", run("ldd", GLREEL).stdout)
