"""Runs glreel and GL programs the way a user does."""

import json
import os
import subprocess
from pathlib import Path

import numpy
from PIL import Image

from workloads import x_server  # noqa: F401

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GLREEL_BUILD", ROOT / "build"))
GLREEL = BUILD / "bin" / "glreel"
BOXES = BUILD / "tests" / "apps" / "boxes"
TIME_LIMIT = 120


def run(*command, status=0, env=None, **options):
    """Runs a command under a time limit and checks its exit status, unless that is None."""
    result = subprocess.run(
        ["timeout", "-s", "KILL", str(TIME_LIMIT), *map(str, command)],
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        errors="replace",
        **options,
    )
    assert status in (None, result.returncode), f"{result.returncode}: {result.stderr}"
    return result


def glreel(*arguments, **options):
    return run(GLREEL, *arguments, **options)


def glreel_json(*arguments, **options):
    return json.loads(glreel(*arguments, "--json", **options).stdout)


def read_png(path):
    """Rows of RGB pixels, top row first."""
    with Image.open(path) as image:
        assert image.mode == "RGB"
        return numpy.array(image)


def boxes_frame(frame, box_width=64):
    """What tests/apps/capture/boxes.cpp draws."""
    pixels = numpy.zeros((64, 96, 3), numpy.uint8)
    pixels[:, :box_width] = (255, 153, 0)
    pixels[:, 80:] = (0, 51 * frame, 255)
    return pixels


def assert_one_line(result, *words):
    """The command said what is wrong in one line of its own, with these words in it."""
    assert result.stderr.startswith("glreel: ") and result.stderr.count("\n") == 1, result.stderr
    assert all(word in result.stderr for word in words), result.stderr
