"""What GL programs draw in awkward ways replays to the pixels that they read back themselves."""

import functools
import re

import pytest

from harness import ROOT, glreel_json, run
from recordings import (
    SCENES,
    assert_replays,
    assert_same_frames,
    dumped,
    record,
    replay,
    saved_frames,
)

# Each group is recorded as one run, since starting the driver takes longer than any scene.
GROUPS = {
    "arrays": "arrays.cpp",
    "pixels": "pixels.cpp",
    "maps": "mappings.cpp",
    "threads": "threads.cpp",
    "drawables": "drawables.cpp",
    "drivers": "drivers.cpp",
}


def scenes_of(group):
    source = (ROOT / "tests/apps/capture/scenes" / GROUPS[group]).read_text()
    return re.findall(r'\{"(\w+)",', source.partition("kScenes[]")[2])


@pytest.fixture(scope="module")
def recorded(display, tmp_path_factory):
    """Gives the folder with a group's trace and frames, and the report and images of its replay."""

    @functools.cache
    def record_group(group):
        folder = tmp_path_factory.mktemp(group)
        record(SCENES, group, cwd=folder, env={"DISPLAY": display})
        return folder, *replay(folder / "x.reel", "--verify")

    return record_group


@pytest.mark.parametrize("group, scene", [(g, s) for g in GROUPS for s in scenes_of(g)])
def test_scene_replays_to_the_pixels_it_read(recorded, group, scene):
    folder, _, snapshots = recorded(group)
    assert_same_frames([frame for frame in saved_frames(folder) if frame[1] == scene], snapshots)


@pytest.mark.parametrize("group", GROUPS)
def test_every_frame_has_a_reference_image_that_verifies(recorded, group):
    folder, report, _ = recorded(group)
    info = glreel_json("info", folder / "x.reel")
    assert info["reference_frames"] >= info["frames"] == len(saved_frames(folder))
    assert (info["complete"], info["uncaptured"]) == (True, [])
    assert (report["status"], report["mismatched"]) == (0, 0)


def test_calls_keep_their_thread_and_context(recorded):
    folder, _, _ = recorded("threads")
    frames = [number for number, scene, _ in saved_frames(folder) if scene == "moving_context"]
    frame_set = ",".join(map(str, frames))
    uploads = dumped(folder / "x.reel", "--frames", frame_set, "--grep", "glTexImage2D")
    assert len({call["thread"] for call in uploads}) == 3
    assert len({call["context"] for call in uploads}) == 1


def test_numbers_that_the_program_never_asked_for_are_recorded(recorded):
    folder, _, _ = recorded("drivers")
    text = str([event for event in dumped(folder / "x.reel", "--records") if "record" in event])
    for name in ("parts[0]", "parts[2]", "corner", "Warm", "Cold", "result"):
        assert f"'{name}'" in text


def test_a_cached_program_binary_is_refused_while_recording(display):
    # Mesa offers a binary format only when it has a cache of its own.
    env = {"DISPLAY": display, "MESA_SHADER_CACHE_DIR": "mesa", "MESA_SHADER_CACHE_DISABLE": "0"}
    assert run(SCENES, "cached_binary", env=env).stdout == "1 formats, compiled\n"
    assert run(SCENES, "cached_binary", env=env).stdout == "1 formats, cached\n"
    assert record(SCENES, "cached_binary", env=env).stdout == "0 formats, compiled\n"
    assert_replays()
