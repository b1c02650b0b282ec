"""With no collector to be had, the shim writes a compressed log by itself."""

import os
import random
import signal
import time
from pathlib import Path

import pytest

from harness import glreel, glreel_json, run
from recordings import SCENES, assert_replays, dumped, record, running, without_collector


@pytest.fixture(autouse=True)
def with_display(display, in_scratch_folder, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    Path("spools").mkdir()
    monkeypatch.setenv("GLREEL_SPOOL_DIR", str(Path("spools").resolve()))


@pytest.mark.parametrize("glreel_does", [None, "exit 127", "read line < never"])
def test_a_missing_or_broken_collector_leads_to_a_log(glreel_does):
    os.mkfifo("never")
    if glreel_does:
        Path("glreel").write_text(f"#!/bin/sh\nexec 2>/dev/null\n{glreel_does}\n")
        Path("glreel").chmod(0o755)
    result = run(*without_collector(SCENES, "exit", path=Path.cwd()), status=3)
    # Ends a collector that hangs.
    os.close(os.open("never", os.O_RDWR))
    assert f"recording to {Path('x.reel').resolve()}" in result.stderr
    assert list(Path("spools").iterdir()) == []
    info = glreel_json("info", "x.reel")
    assert (info["complete"], info["ending"]["status"]) == (True, 3)
    assert Path("x.reel").stat().st_size < 100_000
    assert_replays(frames=2, verify=False)


def test_a_log_replaces_no_file():
    Path("x.reel").write_text("precious")
    run(*without_collector(SCENES, "two_windows"))
    assert Path("x.reel").read_text() == "precious"
    assert_replays("x.2.reel", verify=False)


def test_record_counts_the_log_of_a_program_that_cannot_reach_it():
    contained = without_collector("GLREEL_LAUNCHER_DIR=/nowhere", SCENES, "two_windows")
    record(*contained, options=["--max-frames", 3])
    assert glreel_json("info", "x.reel")["frames"] == 3


@pytest.fixture
def long_log():
    """20 MB that do not compress: several times the ring."""
    run(*without_collector(SCENES, "noisy_frames"))
    return Path("x.reel")


def test_a_long_log_is_whole_and_has_no_ring_left_in_it(long_log):
    assert glreel_json("info", long_log)["complete"]
    uploads = dumped(long_log, "--grep", "glBufferSubData")
    assert [call["frame"] for call in uploads] == list(range(1000))
    assert long_log.stat().st_size < 1.02 * 1000 * 20_000


def test_a_cut_log_reads_up_to_the_cut_and_a_damaged_one_is_refused(long_log):
    contents = long_log.read_bytes()
    Path("cut.reel").write_bytes(contents[: len(contents) // 2])
    info = glreel_json("info", "cut.reel")
    assert not info["complete"] and 250 < info["frames"] < 500

    at = len(contents) // 2
    Path("bad.reel").write_bytes(contents[:at] + bytes([contents[at] ^ 1]) + contents[at + 1 :])
    assert "damaged" in glreel("info", "bad.reel", status=1).stderr
    glreel("repack", "bad.reel", "-o", "saved.reel", "--level", 1)
    assert glreel_json("info", "saved.reel")["frames"] == info["frames"]


@pytest.mark.parametrize("seed", range(3))
def test_every_swap_that_returned_survives_sigkill(seed):
    with running(*without_collector(SCENES, "endless")) as game:
        game.stdout.readline()
        assert game.stdout.read(1) == b"."
        time.sleep(random.Random(seed).uniform(0, 0.5))
        os.kill(game.pid, signal.SIGKILL)
        returned = 1 + len(game.stdout.read())
    assert returned <= glreel_json("replay", "x.reel")["frames"] <= returned + 1


def test_a_crash_inside_a_call_leaves_it_last_and_unfinished():
    run(*without_collector(SCENES, "crash_in_driver"), status=None)
    assert glreel_json("info", "x.reel")["unfinished_call"] == "glReadPixels"
    assert_replays(frames=2, verify=False)
