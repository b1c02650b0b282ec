"""state, extract and dump, on the draws of tests/apps/capture/scenes/resources.cpp."""

import json
import re
import struct
from pathlib import Path

import numpy
import pytest
from PIL import Image

from harness import assert_one_line, glreel, glreel_json
from recordings import SCENES, dumped, record

both_back_ends = pytest.mark.parametrize("backend", ["software", "native"])


@pytest.fixture(scope="module")
def trace(display, tmp_path_factory):
    folder = tmp_path_factory.mktemp("state")
    record(SCENES, "labelled_draw", cwd=folder, env={"DISPLAY": display}, options=())
    return folder / "x.reel"


def call_of(trace, pattern):
    return dumped(trace, "--grep", pattern)[0]["call"]


def at_the_draw(trace, backend):
    return trace, "--call", call_of(trace, "glDrawElements"), "--backend", backend


def read_pfm(path):
    """Rows of pixels, bottom row first."""
    _, size, _, data = Path(path).read_bytes().split(b"\n", 3)
    width, height = map(int, size.split())
    return numpy.frombuffer(data, "<f4").reshape(height, width, -1)


def polygons():
    """The x and y of each corner of each face of the mesh."""
    lines = [line.split() for line in Path("out/mesh.obj").read_text().splitlines()]
    corners = [(float(line[1]), float(line[2])) for line in lines if line[0] == "v"]
    return [[corners[int(n) - 1] for n in line[1:]] for line in lines if line[0] == "f"]


@both_back_ends
def test_state_gives_each_value_with_the_call_that_set_it(trace, backend):
    found = glreel_json("state", *at_the_draw(trace, backend))
    assert found["frame"] == 1
    assert found["state"]["GL_DEPTH_FUNC"] == {
        "value": "GL_LEQUAL",
        "set_by": call_of(trace, "GL_LEQUAL"),
    }
    assert found["state"]["GL_VIEWPORT"]["value"] == [0, 0, 8, 4]
    assert "GL_CULL_FACE_MODE" not in found["state"]
    everything = glreel_json("state", *at_the_draw(trace, backend), "--all")
    assert everything["state"]["GL_CULL_FACE_MODE"] == {"value": "GL_BACK", "set_by": None}


def test_a_call_finds_the_state_before_its_own_work(trace):
    found = glreel_json("state", trace, "--call", call_of(trace, "GL_GREATER"))
    assert found["state"]["GL_DEPTH_FUNC"]["value"] == "GL_LEQUAL"


@both_back_ends
def test_uniforms_go_by_name_and_blocks_are_decoded(trace, backend):
    uniforms = glreel_json("state", *at_the_draw(trace, backend))["uniforms"]
    assert {name: each["value"] for name, each in uniforms.items()} == {
        "bricks": 3,
        "tint": [1, 0.5, 0.25, 1],
        "direction": [0, 0, -1],
        "power": 4,
        "turn": [1, 0.5, 3, 7],
    }
    assert uniforms["tint"]["set_by"] == call_of(trace, "glUniform4f")
    assert uniforms["power"]["block"] == "Light"


@both_back_ends
def test_objects_have_their_labels_and_uses(trace, backend):
    found = glreel_json("state", *at_the_draw(trace, backend))
    assert found["program"]["label"] == "walls"
    [texture] = found["textures"]
    assert (texture["label"], texture["use"], texture["index"]) == ("brick wall", "bricks", 3)
    assert [each["use"] for each in found["attributes"]] == ["position"]
    assert len(found["framebuffer"]["attachments"]) == 2
    text = glreel("state", *at_the_draw(trace, backend)).stdout
    assert '"brick wall"' in text and "Uniform block Light" in text


@both_back_ends
def test_extract_writes_what_the_draw_reads(trace, backend):
    listing = glreel("extract", *at_the_draw(trace, backend), "-o", "out").stdout
    out = Path("out")
    assert {line.split()[0] for line in listing.splitlines()} == {f.name for f in out.iterdir()}
    state = json.loads((out / "state.json").read_text())

    [fragment] = out.glob("program-*-fragment-*.glsl")
    assert "-" * 3000 in fragment.read_text()
    texture = f"texture-{state['textures'][0]['name']}"
    assert numpy.array(Image.open(out / f"{texture}.png")).tolist() == [
        [[0, 255, 0, 255], [0, 0, 255, 128]],
        [[255, 255, 255, 255], [255, 0, 0, 255]],
    ]
    assert Image.open(out / f"{texture}.level-1.png").getpixel((0, 0)) == (255, 0, 0, 255)
    vertices = (out / f"buffer-{state['attributes'][0]['name']}.bin").read_bytes()
    assert struct.unpack("<10f", vertices) == (9, 9, -1, -1, 0, -1, 0, 0, -1, 0)

    assert polygons() == [
        [(-1, -1), (0, -1), (0, 0)],
        [(-1, -1), (0, 0), (-1, 0)],
    ]


