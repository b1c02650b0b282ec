"""What a program writes to mapped buffers reaches GL and the trace, and no more than that."""

import pytest

from harness import glreel_json, read_png, run
from recordings import (
    GPU_QUIRKS,
    LOADERS,
    MAPPED_BUFFERS,
    SCENES,
    assert_replays,
    dumped,
    record,
    saved_frames,
    without_collector,
)

TRACKINGS = ["on", "pagemap", "off"]


@pytest.fixture(autouse=True)
def with_display(display, in_scratch_folder, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)


def pixels_drawn():
    return [read_png(path).tobytes() for _, _, path in saved_frames(".")]


def assert_draws_as_unrecorded(*command, env):
    run(*command, env=env)
    unrecorded = pixels_drawn()
    record(*command, env=env)
    assert pixels_drawn() == unrecorded
    return unrecorded


# The program checks each pixel against a model of its buffers, so it fails if the shim misleads GL.
@pytest.mark.parametrize("tracking", TRACKINGS)
@pytest.mark.parametrize("number", range(4))
def test_any_mix_of_reads_and_writes_runs_and_replays_exactly(tracking, number):
    seed = 4 * TRACKINGS.index(tracking) + number
    record(MAPPED_BUFFERS, seed, env={"GLREEL_WRITE_TRACKING": tracking})
    assert_replays(frames=4)


def test_the_program_runs_on_unharmed_when_recording_stops():
    limited = ["prlimit", "--fsize=4300000", *without_collector(MAPPED_BUFFERS, 11)]
    assert "recording stops" in run(*limited).stderr
    info = glreel_json("info", "x.reel")
    assert not info["complete"] and info["frames"] < 4 == len(saved_frames("."))


@pytest.mark.parametrize("tracking", TRACKINGS)
@pytest.mark.parametrize("scene", ["whole_for_each_draw", "orphaned_for_each_draw"])
def test_mapping_a_whole_buffer_for_each_draw_does_not_store_it_each_time(scene, tracking):
    record(SCENES, scene, env={"GLREEL_WRITE_TRACKING": tracking})
    assert_replays()
    # There are 50 draws. With no tracking, a replay is told once of all that the buffer holds.
    copies = glreel_json("info", "x.reel")["uncompressed_bytes"] / (4 << 20)
    assert copies < (2.1 if tracking == "off" else 1.1)


@pytest.mark.parametrize("tracking", TRACKINGS)
def test_memory_that_is_mapped_only_for_writing_is_never_read(tracking):
    env = {"LD_PRELOAD": str(GPU_QUIRKS), "GLREEL_WRITE_TRACKING": tracking}
    assert_draws_as_unrecorded(SCENES, "partly_written", env=env)
    assert_replays(frames=3)


def test_the_draws_of_extensions_find_what_was_written():
    env = {"LD_PRELOAD": str(GPU_QUIRKS)}
    first, second = assert_draws_as_unrecorded(SCENES, "extension_draws", env=env)
    assert first.count(255) > second.count(255) > 0
    events = dumped("x.reel", "--records")
    names = [each.get("name", each.get("record")) for each in events]
    assert names[names.index("glDrawMeshTasksNV") - 1] == "mapped_write"
    assert any(each.get("record") == "mapped_write" and each["frame"] == 1 for each in events)
    assert [each["name"] for each in glreel_json("info", "x.reel")["uncaptured"]] == [
        "glDrawFutureXYZ"
    ]


def test_an_egl_fence_is_seen():
    assert_draws_as_unrecorded(LOADERS, "egl-fence", env={})
    assert_replays(frames=3)
    assert len(dumped("x.reel", "--grep", "glFinish")) == 2


@pytest.mark.parametrize("version, lacks", [("2.0", "-GL_EXT_map_buffer_range"), ("3.0", "")])
def test_gles_buffers_keep_what_a_mapping_does_not_write(version, lacks):
    env = {"MESA_GLES_VERSION_OVERRIDE": version, "MESA_EXTENSION_OVERRIDE": lacks}
    assert_draws_as_unrecorded(LOADERS, "egl-write-only-map", env=env)
    assert_replays(frames=3)
