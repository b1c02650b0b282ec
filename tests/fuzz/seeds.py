"""Makes each fuzzer's first inputs from the project's own programs: seeds.py FOLDER"""

import gzip
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path

import workloads

APPS = workloads.BUILD / "tests" / "apps"
LARGEST = 64 << 10
SPOOL_HEADER = 64 << 10
MANIFEST = """# A comment
traces:
  menu.reel:
    software: {checksum: 0123456789abcdef0123456789abcdef, frames: "1-3,last", timeout: 5}
    native:
      label: [skip]
      tolerance: 8
      max-differing: 1
      lint: true
      viewports: [[0, 0, 800, 600]]
  'new one.reel': {}
  other.reel:
"""


def programs() -> dict[str, list[str]]:
    found = {"boxes": [str(APPS / "boxes"), "noise"]}
    for scenes in ("arrays", "pixels", "mappings", "drivers", "carried_state", "resources"):
        source = (workloads.ROOT / f"tests/apps/capture/scenes/{scenes}.cpp").read_text()
        for name in re.findall(r'\{"(\w+)",', source.partition("kScenes[]")[2]):
            found[name] = [str(APPS / "capture_scenes"), name]
    return found


def first_records(log: bytes) -> bytes:
    """Those of a short log's first block, after the names of the functions."""
    words = zlib.decompressobj().decompress(log[SPOOL_HEADER + 4 :])[8:]
    return words[8 * int.from_bytes(words[3:8], "little") :]


def inputs_from(command: list[str], work: Path, env: dict[str, str]) -> dict[str, list[bytes]]:
    def run(*words: str, **variables: str) -> bytes:
        limited = workloads.time_limited(words, 60)
        return subprocess.run(limited, cwd=work, env=env | variables, capture_output=True).stdout

    run(workloads.GLREEL, "record", "-o", "x.reel", "--", *command)
    trace = (work / "x.reel").read_bytes()
    (work / "index").write_bytes(trace[int.from_bytes(trace[-16:-8], "little") + 8 : -16])
    fields = run("zstd", "-dc", "x.reel")
    index = run("zstd", "-dc", "index")

    run(str(APPS / "save_replies"), workloads.GLREEL, "x.reel")

    # A shim with no glreel to start writes a log.
    shim = shutil.copy(workloads.BUILD / "lib" / "libglreel.so", work)
    run("/usr/bin/env", f"LD_PRELOAD={shim}", "PATH=/none", *command, GLREEL_OUTPUT="log.reel")
    records = first_records((work / "log.reel").read_bytes())[: LARGEST - 8]

    run("apitrace", "trace", "-o", "x.trace", *command)
    run("apitrace", "repack", "--zlib", "x.trace", "x.gz")
    return {
        "reader": [trace, fields, fields + b"\0" + index],
        "calls": [trace],
        "messages": [reply.read_bytes() for reply in sorted(work.glob("reply-*"))],
        "spool": [records + b"\0" * extra for extra in (0, 1, 2)],
        "importer": [
            (work / "x.trace").read_bytes(),
            gzip.decompress((work / "x.gz").read_bytes()),
        ],
    }


def main() -> None:
    def save(fuzzer: str, name: str, contents: bytes) -> None:
        folder = Path(sys.argv[1], fuzzer)
        folder.mkdir(parents=True, exist_ok=True)
        if len(contents) <= LARGEST:
            (folder / name).write_bytes(contents)

    for encoding in ("utf-8", "utf-16"):
        save("manifest", encoding, MANIFEST.encode(encoding))
    with workloads.x_server() as display:
        for name, command in programs().items():
            with tempfile.TemporaryDirectory() as work:
                found = inputs_from(command, Path(work), dict(os.environ, DISPLAY=display))
            for fuzzer, inputs in found.items():
                for number, contents in enumerate(inputs):
                    save(fuzzer, f"{name}-{number}", contents)


if __name__ == "__main__":
    main()
