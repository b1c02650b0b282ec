"""Traces that were recorded on another driver than the one that replays them."""

from pathlib import Path

import pytest

import drivers
from harness import assert_one_line, glreel, glreel_json, read_png, run
from recordings import GPU_LIMITS, LOADERS, SCENES, assert_replays, record

BOTH = pytest.mark.parametrize("backend", ["native", "software"])


@pytest.fixture
def scene(display):
    def record_scene(name, **env):
        record(SCENES, name, env={"DISPLAY": display} | env)

    return record_scene


def verified(backend, *more, status=0, **options):
    return glreel_json(
        "replay", "x.reel", "--backend", backend, "--verify", *more, status=status, **options
    )


def features(report, key="unsupported"):
    return [each["feature"] for each in report[key]]


@BOTH
def test_more_samples_than_the_back_end_has_are_lowered_and_said(scene, backend):
    scene("most_samples", LD_PRELOAD=GPU_LIMITS)
    report = verified(backend)
    assert features(report, "adapted") == ["4 samples in place of 16"]
    assert report["errors"] == []


@BOTH
def test_a_shader_that_fetches_the_lost_samples_is_named(scene, backend):
    scene("fetched_samples", LD_PRELOAD=GPU_LIMITS)
    assert "higher samples" in features(verified(backend, status=3))[0]


@BOTH
def test_ranges_at_a_gpus_alignment_follow_their_buffer(scene, backend):
    scene("closest_ranges", LD_PRELOAD=GPU_LIMITS)
    assert verified(backend)["errors"] == []
    assert_replays()


def test_what_a_shader_writes_to_such_a_range_is_kept(scene):
    scene("closest_storage", LD_PRELOAD=GPU_LIMITS)
    assert "copies of buffer ranges" in features(verified("native"), "adapted")[0]
    assert_replays()


@BOTH
def test_a_texture_beyond_the_back_ends_limit_is_named(scene, backend):
    scene("widest_texture", LD_PRELOAD=GPU_LIMITS)
    report = verified(backend, status=3)
    assert features(report) == ["glTexStorage2D beyond its GL_MAX_TEXTURE_SIZE of 16384"]
    assert [each["error"] for each in report["errors"]] == ["GL_INVALID_VALUE"]


def test_software_has_as_many_texture_units_as_a_gpu(scene):
    scene("last_texture_unit")
    assert verified("software")["errors"] == []


@BOTH
def test_missing_texture_units_matter_only_if_they_are_sampled(scene, backend):
    scene("first_texture_unit", LD_PRELOAD=GPU_LIMITS)
    assert features(verified(backend), "adapted") == ["192 texture units in place of 256"]
    scene("last_texture_unit", LD_PRELOAD=GPU_LIMITS)
    assert any("higher texture units" in each for each in features(verified(backend, status=3)))


@pytest.mark.parametrize("recorder, other", [("softpipe", "llvmpipe"), ("llvmpipe", "softpipe")])
def test_a_block_of_the_default_layout_is_exact_in_software_and_named_natively(
    scene, recorder, other
):
    scene("shared_block", **drivers.variables(recorder))
    assert tuple(read_png("0.shared_block.ppm")[0, -1]) == (204, 153, 255)
    verified("software")
    verified("native", env=drivers.variables(recorder))
    report = verified("native", status=3, env=drivers.variables(other))
    assert "layout of block Scene" in features(report)[0]
    assert report["renderer"].startswith(other)


def test_a_spirv_program_keeps_its_uniforms(scene):
    Path("x.vert").write_text(
        "#version 450\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1,"
        " gl_VertexID == 2 ? 3 : -1, 0, 1); }"
    )
    Path("x.frag").write_text(
        "#version 450\nlayout(location = 5) uniform vec4 tint; layout(location = 0) out vec4 c;"
        "void main() { c = tint; }"
    )
    for name in "x.vert", "x.frag":
        run("glslangValidator", "-G", name)
    scene("spirv_uniform")
    assert_replays()


def test_pinned_memory_is_named_and_harms_nothing(scene):
    scene("written_pinned_memory")
    report = verified("native", status=3)
    assert (features(report), report["mismatched"]) == (["GL_AMD_pinned_memory (not captured)"], 0)


@BOTH
def test_a_program_that_draws_only_to_the_front_buffer_shows_that(display, backend):
    record(SCENES, "only_front", options=[], env={"DISPLAY": display})
    glreel("replay", "x.reel", "--backend", backend, "--snapshot", "last", "--snapshot-dir", ".")
    assert read_png("frame-000000.png")[24, 32].sum() > 200


def test_a_front_buffer_with_a_picture_of_its_own_is_named(scene):
    scene("front_and_back")
    assert "front buffer" in features(verified("native", status=3))[0]


@pytest.mark.parametrize("options", [["-srgb"], ["-samples", "4"]])
def test_srgb_and_multisampled_windows_replay_exactly(display, options):
    limits = ["--reference", "all", "--max-frames", 2]
    record("glxgears", *options, options=limits, env={"DISPLAY": display})
    assert verified("native")["verified"] == 2


def test_a_driver_with_no_multisampling_says_so(display):
    limits = ["--reference", "all", "--max-frames", 1]
    record("glxgears", "-samples", 4, options=limits, env={"DISPLAY": display})
    report = verified("native", status=3, env=drivers.variables("softpipe"))
    assert features(report) == ["a window with multisampling"]


def test_a_viewport_that_only_mesa_sets_is_a_finding(scene):
    scene("no_surface_first")
    findings = glreel_json("lint", "x.reel", status=2)["findings"]
    assert [each["rule"] for each in findings] == ["surfaceless-viewport"]
    assert_replays()


def test_auto_falls_back_where_the_driver_lacks_the_api_and_native_names_it(boxes):
    angle = drivers.variables("angle")
    assert glreel_json("replay", boxes(), "--verify", env=angle)["backend"] == "software"
    report = glreel_json("replay", boxes(), "--backend", "native", env=angle, status=3)
    assert "context, which it cannot create" in features(report)[0]


@pytest.mark.parametrize("linked", ["libGL.so.1", "libGL.so.1 libEGL.so.1"])
def test_a_program_runs_on_an_angle_that_stands_in_for_the_systems_egl(display, linked):
    # libGL is loaded too, as many programs have it.
    env = drivers.variables("angle") | {"DISPLAY": display, "LD_PRELOAD": linked}
    record(LOADERS, "egl-pbuffer", env=env)
    report = verified("native", env=drivers.variables("angle"))
    assert report["renderer"].startswith("ANGLE") and report["verified"] > 0


def test_the_gpu_is_shown_and_can_be_chosen(boxes):
    names = [
        line.split(maxsplit=1)[1] for line in glreel("replay", "--gpu", "list").stdout.splitlines()
    ]
    (place,) = (i for i, name in enumerate(names) if name.startswith("llvmpipe"))
    for choice in place, "LLVMpipe":
        assert names[place] in glreel("replay", boxes(), "--gpu", choice).stdout
    assert_one_line(glreel("replay", boxes(), "--gpu", "voodoo", status=1), "voodoo", "llvmpipe")
    result = glreel("replay", boxes(), "--gpu", 0, "--backend", "software", status=1)
    assert_one_line(result, "--backend native")
