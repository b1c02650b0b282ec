"""However a program finds GL, and whatever else is in its process, it is recorded."""

import re
import shutil
from pathlib import Path

import pytest

from harness import BUILD, GLREEL, ROOT, glreel, glreel_json, run
from recordings import (
    APPS,
    LOADERS,
    SCENES,
    SHIM,
    assert_replays,
    assert_same_frames,
    dumped,
    record,
    replay,
    running,
    saved_frames,
    wait_until,
)

PLUG_IN = APPS / "libcapture_plug_in.so"
OVERLAY = APPS / "libcapture_overlay.so"

WAYS = {
    **{
        way: [LOADERS, way]
        for way in "libGL libGLX+libOpenGL GetProcAddress global-scope reloaded sdl2".split()
    },
    "GLX-beside-EGL": [LOADERS, "GLX-beside-EGL"],
    **{way: [LOADERS, way] for way in ("egl-x11", "egl-pbuffer", "egl-pbuffer-gl")},
    **{way: [LOADERS, way, PLUG_IN] for way in ("local", "deepbind", "deepbind-lazy")},
    **{
        name: [APPS / f"capture_{name}"]
        for name in ("glvnd", "epoxy", "glew", "own_symbols", "own_library_user", "interposed")
    },
    **{scene: [SCENES, scene] for scene in ("own_segv_handler", "closes_descriptors")},
}


@pytest.mark.parametrize("way", WAYS)
def test_program_is_recorded(display, way):
    # Freed memory is overwritten, so that a use of it shows.
    record(*WAYS[way], env={"DISPLAY": display, "MALLOC_PERTURB_": "165"})
    assert_replays()


def test_a_library_that_stands_in_for_gl_still_runs_and_is_recorded(display):
    record(*WAYS["interposed"], env={"DISPLAY": display})
    assert len(dumped("x.reel", "--grep", "glColor3f")) == 2


@pytest.mark.parametrize("way", ["angle-vulkan", "angle-gl"])
def test_a_program_with_its_own_angle_uses_it_beside_the_systems_gl(display, way):
    record(LOADERS, way, BUILD / "angle", env={"DISPLAY": display})
    drivers = [each for each in dumped("x.reel", "--records") if each.get("record") == "driver"]
    assert [each["renderer"].split()[0] for each in drivers] == ["llvmpipe", "ANGLE", "llvmpipe"]
    assert glreel_json("info", "x.reel")["uncaptured"] == []
    assert len(saved_frames(".")) == len(dumped("x.reel", "--grep", "glDrawElements")) == 3
    report, snapshots = replay("x.reel", "--verify", "--tolerance", 1, "--max-differing", 1)
    assert (report["status"], report["verified"]) == (0, 6)
    assert_same_frames(saved_frames(".")[::2], snapshots)


def test_a_qt_6_program_gets_the_context_that_it_gets_unrecorded(display):
    command = ["/usr/bin/python3", ROOT / "tests/apps/capture/qt_window.py"]
    env = {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "XDG_RUNTIME_DIR": str(Path.cwd())}
    unrecorded = run(*command, env=env).stdout
    assert unrecorded.startswith("CoreProfile")
    assert record(*command, env=env).stdout == unrecorded
    report = glreel_json("replay", "x.reel", "--backend", "native", "--verify")
    assert report["verified"] >= 3 and report["mismatched"] == 0
    assert glreel_json("info", "x.reel")["uncaptured"] == []


def test_a_window_systems_function_that_is_not_followed_is_named(display):
    record(SCENES, "unhooked_glx", env={"DISPLAY": display})
    names = [each["name"] for each in glreel_json("info", "x.reel")["uncaptured"]]
    assert names == ["glXCopyImageSubDataNV"]
    glreel("replay", "x.reel", status=3)


