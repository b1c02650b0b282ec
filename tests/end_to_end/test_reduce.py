import shutil
import signal
from pathlib import Path

import pytest

from harness import GLREEL, assert_one_line, glreel, glreel_json
from lint_scenes import SAMPLE
from recordings import SCENES, dumped, record, running, wait_until


def names_in(trace):
    return [call["name"] for call in dumped(trace)]


def test_a_mistake_among_100000_calls_is_reduced_to_a_few(display):
    options = ["--max-frames", 420]
    record(SAMPLE, "--bug", options=options, env={"DISPLAY": display})
    assert glreel_json("info", "x.reel")["calls"] > 100_000
    glreel("reduce", "x.reel", "-o", "small.reel", "--while-lint", "clear-wipes-view")
    assert glreel_json("info", "small.reel")["calls"] < 50
    findings = glreel_json("lint", "small.reel", status=2)["findings"]
    assert "clear-wipes-view" in [each["rule"] for each in findings]


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_command_decides_and_may_eat_its_input(boxes, jobs):
    script = '"$0" dump "$1" | grep -q "width = 63"; status=$?; rm "$1"; exit $status'
    command = ["sh", "-c", script, GLREEL, "{}"]
    glreel("reduce", boxes("narrow"), "-o", "small.reel", "-j", jobs, "--", *command)
    assert names_in("small.reel") == ["glViewport"]


def test_while_backends_differ_keeps_the_shader_that_they_differ_on(boxes):
    glreel("reduce", boxes("noise"), "-o", "small.reel", "--while-backends-differ")
    names = names_in("small.reel")
    assert names[-1] == "glRectf" and "glShaderSource" in names and len(names) < 10


def test_while_crashes_keeps_the_call_that_crashes(display):
    record(SCENES, "crash_in_shader_compiler", env={"DISPLAY": display}, status=None)
    options = ["--backend", "native"]
    assert "crashed" in glreel("replay", "x.reel", *options, status=1).stderr
    glreel("reduce", "x.reel", "-o", "small.reel", "--while-crashes", *options)
    assert "crashed" in glreel("replay", "small.reel", *options, status=1).stderr
    assert len(names_in("small.reel")) < min(8, len(names_in("x.reel")))


def test_ctrl_c_leaves_the_best_so_far(boxes):
    # Its third test, and every later one, hangs.
    script = "echo >> tests; [ $(wc -l < tests) -le 2 ] || exec sleep 100"
    command = [GLREEL, "reduce", boxes(), "-o", "small.reel", "-j", 1, "--", "sh", "-c", script]
    with running(*command, env={"TMPDIR": str(Path.cwd())}) as process:
        wait_until(lambda: Path("tests").exists() and Path("tests").stat().st_size == 3)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 128 + signal.SIGINT
    info = glreel_json("info", "small.reel")
    assert (info["complete"], info["frames"], info["reference_frames"]) == (True, 5, 0)
    assert sorted(path.name for path in Path().iterdir()) == ["small.reel", "tests"]


def test_a_test_that_hangs_counts_as_failed(boxes):
    script = '"$0" dump "$1" | grep -q glClear || exec sleep 100'
    command = ["--timeout", 0.5, "--", "sh", "-c", script, GLREEL]
    assert "ran out of time" in glreel("reduce", boxes(), "-o", "small.reel", *command).stderr
    assert "glClear" in names_in("small.reel")


def test_refusals_leave_everything_alone(boxes):
    shutil.copy(boxes(), "in.reel")
    for arguments, words in [
        (["-o", "out.reel", "--", "false"], "fails on in.reel itself"),
        (["-o", "out.reel", "--", "./absent"], "cannot run ./absent"),
        (["-o", "out.reel", "--while-crashes", "--backend", "software"], "does not crash"),
        (["-o", "out.reel", "--while-lint", "typo"], "there is no rule 'typo'"),
        (["-o", "out.reel"], "give one test"),
        (["-o", "./in.reel", "--", "true"], "names the input"),
    ]:
        assert_one_line(glreel("reduce", "in.reel", *arguments, status=1), words)
    assert [path.read_bytes() for path in Path().iterdir()] == [boxes().read_bytes()]
