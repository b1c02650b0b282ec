"""What a recorded program sees of the driver, and what the trace says of it."""

import json
import re

import pytest

from harness import assert_one_line, glreel, glreel_json, run
from recordings import SCENES, SHIM, assert_replays, dumped, record


@pytest.fixture(autouse=True)
def with_display(display, in_scratch_folder, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)


def features_in(result):
    """Each line that the scene prints, with the lists of extensions as sets."""
    seen = dict(line.split(": ", 1) for line in result.stdout.splitlines())
    for key in ("extensions", "indexed", "glx"):
        seen[key] = set(re.findall(r"\w+", seen[key]))
    assert seen["extensions"] == seen["indexed"]
    return seen


def features(*options):
    return features_in(record(SCENES, "print_features", options=[*options, "--reference", "all"]))


def test_with_no_option_the_program_sees_the_driver_as_it_is():
    assert features() == features_in(run(SCENES, "print_features"))


@pytest.mark.parametrize(
    "cap, language, core", [("3.3", "3.30", "33"), ("4.1", "4.10", "41"), ("2.1", "1.20", "0")]
)
def test_the_version_is_capped_in_strings_queries_and_new_contexts(cap, language, core):
    seen = features("--gl-version", cap)
    assert (seen["numbers"], seen["language"], seen["core"]) == (cap, language, core)
    assert re.fullmatch(rf"{cap} \(Compatibility Profile\) Mesa .*", seen["version"])
    assert max(re.findall(r"\d+", seen["languages"])) == language.replace(".", "")
    assert_replays()


def test_a_cap_never_raises_the_version():
    assert features("--gl-version", "4.6") == features()


@pytest.mark.parametrize("cap, version", [("3.0", "3.0"), ("2.1", "2.0"), ("3.3", "3.2")])
def test_gles_is_capped_to_a_version_that_it_has(cap, version):
    result = record("es2_info", options=["--gl-version", cap])
    assert f"GL_VERSION: OpenGL ES {version} Mesa" in result.stdout


def test_hidden_extensions_are_in_no_list_and_all_others_stay():
    everything = features()
    names = ["GL_ARB_texture_storage", "ARB_buffer_storage,GLX_ARB_create_context_profile"]
    seen = features(*(word for name in names for word in ("--hide-extension", name)))
    hidden = {"GL_ARB_texture_storage", "GL_ARB_buffer_storage"}
    assert everything["extensions"] ^ seen["extensions"] == hidden
    assert everything["glx"] ^ seen["glx"] == {"GLX_ARB_create_context_profile"}


def test_a_name_that_hides_nothing_is_reported():
    result = record(SCENES, "no_viewport", options=["--hide-extension", "GL_ARB_bufer_storage"])
    assert "no extension GL_ARB_bufer_storage to hide" in result.stderr


def test_portable_hides_what_cannot_be_captured():
    everything, seen = features(), features("--portable")
    hidden = everything["extensions"] - seen["extensions"]
    assert {"GL_AMD_pinned_memory", "GL_EXT_memory_object", "GL_OES_EGL_image"} <= hidden
    assert all(re.search("memory|EGL_image", name) for name in hidden), hidden
    assert everything["glx"] - seen["glx"] == {"GLX_EXT_texture_from_pixmap"}


def test_the_summary_suggests_portable_only_when_it_would_help():
    assert "--portable" in record(SCENES, "unknown_functions").stderr
    assert "--portable" not in record(SCENES, "unknown_functions", options=["--portable"]).stderr
    assert "--portable" not in record(SCENES, "no_viewport").stderr


def test_the_variables_do_the_same_without_the_launcher():
    expected = features("--portable", "--gl-version", "3.2", "--hide-extension", "GL_KHR_debug")
    env = {
        "GLREEL_PORTABLE": "1",
        "GLREEL_GL_VERSION": "3.2",
        "GLREEL_HIDE_EXTENSION": "GL_KHR_debug",
    }
    assert (
        features_in(run("env", f"LD_PRELOAD={SHIM}", SCENES, "print_features", env=env)) == expected
    )


@pytest.mark.parametrize(
    "option, value",
    [("--gl-version", v) for v in ("3.4", "33", "4,5", "es3")] + [("--hide-extension", "a b")],
)
def test_a_value_that_makes_no_sense_is_refused(option, value):
    assert_one_line(glreel("record", option, value, "--", "true", status=1), f"'{value}'")


@pytest.mark.parametrize("driver", ["llvmpipe", "softpipe"])
def test_limits_and_block_layouts_are_those_that_the_driver_gives(driver):
    result = record(SCENES, "print_layouts", env={"GALLIUM_DRIVER": driver, "MESA_DEBUG": "1"})
    assert "Mesa: User error" not in result.stderr
    glreel("repack", "x.reel", "-o", "x.reel")
    (interface,) = [each for each in dumped("x.reel", "--records") if "block_layouts" in each]
    uniforms, storage = interface["block_layouts"]
    members = {each["name"]: each for each in uniforms["members"] + storage["members"]}
    turn, cone = members["turn"], members["lights[0].cone[0]"]
    limits = glreel_json("info", "x.reel")["driver"]["limits"]
    assert (storage["kind"], turn["type"], cone["array_size"]) == ("storage", "GL_FLOAT_MAT3x2", 2)
    assert json.loads(result.stdout) == [
        *(uniforms["size"], members["weights[0]"]["array_stride"]),
        *(turn["offset"], turn["matrix_stride"], turn["row_major"]),
        *(cone["offset"], cone["top_level_array_stride"]),
        *(limits["GL_MAX_SAMPLES"], limits["GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT"]),
    ]