def test_no_pixels_are_read_after_the_drivers_exit_handlers(display):
    record(LOADERS, "egl-ended-at-exit", env={"DISPLAY": display})
    assert glreel_json("info", "x.reel")["reference_frames"] == 0
    assert_replays(frames=1)


def test_program_with_no_surface_is_checked_by_its_read_back():
    record(LOADERS, "egl-no-surface")
    report = glreel_json("replay", "x.reel", "--backend", "native", "--verify")
    assert (report["frames"], report["mismatched"]) == (1, 0)
    assert report["verified"] >= 1


def test_programs_on_wayland_are_recorded(tmp_path_factory):
    # The path of a socket has to be short.
    folder = tmp_path_factory.mktemp("w")
    env = {"XDG_RUNTIME_DIR": str(folder), "WAYLAND_DISPLAY": "w"}
    weston = ["weston", "--backend=headless-backend.so", "--socket=w", "--no-config"]
    with running(*weston, "--use-pixman", env=env):
        wait_until((folder / "w").exists)
        record(LOADERS, "egl-wayland", env=env)
        options = ("--max-frames", 3, "--reference", "all")
        record("weston-simple-egl", trace="simple.reel", options=options, env=env)
    assert_replays(frames=2)
    report, _ = replay("simple.reel", "--verify")
    assert (report["status"], report["verified"]) == (0, 3)


@pytest.mark.parametrize("order", [(SHIM, OVERLAY), (OVERLAY, SHIM)], ids=["first", "second"])
@pytest.mark.parametrize(
    "way, finds",
    [("glvnd", "next"), ("glvnd", "libGL"), ("libGL", "next"), ("GetProcAddress", "libGL")],
)
def test_another_overlay_still_runs_and_stays_out_of_the_trace(display, order, way, finds):
    preload = "LD_PRELOAD=" + ":".join(map(str, order))
    env = {"DISPLAY": display, "GLREEL_OUTPUT": "x.reel", "OVERLAY_FINDS": finds}
    assert run("env", preload, *WAYS[way], env=env).stdout == "overlay\n" * 2
    assert_replays(frames=2, verify=False)


def test_plain_preload_gives_a_whole_trace_where_it_was_started(display):
    Path("elsewhere").mkdir()
    # The game's own libraries must not reach the collector.
    Path("libs").mkdir()
    for name in re.findall(r"libprotobuf\S+", run("readelf", "-d", GLREEL).stdout.replace("]", "")):
        Path("libs", name).write_text("not the protobuf that glreel needs")
    script = f"cd elsewhere && exec {LOADERS} libGL"
    settings = [f"LD_PRELOAD={SHIM}", "GLREEL_OUTPUT=x.reel", f"LD_LIBRARY_PATH={Path.cwd()}/libs"]
    result = run("env", *settings, "bash", "-c", script, env={"DISPLAY": display})
    assert "x.reel: 2 frames" in result.stderr
    assert glreel_json("info", "x.reel")["complete"]
    run("zstd", "--test", "x.reel")
    assert_replays(folder="elsewhere", verify=False)


def test_glreel_works_from_a_folder_with_a_space_in_its_name(display):
    for file in (GLREEL, SHIM):
        folder = Path("My Tools", file.parent.name)
        folder.mkdir(parents=True)
        shutil.copy(file, folder)
    run("My Tools/bin/glreel", "record", "--", *WAYS["glvnd"], env={"DISPLAY": display})
    assert glreel_json("info", "capture_glvnd.reel")["frames"] == 2


def test_shim_needs_only_libc_and_exports_only_its_hooks():
    assert re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "-d", SHIM).stdout) == ["libc.so.6"]
    symbols = run("nm", "--dynamic", "--defined-only", "--just-symbols", SHIM).stdout.split()
    assert {name for name in symbols if not re.match("e?gl[A-Z]", name)} == {"dlsym"}
    assert {"glViewportArrayv", "glXSwapBuffers", "eglSwapBuffers"} < set(symbols)
