"""The software back end gives the checksums that it has released."""

import pytest

from harness import ROOT, glreel_json

RELEASED = ROOT / "tests" / "released"


@pytest.mark.parametrize("simd", ["avx512", "avx2", "sse4", "scalar"])
def test_released_traces_keep_their_software_checksums(simd):
    report = glreel_json("check", RELEASED / "traces.yml", env={"GLREEL_SIMD": simd}, status=None)
    statuses = {each["name"]: each["status"] for each in report["results"]}
    assert statuses == {trace.name: "passed" for trace in RELEASED.glob("*.reel")}
