"""What a stranger's trace cannot do."""

import random
import resource
import subprocess
from pathlib import Path

import pytest

from harness import BOXES, GLREEL, assert_one_line, glreel, glreel_json, run
from recordings import SCENES, record


@pytest.mark.parametrize(
    "limit", ["chunk-size=100", "data-size=1K", "image-side=16", "shader-size=10"]
)
@pytest.mark.parametrize("backend", ["native", "software"])
def test_a_refusal_names_the_limit_and_a_value_that_gets_past_it(boxes, backend, limit):
    command = ["replay", boxes(), "--backend", backend, "--limit"]
    result = glreel(*command, limit, status=1)
    assert_one_line(result, f"over the limit {limit}", "--limit " + limit.partition("=")[0])
    assert "damaged" not in result.stderr
    refused = result.stderr.partition(" is over the limit")[0]
    assert refused not in glreel(*command, result.stderr.split()[-1], status=None).stderr


def test_the_flag_overrides_the_variable(boxes):
    env = {"GLREEL_LIMITS": "memory=4G,image-side=64"}
    assert "image-side=64" in glreel("replay", boxes(), env=env, status=1).stderr
    glreel("replay", boxes(), "--limit", "image-side=96", env=env)
    assert_one_line(glreel("info", boxes(), "--limit", "speed=1", status=1), "chunk-size")
    assert_one_line(glreel("info", boxes(), "--limit", "memory=lots", status=1), "'lots'")


def test_memory_is_watched_and_no_draft_is_left(boxes):
    options = ["--frames", 4, "-o", "t.reel", "--backend", "native", "--limit", "memory=1M"]
    assert_one_line(glreel("trim", boxes(), *options, status=1), "--limit memory=2M")
    assert not list(Path().iterdir())


def test_a_decompression_bomb_is_refused():
    # An apitrace stream whose list of properties never ends.
    Path("bomb").write_bytes(b"\6\6" + b"\1a\1b" * (8 << 20))
    run("zstd", "bomb")
    result = glreel("info", "bomb.zst", "--limit", "decompressed-size=1M", status=1)
    assert_one_line(result, "--limit decompressed-size=2M")


def test_a_crash_of_the_compiler_names_the_call(display):
    record(SCENES, "crash_in_shader_compiler", env={"DISPLAY": display}, status=139)
    result = glreel("replay", "x.reel", "--backend", "native", status=1)
    assert_one_line(result, "crashed", "in frame 2, at call", "glCompileShader")


def test_a_programs_name_stays_text(display):
    name = "\x1b]0;pwned\x07\x9b31m"
    Path(name).symlink_to(BOXES)
    result = record(f"./{name}", env={"DISPLAY": display})
    for output in (result.stderr, glreel("info", "x.reel").stdout):
        assert not set(output) & set("\x1b\x07\x9b")
    assert "pwned" in glreel_json("info", "x.reel")["program"]


def test_a_closed_pipe_keeps_the_verdict(boxes):
    for arguments, status in [(["dump", boxes()], 0), (["lint", boxes("reject")], 2)]:
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen([GLREEL, *arguments], **pipes) as process:
            process.stdout.close()
            assert (process.stderr.read(), process.wait()) == (b"", status)


@pytest.mark.parametrize(
    "command", [["repack"], ["trim", "--frames", "2", "--backend", "software"]]
)
def test_an_output_that_does_not_fit_leaves_the_old_one(boxes, command):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    Path("out.reel").write_text("mine")
    result = glreel(*command, boxes(), "-o", "out.reel", status=1, preexec_fn=small_disk)
    assert_one_line(result, "cannot write", "out.reel: File too large")
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
    assert_one_line(run("sh", "-c", '"$0" dump "$1" >/dev/full', GLREEL, boxes(), status=1))


def test_a_damaged_trace_replays_its_beginning_or_is_refused_in_little_memory(boxes):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    whole, chance = boxes().read_bytes(), random.Random(10)
    for _ in range(40):
        at = chance.randrange(len(whole))
        Path("x.reel").write_bytes(whole[:at] + chance.choice([b"", b"\xff" + whole[at + 1 :]]))
        options = ["--backend", "software", "--threads", 1, "--verify"]
        result = glreel("replay", "x.reel", *options, status=None, preexec_fn=cap)
        assert result.returncode == 0 or (result.returncode == 1 and "x.reel" in result.stderr)
