"""Recording follows a program through forks and scripts, and survives any way that it ends."""

import os
import random
import re
import resource
import signal
import time
from pathlib import Path

import pytest

from harness import GLREEL, glreel, glreel_json, run
from recordings import (
    SCENES,
    assert_replays,
    dumped,
    record,
    recording,
    replay,
    running,
    wait_until,
)


@pytest.fixture(autouse=True)
def with_display(display, in_scratch_folder, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    Path("spools").mkdir()
    monkeypatch.setenv("GLREEL_SPOOL_DIR", str(Path("spools").resolve()))


def spools():
    return list(Path("spools").rglob("*.spool"))


def collector_of(launcher, game):
    children = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
    (collector,) = set(map(int, children)) - {game}
    return collector


def last_width(trace):
    return glreel_json("info", trace)["drawables"][0]["width"]


def wait_for_swaps(launcher, count):
    assert launcher.stdout.read(count) == b"." * count


def assert_replays_without_images(trace):
    report = glreel_json("replay", trace, "--backend", "native")
    assert report["frames"] == glreel_json("info", trace)["frames"]
    return report["frames"]


@pytest.mark.parametrize(
    "scene, status", [("exit", 3), ("_exit", 4), ("abort", 134), ("segv", 139), ("kill", 137)]
)
def test_any_ending_keeps_all_frames_and_passes_on_the_status(scene, status):
    record(SCENES, scene, status=status)
    info = glreel_json("info", "x.reel")
    assert (info["complete"], info["unfinished_call"]) == (True, None)
    assert info["ending"]["status"] == status % 128
    assert_replays(frames=2)
    assert list(Path("spools").iterdir()) == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_hung_program_is_readable_and_can_be_stopped_with_its_group(number):
    with recording("hang") as launcher:
        launcher.stdout.readline()
        wait_until(Path("x.reel").exists)
        wait_until(lambda: glreel_json("info", "x.reel")["frames"] == 2)
        os.killpg(launcher.pid, number)
        # This waits for the collector too, which has the same standard error.
        assert b"x.reel: 2 frames" in launcher.communicate()[1]
    assert launcher.returncode == (-number if number == signal.SIGKILL else 128 + number)
    assert glreel_json("info", "x.reel")["complete"]
    assert_replays(verify=False)


@pytest.mark.parametrize(
    "scene, function, status",
    [
        ("crash_in_driver", "glReadPixels", 139),
        ("crash_on_bad_pointer", "glLoadMatrixf", 139),
        ("crash_beside_a_thread", "glViewport", 134),
    ],
)
def test_a_crash_inside_a_call_leaves_it_last_and_unfinished(scene, function, status):
    result = record(SCENES, scene, status=status)
    assert f"ended inside {function}" in result.stderr
    last = [event for event in dumped("x.reel") if "name" in event][-1]
    assert (last["name"], last["unfinished"]) == (function, True)
    assert_replays(frames=2)


@pytest.mark.parametrize("seed", range(3))
def test_every_swap_that_returned_survives_sigkill(seed):
    with recording("endless") as launcher:
        game = int(launcher.stdout.readline())
        wait_for_swaps(launcher, 1)
        time.sleep(random.Random(seed).uniform(0, 0.1))
        os.kill(game, signal.SIGKILL)
        returned = 1 + len(launcher.stdout.read())
        assert launcher.wait() == 137
    assert returned <= assert_replays_without_images("x.reel") <= returned + 1


def test_killed_collector_leaves_the_game_running_and_repack_saves_the_rest():
    with recording("endless") as launcher:
        game = int(launcher.stdout.readline())
        wait_for_swaps(launcher, 50)
        os.kill(collector_of(launcher, game), signal.SIGKILL)
        # A frame is a megabyte, so this is more than the spool can hold.
        wait_for_swaps(launcher, 300)
        errors = launcher.communicate()[1].decode()
    assert launcher.returncode == 125
    (spool,) = spools()
    assert "the collector died" in errors and f"glreel repack {spool.resolve()}" in errors
    written = assert_replays_without_images("x.reel")
    assert not glreel_json("info", "x.reel")["complete"]

    glreel("repack", spool, "-o", "more.reel")
    assert assert_replays_without_images("more.reel") > max(written, 50)
    # The join has no gap and no overlap: every frame has the same calls.
    uploads = dumped("more.reel", "--grep", "glBufferSubData.*size ?= ?2000")
    assert [call["frame"] for call in uploads] == list(range(len(uploads)))
    assert len(uploads) >= 50


def test_full_disk_leaves_the_game_running_and_the_trace_readable():
    with recording("endless") as launcher:
        game = int(launcher.stdout.readline())
        wait_until(Path("x.reel").exists)
        # To the collector, a limit on the size of files is a disk that fills up in mid-write.
        room = Path("x.reel").stat().st_size + 3000
        resource.prlimit(collector_of(launcher, game), resource.RLIMIT_FSIZE, (room, room))
        while spools():
            wait_for_swaps(launcher, 10)
        wait_for_swaps(launcher, 100)
        errors = launcher.communicate()[1].decode()
    assert launcher.returncode == 125
    assert re.search("recording has stopped.*cannot write.*x.reel is readable", errors)
    frames = assert_replays_without_images("x.reel")
    assert frames >= 1

    glreel("repack", "x.reel", "-o", "x.reel")
    info = glreel_json("info", "x.reel")
    assert (info["frames"], info["complete"]) == (frames, False)
    assert "cut short" not in glreel("info", "x.reel").stderr


def test_a_filling_disk_keeps_every_frame_that_fits():
    # A frame is 20 kB that do not compress. The limit is the collector's, and not the spool's.
    room = 3_000_000
    lifted = ["prlimit", "--fsize=unlimited:", SCENES, "noisy_frames"]
    command = ["prlimit", f"--fsize={room}:", GLREEL, "record", "-o", "x.reel", "--", *lifted]
    assert "recording has stopped" in run(*command, status=125).stderr
    assert assert_replays_without_images("x.reel") >= 0.97 * room / 20_000


def spool_of_a_killed_recording():
    """The launcher, the collector and the game are killed, with calls only in the spool."""
    with recording("endless") as launcher:
        game = int(launcher.stdout.readline())
        wait_until(Path("x.reel").exists)
        collector = collector_of(launcher, game)
        os.kill(launcher.pid, signal.SIGSTOP)
        os.kill(collector, signal.SIGKILL)
        wait_for_swaps(launcher, 200)
        os.killpg(launcher.pid, signal.SIGKILL)
        launcher.communicate()
    (spool,) = spools()
    return spool


def test_the_next_run_clears_away_a_killed_one_and_loses_no_call():
    spool = spool_of_a_killed_recording()
    written = glreel_json("info", "x.reel")["frames"]
    result = record(SCENES, "no_viewport", trace="next.reel")
    assert list(Path("spools").iterdir()) == []
    assert f"glreel repack {Path(spool.name).resolve()}" in result.stderr
    glreel("repack", spool.name, "-o", "more.reel")
    assert assert_replays_without_images("more.reel") > written


def test_the_next_run_removes_a_killed_launchers_folder_but_not_a_live_one():
    with recording("hang") as killed:
        killed.stdout.readline()
        os.killpg(killed.pid, signal.SIGKILL)
        killed.communicate()
    (left,) = Path("spools").iterdir()
    with running(GLREEL, "record", "--", "sh", "-c", "echo; read line") as live:
        live.stdout.readline()
        record(SCENES, "no_viewport")
        (folder,) = Path("spools").iterdir()
    assert folder != left


def test_two_recordings_to_one_name_are_both_kept():
    with recording("hang") as first:
        first.stdout.readline()
        wait_until(Path("x.reel").exists)
        wait_until(lambda: glreel_json("info", "x.reel")["frames"] == 2)
        # It has written nothing since before the second began.
        os.utime("x.reel", (0, 0))
        result = record(SCENES, "two_windows")
        os.killpg(first.pid, signal.SIGTERM)
        first.communicate()
    (other,) = Path().glob("x.capture_scenes-*.reel")
    assert f"wrote {other.resolve()}" in result.stderr
    assert [glreel_json("info", each)["frames"] for each in ("x.reel", other)] == [2, 8]


@pytest.mark.parametrize("probe", ["only_queries", "only_swaps"])
def test_a_trace_with_drawing_is_never_replaced_by_one_with_none(probe):
    record(SCENES, "two_windows")
    os.utime("x.reel", (0, 0))
    assert "drew nothing, so it has not replaced" in record(SCENES, probe).stderr
    assert glreel_json("info", "x.reel")["frames"] == 8
    assert glreel_json("info", "x.no-drawing.reel")["draws"] == 0

    record("sh", "-c", f"{SCENES} {probe}; {SCENES} {probe}; {SCENES} shrinking_window")
    assert list(Path().glob("x.*")) == [Path("x.reel")]
    assert glreel_json("info", "x.reel")["frames"] == 2


def spool_of_a_short_run():
    """Its collector is killed before the first call."""
    with running(GLREEL, "record", "-o", "x.reel", "--", SCENES, "after_its_input") as launcher:
        game = int(launcher.stdout.readline())
        os.kill(collector_of(launcher, game), signal.SIGKILL)
        launcher.communicate()
    (spool,) = spools()
    return spool


def test_spool_whose_collector_wrote_nothing_can_be_repacked():
    glreel("repack", spool_of_a_short_run(), "-o", "x.reel")
    assert glreel_json("info", "x.reel")["complete"]
    assert_replays(frames=2, verify=False)


def test_damaged_spool_never_crashes_repack_or_the_reader():
    spool = spool_of_a_short_run()
    ring_start = 64 << 10
    statuses = set()
    with spool.open("r+b", buffering=0) as file:
        intact = file.read(2 * ring_start)
        words = [at for at in range(ring_start, len(intact), 8) if intact[at + 7] == 0 < intact[at]]
        chance = random.Random(1)
        for at in chance.sample(words, 12):
            file.seek(0)
            file.write(intact[:at] + chance.randbytes(chance.choice([1, 4, 8])))
            result = glreel("repack", spool, "-o", "x.reel", "--level", 1, status=None)
            statuses.add(result.returncode)
            file.seek(0)
            file.write(intact)
            if Path("x.reel").exists():
                statuses.add(glreel("dump", "x.reel", "--records", status=None).returncode)
                Path("x.reel").unlink()
    assert statuses == {0, 1}


@pytest.mark.parametrize("scene", ["fork_then_exit", "fork_then_exec"])
def test_a_child_that_does_not_draw_leaves_the_trace_alone(scene):
    record(SCENES, scene)
    assert list(Path().glob("x.*")) == [Path("x.reel")]
    assert_replays(frames=4)


@pytest.mark.parametrize("scene", ["fork_then_render", "exec_after_drawing"])
def test_each_process_that_draws_gets_its_own_file(scene):
    Path("child").mkdir()
    result = record(SCENES, scene)
    (other,) = Path().glob("x.capture_scenes-*.reel")
    assert other.name in result.stderr
    # The two may reach their first frame in either order.
    child, parent = sorted(["x.reel", other], key=last_width)
    assert_replays(parent)
    assert_replays(child, folder="child", frames=2)


@pytest.mark.parametrize(
    "script",
    [
        "{probe}; cd game && exec {game}",
        "cd game; {game}; {probe}",
        "cd game; (sleep 0.2; {game}) &",
    ],
    ids=["exec", "probe afterwards", "in the background"],
)
def test_launcher_script_leads_to_the_game(script):
    Path("game").mkdir()
    commands = script.format(probe=f"{SCENES} only_queries", game=f"{SCENES} shrinking_window")
    Path("launcher").write_text(commands)
    Path("launcher").chmod(0o755)
    record("./launcher")
    assert list(Path().glob("x.*")) == [Path("x.reel")]
    assert_replays(folder="game", frames=2)


@pytest.mark.parametrize(
    "scene, images",
    [("unswapped_at_exit", 3), ("unswapped_at_close", 3), ("unswapped_window_gone", 2)],
)
def test_drawing_after_the_last_swap_is_a_frame(scene, images):
    record(SCENES, scene)
    assert glreel_json("info", "x.reel")["reference_frames"] == images
    assert_replays(frames=3)


def test_functions_that_cannot_be_captured_are_forwarded_and_named():
    result = record(SCENES, "unknown_functions")
    names = {"glFromTheFutureXYZ", "glPathCommandsNV"}
    assert set(re.findall(r"not captured: (\w+)", result.stderr)) == names
    assert {entry["name"] for entry in glreel_json("info", "x.reel")["uncaptured"]} == names
    report, _ = replay("x.reel")
    assert report["status"] == 3
    assert all(name in str(report["unsupported"]) for name in names)
