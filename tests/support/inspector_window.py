"""Drives the inspector's real window with xdotool, and reads what it shows."""

import contextlib
import os
import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from workloads import GLREEL

PATIENCE = 30


class InspectorWindow:
    def __init__(self, process: "subprocess.Popen[bytes]", display: str) -> None:
        self.process = process
        self.display = display
        self.id = ""
        deadline = time.monotonic() + PATIENCE
        while not self.id:
            assert process.poll() is None and time.monotonic() < deadline, "no window opened"
            self.id = self.xdotool("search", "--name", "glreel inspector")
        self.xdotool("windowfocus", self.id)

    def xdotool(self, *arguments: object) -> str:
        command = ["xdotool", *map(str, arguments)]
        env = os.environ | {"DISPLAY": self.display}
        result = subprocess.run(command, env=env, capture_output=True, text=True, timeout=PATIENCE)
        return result.stdout.strip()

    def title(self) -> str:
        return self.xdotool("getwindowname", self.id).removesuffix(" - glreel inspector")

    def wait_for(self, pattern: str) -> str:
        """Waits until the whole title matches. It ends in "(working)" until all is shown."""
        deadline = time.monotonic() + PATIENCE
        while not re.fullmatch(pattern, title := self.title()):
            assert self.process.poll() is None, "the window has gone"
            assert time.monotonic() < deadline, f"the title stayed {title!r}"
            time.sleep(0.02)
        return title

    def press(self, *keys: str) -> None:
        self.xdotool("key", *keys)

    def type(self, text: str) -> None:
        """A newline at the end presses Return, for which xdotool would send Linefeed."""
        self.xdotool("type", text.removesuffix("\n"))
        if text.endswith("\n"):
            self.press("Return")

    def point(self, x: int, y: int) -> None:
        self.xdotool("mousemove", "--window", self.id, x, y)

    def click(self, x: int, y: int) -> None:
        self.point(x, y)
        self.xdotool("click", 1)

    def drag(self, start: tuple[int, int], end: tuple[int, int]) -> None:
        self.point(*start)
        self.xdotool("mousedown", 1)
        self.point(*end)
        self.xdotool("mouseup", 1)

    def workers(self) -> dict[str, int]:
        """The ids of the window's child processes, by role."""
        pid = self.process.pid
        lists = Path(f"/proc/{pid}/task").glob("*/children")
        children = [child for each in lists for child in each.read_text().split()]
        commands = {int(each): Path(f"/proc/{each}/cmdline").read_text() for each in children}
        return {text.split("\0")[2]: child for child, text in commands.items() if text}


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


@contextlib.contextmanager
def open_inspector(display: str, *arguments: object) -> Iterator[InspectorWindow]:
    """A window of 1280x720 in the corner of a display that has no other."""
    command = [GLREEL, "inspect", "--size", "1280x720", *map(str, arguments)]
    with subprocess.Popen(command, env=os.environ | {"DISPLAY": display}) as process:
        try:
            yield InspectorWindow(process, display)
        finally:
            process.kill()
