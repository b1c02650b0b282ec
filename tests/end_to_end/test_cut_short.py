"""Work that is cut short never ends in status 0."""

import gzip
import os
import shutil
import signal
from pathlib import Path

from harness import GLREEL, assert_one_line, glreel, glreel_json, read_png, run
from recordings import SCENES, record, running, wait_until


def test_a_loop_cut_in_a_last_frame_with_no_swap_is_named_by_every_command(display):
    record(SCENES, "long_loop", options=(), env={"DISPLAY": display})
    software = ["--backend", "software"]
    glreel("replay", "x.reel", *software, "--snapshot", 0)
    assert tuple(read_png("frame-000000.png")[-1, 0]) == (255, 255, 255)

    cut = [*software, "--limit", "loop-steps=1000"]
    Path("x.yml").write_text("traces: {x.reel: {}}")
    assert "loop-steps=1000" in glreel("replay", "x.reel", *cut, status=3).stderr
    assert (
        "loop-steps"
        in glreel("trim", "x.reel", "--frames", 0, "-o", "t.reel", *cut, status=3).stderr
    )
    assert "loop-steps" in glreel("diff", "x.reel", "x.reel", *cut, status=3).stderr
    assert "unsupported" in glreel("check", "x.yml", "--update", *cut, status=3).stdout
    assert Path("x.yml").read_text() == "traces: {x.reel: {}}" and not Path("expected").exists()


def test_an_analysis_that_stopped_is_never_a_pass(display):
    record(SCENES, "many_framebuffers", options=(), env={"DISPLAY": display})
    assert "No findings" not in glreel("lint", "x.reel", status=3).stdout
    assert "more targets" in glreel_json("lint", "x.reel", status=3)["unsupported"][0]["feature"]
    assert not glreel_json("viewports", "x.reel", status=3)["frames"][0]["complete"]
    Path("x.yml").write_text("traces: {x.reel: {software: {lint: true}}}")
    assert "the analysis skipped" in glreel("check", "x.yml", status=3).stdout


def test_no_room_for_temporary_files_is_an_error_that_names_the_folder(boxes):
    os.mkdir("scratch")
    no_room = ["env", "TMPDIR=scratch", "prlimit", "--fsize=0", GLREEL]
    Path("x.reel.gz").write_bytes(gzip.compress(boxes().read_bytes()))
    Path("x.yml").write_text("traces: {x.reel.gz: {}}")
    output = run(*no_room, "check", "x.yml", status=1).stdout
    assert output.startswith("error") and "/scratch (TMPDIR)" in output
    result = run(*no_room, "reduce", boxes(), "-o", "r.reel", "--", "true", status=1)
    assert_one_line(result, "scratch (TMPDIR)")
    assert "the test fails" not in result.stderr


def test_an_interrupted_update_leaves_each_entry_whole_or_untouched(boxes, display):
    shutil.copy(boxes(), "a.reel")
    record(SCENES, "endless_shader_loop", trace="b.reel", options=(), env={"DISPLAY": display})
    Path("x.yml").write_text("traces:\n  a.reel: {}\n  b.reel: {software: {frames: all}}\n")
    os.mkdir("scratch")
    command = [GLREEL, "check", "x.yml", "--update", "--limit", "loop-steps=1T"]
    with running(*command, env={"TMPDIR": "scratch"}) as check:
        assert check.stdout.readline().startswith(b"updated")
        # The first frame of the second trace has been drawn.
        wait_until(lambda: len(list(Path("scratch").glob("*/*"))) == 3)
        check.send_signal(signal.SIGINT)
        assert check.wait(60) == 130
    assert sorted(path.name for path in Path("expected/software").rglob("*")) == [
        "a.reel",
        "frame-000004.png",
        "viewports.json",
    ]
    assert not os.listdir("scratch")
    glreel("check", "x.yml", "--only", "a.reel")
