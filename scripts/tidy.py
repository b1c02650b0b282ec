"""Runs clang-tidy on C++ files: tidy.py BUILD_FOLDER FILE...

Nearly all of clang-tidy's time goes into library headers, so the sources of one folder and target
are checked together, as one translation unit. File-local names must not collide among them.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Flags = tuple[str, ...]


def flags_of(command: str) -> Flags:
    """The flags that decide what the compiler sees."""
    words = shlex.split(command)
    kept = []
    for previous, word in zip(words, words[1:]):
        is_wanted = re.match(r"-(D|I|W|m|std=|isystem|fno-exceptions|fno-rtti)", word)
        if is_wanted or previous == "-isystem":
            kept.append(word)
    return tuple(kept)


def windows_flags(build: Path) -> Flags:
    """Another compiler builds these files, and knows where its C++ library is."""
    command = ["x86_64-w64-mingw32-g++-win32", "-E", "-v", "-xc++", os.devnull]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    folders = re.findall(r"^ (/\S*/c\+\+\S*)$", listing, re.MULTILINE)
    ours = (f"-I{ROOT}", f"-I{build / 'generated'}", "-D_GDI32_", "-idirafter/usr/include")
    system = (f"-isystem{folder}" for folder in folders)
    return ("--target=x86_64-w64-mingw32", "-std=c++20", "-Wall", *ours, *system)


def group_sources(build: Path, files: list[Path]) -> dict[tuple[Path, Flags], list[Path]]:
    """A header is checked through the sources beside it."""
    entries = json.loads((build / "compile_commands.json").read_text())
    # A kernel is compiled once for each instruction set; the last one stands for all.
    flags = {Path(entry["file"]): flags_of(entry["command"]) for entry in entries}
    for unit in [source for source in flags if source.parent.name == "Unity"]:
        members = re.findall(r'#include "(.*)"', unit.read_text())
        flags |= dict.fromkeys(map(Path, members), flags.pop(unit))
    if for_windows := [file for file in files if file.parent.name == "windows"]:
        sources = (each for file in for_windows for each in file.parent.glob("*.cpp"))
        flags |= dict.fromkeys(sources, windows_flags(build))
    if unbuilt := [str(file) for file in files if file.suffix == ".cpp" and file not in flags]:
        sys.exit(f"No target builds {', '.join(unbuilt)}")
    header_folders = {file.parent for file in files if file.suffix == ".h"}
    groups = defaultdict(list)
    for source in sorted(flags):
        if source in files or source.parent in header_folders:
            # Each program has a main() of its own.
            is_program = re.search(r"^int main\(|LLVMFuzzerTest", source.read_text(), re.MULTILINE)
            groups[source if is_program else source.parent, flags[source]].append(source)
    return groups


def generate_headers(build: Path) -> None:
    targets = subprocess.check_output(["ninja", "-C", build, "-t", "targets", "all"], text=True)
    headers = re.findall(r"^(generated/\S+\.(?:h|inc)): CUSTOM_COMMAND", targets, re.MULTILINE)
    subprocess.run(["ninja", "-C", build, *headers], check=True, stdout=subprocess.DEVNULL)


def check(unit: Path, flags: Flags, sources: list[Path]) -> bool:
    unit.write_text("".join(f'#include "{source}"\n' for source in sources))
    ours = "|".join(["format", "interceptor", "replayer", "inspector", "cli", "tests"])
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    command += [f"--header-filter=^{re.escape(str(ROOT))}/({ours})/", str(unit)]
    command += ["--", *flags, "-Wno-unknown-warning-option", "-fno-caret-diagnostics"]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    groups = group_sources(build, [Path(name).resolve() for name in sys.argv[2:]])
    generate_headers(build)
    (build / "tidy").mkdir(exist_ok=True)
    largest_first = sorted(groups.items(), key=lambda group: -len(group[1]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = [
            pool.submit(check, build / "tidy" / f"{number}.cpp", flags, sources)
            for number, ((_, flags), sources) in enumerate(largest_first)
        ]
    sys.exit(0 if all(result.result() for result in results) else 1)


if __name__ == "__main__":
    main()
