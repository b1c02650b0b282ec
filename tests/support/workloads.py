"""The real programs that glreel is tried and measured on, and how to run them undisturbed."""

import contextlib
import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GLREEL_BUILD", ROOT / "build"))
GLREEL = str(BUILD / "bin" / "glreel")


@dataclass(frozen=True)
class Workload:
    name: str
    command_line: str
    frames: int = 200

    @property
    def command(self) -> list[str]:
        return shlex.split(self.command_line)


def under_apitrace(command: list[str], output: Path) -> list[str]:
    """apitrace has to be told which window system the program uses."""
    api = "egl" if "es2" in command[0] else "gl"
    return ["apitrace", "trace", "--api", api, "--output", str(output), *command]


def retracer(command: list[str]) -> str:
    return "eglretrace" if "es2" in command[0] else "glretrace"


_OPENARENA = (
    "openarena +set r_fullscreen 0 +set r_mode 4 +set s_initsound 0 +set com_introplayed 1"
    " +set com_hunkmegs 512 +set net_enabled 0 +set cl_renderer {} +set timedemo 1"
    " +demo demo088-test1"
)

GAMES = [
    Workload("gears", "glxgears"),
    Workload("es2gears", "es2gears_x11"),
    Workload("neverball", "neverball"),
    Workload("openarena-gl1", _OPENARENA.format("opengl1")),
    Workload("openarena-gl2", _OPENARENA.format("opengl2")),
    Workload("supertux", "supertux2 --window --geometry 800x600"),
]

_SCENES = shlex.quote(str(ROOT / "tests/apps/modern"))
_TURN_THE_CUBE = """import bpy
bpy.context.preferences.view.show_splash = False
def turn():
    bpy.data.objects['Cube'].rotation_euler.z += 0.2
    return 0.1
bpy.app.timers.register(turn)"""

LOVE = Workload("love", f"love {_SCENES}/love")
MODERN = [
    LOVE,
    # Godot writes into its project's folder.
    Workload(
        "godot",
        f'sh -c \'cp -r "$0" ~/scene && exec godot3 --path ~/scene --video-driver GLES3'
        f" --audio-driver Dummy --fixed-fps 60' {_SCENES}/godot",
        30,
    ),
    Workload("openscad", f"openscad -o bracket.png --imgsize=480,360 {_SCENES}/bracket.scad", 1),
    Workload(
        "blender",
        "blender --factory-startup -noaudio -p 0 0 800 560"
        f" --python-expr {shlex.quote(_TURN_THE_CUBE)}",
        11,
    ),
    Workload(
        "mpv",
        "mpv --no-config --vo=gpu --gpu-api=opengl --gpu-sw --gpu-dumb-mode=no --ao=null"
        " --geometry=480x360 --framedrop=no --profile=gpu-hq --scale=ewa_lanczossharp"
        " av://lavfi:testsrc2",
        16,
    ),
    Workload(
        "supertuxkart",
        "supertuxkart --no-start-screen --windowed --screensize=640x480 --track=lighthouse"
        " --numkarts=2 --profile-time=3 --no-sound --disable-texture-compression"
        " --disable-hd-textures --enable-dynamic-lights --shadows=512 --anisotropic=0",
        90,
    ),
]

_GLMARK2_SCENES = {
    "buffer-map": "buffer:update-method=map",
    "buffer-subdata": "buffer:update-method=subdata:interleave=true",
    "build-arrays": "build:use-vbo=false",
    "bump-height": "bump:bump-render=height",
    "desktop-blur": "desktop:effect=blur",
    "desktop-shadow": "desktop:effect=shadow",
    "shading-phong": "shading:shading=phong",
    "texture-mipmap": "texture:texture-filter=mipmap",
} | {
    scene: scene
    for scene in "build bump clear conditionals effect2d function ideas jellyfish loop pulsar"
    " refract shading shadow terrain texture".split()
}


def glmark2(seconds: float) -> list[Workload]:
    return [
        Workload(f"{program}-{name}", f"{program} -s 800x600 -b {scene}:duration={seconds}", 32)
        for program in ("glmark2", "glmark2-es2")
        for name, scene in sorted(_GLMARK2_SCENES.items())
    ]


# Long enough for the slowest scene to reach its frames.
GLMARK2 = glmark2(20)


@contextlib.contextmanager
def x_server(size: str = "1280x1024") -> Iterator[str]:
    """Starts Xvfb on a free display, and gives the display's name."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size}x24", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout is not None
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def without_display() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.endswith("DISPLAY")}


@contextlib.contextmanager
def game_environment(display: str) -> Iterator[dict[str, str]]:
    """An empty home, no sound, and Debian's games on the path."""
    with tempfile.TemporaryDirectory(prefix="glreel-home-") as home:
        # GL leaves anisotropic filtering open, so no two renderers agree on it.
        Path(home, ".neverball").mkdir()
        Path(home, ".neverball", "neverballrc").write_text("aniso 0\n")
        yield {name: value for name, value in without_display().items() if "XDG_" not in name} | {
            "DISPLAY": display,
            "HOME": home,
            "PATH": os.environ["PATH"] + ":/usr/games",
            "SDL_AUDIODRIVER": "dummy",
            "ALSOFT_DRIVERS": "null",
        }


def frame_meter(frames: int, times: Path) -> dict[str, str]:
    """The variables that end a game after some frames and note when each ended, in any recorder."""
    return {
        "LD_PRELOAD": str(BUILD / "bench" / "libframe_meter.so"),
        "METER_FRAMES": str(frames),
        "METER_OUTPUT": str(times),
        # llvmpipe then shades nothing, which leaves a core free, as a GPU would.
        "LP_NO_RAST": "1",
    }


def offline() -> list[str]:
    """The prefix that keeps a command off the network."""
    return ["unshare", "--net", *([] if os.geteuid() == 0 else ["--map-current-user"])]


def time_limited(command: Sequence[str], seconds: int) -> list[str]:
    return ["timeout", "--signal=KILL", str(seconds), *command]
