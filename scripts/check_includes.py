"""Fails an include that points the wrong way. docs/architecture.md gives the reasons."""

import re
import sys
from pathlib import Path

GL = "replayer/software/gl"

# From the bottom up. A folder may include itself and those that it names, and what they may.
USES: dict[str, list[str]] = {
    "format/base": [],
    "format/registry": [],
    "format": ["format/base", "format/registry"],
    "format/apitrace": ["format"],
    "format/spool": ["format"],
    "format/json": ["format"],
    "format/open": ["format/apitrace", "format/spool"],
    "interceptor/shim": ["format/spool"],
    "interceptor/recorder": ["format/open"],
    "replayer/image": ["format/base"],
    "replayer/process": ["format"],
    "replayer/player": ["replayer/image", "replayer/process"],
    "replayer/native": ["replayer/player"],
    "replayer/software/shader": ["format/base"],
    "replayer/software/raster": ["replayer/software/shader"],
    f"{GL}/compression": ["replayer/software/raster", "format"],
    f"{GL}/formats": [f"{GL}/compression"],
    f"{GL}/images": [f"{GL}/formats"],
    f"{GL}/context": [f"{GL}/images"],
    GL: [f"{GL}/context"],  # Objects and state.
    f"{GL}/draw": [GL],
    "replayer/software": [f"{GL}/draw", "replayer/player"],
    "replayer/state": ["format"],
    "replayer/trim": ["replayer/state", "replayer/player"],
    "replayer/analysis": ["replayer/software"],
    "replayer/compare": ["format"],
    "replayer/session": ["replayer/trim", "replayer/analysis", "replayer/compare", "format/open"],
    "replayer/session/worker": ["replayer/session", "replayer/native", "format/json"],
    "replayer/check": ["replayer/session"],
    "replayer/reduce": ["replayer/session"],
    "inspector/report": ["replayer/session"],
    "inspector/ui": ["inspector/report"],
}
MAY_USE_ALL = ("cli", "tests")


def layer_of(path: str) -> str:
    return max((layer for layer in USES if path.startswith(layer + "/")), key=len, default="")


def reachable(layer: str) -> set[str]:
    return {layer}.union(*map(reachable, USES[layer]))


def faults(path: str, text: str) -> list[str]:
    if path.startswith(MAY_USE_ALL):
        return []
    layer = layer_of(path)
    if not layer:
        return [f"{path}: error: its folder has no place in {Path(__file__).name}"]
    allowed = reachable(layer)
    if "format/registry" in allowed and "format" not in allowed:
        # The registry's generated headers have no folder, and no file in the source tree.
        text = re.sub(r'"format/(gl_api|function_\w+|effects)\.h"', "", text)
    return [
        f"{path}: error: {layer} may not include {included}"
        for included in re.findall(r'^#include "(.+/.+)"', text, re.MULTILINE)
        if layer_of(included) not in allowed
    ]


def main() -> None:
    found = [fault for path in sys.argv[1:] for fault in faults(path, Path(path).read_text())]
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()