@both_back_ends
def test_extract_keeps_the_values_of_float_targets_after_the_draw(trace, backend):
    glreel("extract", *at_the_draw(trace, backend), "-o", "out")
    for name, outside, inside in [
        ("color0", (0, 0, 0), (4, 2, 0)),
        ("color0.alpha", (1,), (4.5,)),
        ("depth", (1,), (0.75,)),
    ]:
        expected = numpy.full((4, 8, len(outside)), outside, float)
        expected[:2, :4] = inside
        assert numpy.array_equal(read_pfm(f"out/target-{name}.pfm"), expected), name
    assert Image.open("out/target-color0.png").getpixel((0, 3)) == (255, 255, 0, 255)


def extract_draw(scene, draw, backend, display, **options):
    record(SCENES, scene, env={"DISPLAY": display}, options=())
    call = call_of("x.reel", draw)
    return glreel("extract", "x.reel", "--call", call, "--backend", backend, "-o", "out", **options)


def only_picture(pattern):
    [path] = Path("out").glob(pattern)
    return numpy.array(Image.open(path).convert("RGB")).tolist()


@both_back_ends
def test_extract_writes_a_rectangle_and_the_texture_that_has_no_name(backend, display):
    extract_draw("default_texture", "glRect", backend, display)
    assert only_picture("texture-0-2d.png") == [[[10, 20, 30], [40, 50, 60]]]
    assert polygons() == [[(-1, -1), (1, -1), (1, 0), (-1, 0)]]


@both_back_ends
def test_extract_resolves_each_layer_of_a_multisampled_target(backend, display):
    extract_draw("multisampled_layers", "glDrawArrays", backend, display)
    assert only_picture("target-color0.layer-0.png") == [[[255, 0, 0]] * 4] * 4
    assert only_picture("target-color0.layer-1.png") == [[[0, 0, 255]] * 4] * 4


def test_extract_writes_images_and_storage_buffers_before_and_after(display):
    result = extract_draw("shader_outputs", "glDrawArrays", "native", display)
    assert "no mesh" in result.stderr
    assert only_picture("texture-?.png") == [[[10, 20, 30]]]
    assert only_picture("texture-?.after.png") == [[[30, 20, 10]]]
    counts = [struct.unpack("<I", f.read_bytes()) for f in sorted(Path("out").glob("buffer-*"))]
    assert counts == [(8,), (7,)]


def test_a_draw_that_is_itself_skipped_is_named(display):
    result = extract_draw("shader_outputs", "glDrawArrays", "software", display, status=3)
    assert f"first at call {call_of('x.reel', 'glDrawArrays')}" in result.stderr


def test_state_names_a_block_that_the_back_end_lacks(display):
    record(SCENES, "shader_outputs", env={"DISPLAY": display}, options=())
    found = glreel_json("state", "x.reel", "--call", call_of("x.reel", "glDrawArrays"), status=3)
    assert any("storage block Counts" in each for each in found["left_out"])


def test_extract_of_a_call_that_does_not_draw_names_the_next_that_does(trace):
    result = glreel("extract", trace, "--call", call_of(trace, "GL_LEQUAL"), "-o", "out", status=1)
    assert_one_line(result, "glDepthFunc", f"call {call_of(trace, 'glDrawElements')}")
    assert not Path("out").exists()


def test_a_call_beyond_the_trace_is_refused(trace):
    assert_one_line(glreel("state", trace, "--call", 99999, status=1), "--call", "no call")


def test_dump_names_uniforms_and_can_print_in_full(trace):
    assert "tint" in glreel("dump", trace, "--calls", call_of(trace, "glUniform4f")).stdout
    sources = ("dump", trace, "--grep", "glShaderSource")
    assert len(glreel(*sources).stdout.splitlines()) == 2
    assert re.search(r"^ +1  #version \d+$", glreel(*sources, "--full").stdout, re.MULTILINE)
    upload = ("dump", trace, "--calls", call_of(trace, "glBufferData"))
    assert len(glreel(*upload).stdout) < 512 < len(glreel(*upload, "--full").stdout)
