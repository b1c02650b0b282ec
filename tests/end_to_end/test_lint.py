"""Each rule against a real program that triggers it, and against near misses."""

import json

import pytest

from harness import glreel, glreel_json
from lint_scenes import record_sample, record_scene, scene_names

LEVELS = {
    "rejected-call": "error",
    "empty-viewport": "error",
    "hidpi-corner": "warning",
    "stale-after-resize": "warning",
    "leaked-from-framebuffer": "warning",
    "not-set-for-framebuffer": "warning",
    "inherited-viewport": "warning",
    "clear-wipes-view": "warning",
    "stale-scissor": "warning",
    "scissor-misses-viewport": "warning",
    "unwritten-border": "warning",
    "wrong-mip-size": "warning",
    "clamped": "info",
    "aspect-mismatch": "info",
}

# The call that each finding must blame, the first frame, and words of its message.
DETAILS = {
    "rejected-call": ("glViewport(x = 0, y = 0, width = -1,", 0, "GL_INVALID_VALUE"),
    "rejected-call/also-inside-begin": ("glScissor(", 0, "out of glBegin"),
    "empty-viewport": ("glViewport(x = 0, y = 0, width = 0,", 0, "is empty"),
    "empty-viewport/also-outside": ("glViewport(x = 0, y = 240,", 0, "wholly outside"),
    "hidpi-corner": ("glViewport(x = 0, y = 0, width = 160,", 0, "glViewport(0, 0, 320, 240)"),
    "hidpi-corner/also-fractional": ("glViewport(", 0, "1.5 times"),
    "stale-after-resize": ("glViewport(", 2, "from 320x240 to 640x480"),
    "stale-after-resize/also-never-set": ("glRectf(", 2, "initial viewport"),
    "leaked-from-framebuffer": ("glViewport(x = 0, y = 0, width = 160,", 0, "framebuffer 1"),
    "not-set-for-framebuffer": ("glRectf(", 0, "glViewport(0, 0, 512, 512)"),
    "not-set-for-framebuffer/also-previous-target": ("glViewport(", 0, "size of framebuffer 1"),
    "not-set-for-framebuffer/also-set-early-for-window": ("glViewport(", 0, "size of the window"),
    "inherited-viewport": ("glRectf(", 2, "glViewport(0, 0, 640, 480)"),
    "clear-wipes-view": ("glClear(", 0, "glScissor(160, 0, 160, 240)"),
    "stale-scissor": ("glScissor(x = 10,", 1, "cuts the clear"),
    "stale-scissor/also-blit": ("glScissor(x = 10,", 0, "cuts the blit"),
    "scissor-misses-viewport": ("glScissor(x = 200, y = 0,", 0, "y = 160"),
    "scissor-misses-viewport/also-dpi": ("glScissor(x = 100,", 0, "DPI ratio 2"),
    "unwritten-border": ("glViewport(x = 0, y = 30,", 0, "25%"),
    "wrong-mip-size": ("glViewport(x = 0, y = 0, width = 64,", 0, "glViewport(0, 0, 32, 32)"),
    "clamped": ("glViewport(x = 0, y = 0, width = 99999,", 0, "16384x240"),
    "aspect-mismatch": ("glViewport(", 0, "1.373"),
}
QUIET = [name for name in scene_names() if name not in DETAILS]


def test_every_rule_has_a_trigger_and_a_near_miss():
    assert set(LEVELS) <= set(DETAILS)
    assert {name.split("/")[0] for name in QUIET} == {*LEVELS, "layout"}
    assert not [name for name in QUIET if "also" in name]


@pytest.mark.parametrize("scene", DETAILS)
def test_mistake_is_reported_once_with_its_call_and_frames(scene, display):
    rule = scene.split("/")[0]
    call, first_frame, words = DETAILS[scene]
    trace = record_scene(scene, display)
    status = 0 if LEVELS[rule] == "info" else 2
    [finding] = glreel_json("lint", trace, status=status)["findings"]
    assert (finding["rule"], finding["level"]) == (rule, LEVELS[rule])
    assert (finding["frame"], finding["frames"]) == (
        first_frame,
        [{"first": first_frame, "last": 7}],
    )
    assert words in finding["message"]
    assert call in glreel("dump", trace, "--calls", finding["call"]).stdout


@pytest.mark.parametrize("scene", QUIET)
def test_near_miss_is_quiet(scene, display):
    assert glreel_json("lint", record_scene(scene, display)) == {"findings": []}


def test_sample_is_clean_until_its_bug_is_planted(display):
    assert (
        glreel("lint", record_sample("good.reel", display)).stdout == "No findings in 12 frames\n"
    )
    text = glreel("lint", record_sample("bad.reel", display, "--bug"), status=2).stdout
    assert text.startswith("warning: clear-wipes-view at call ")
    assert "Fix: Enable GL_SCISSOR_TEST" in text


def test_rules_can_be_switched_off(display):
    trace = record_scene("hidpi-corner", display)
    glreel("lint", "--disable", "clamped", trace, status=2)
    result = glreel("lint", "--disable", "clamped,hidpi-corner", trace, "--json")
    assert json.loads(result.stdout) == {"findings": []}
    assert "no rule 'hidpi'" in glreel("lint", trace, "--disable", "hidpi", status=1).stderr
