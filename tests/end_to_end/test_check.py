"""check and merge: a suite of traces in CI."""

import hashlib
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pytest

from harness import GLREEL, ROOT, assert_one_line, boxes_frame, glreel, glreel_json, read_png, run

CHECKSUM = hashlib.md5(boxes_frame(4).tobytes()).hexdigest()
NARROW_CHECKSUM = hashlib.md5(boxes_frame(4, box_width=63).tobytes()).hexdigest()
PASSING = f"{{software: {{checksum: {CHECKSUM}}}}}"


@pytest.fixture
def suite(boxes):
    """Writes a manifest in ci/, beside copies of a trace under the given names."""

    def write(text, *names):
        for name in names or ["a.reel"]:
            Path("ci", name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(boxes(), Path("ci", name))
        Path("ci/traces.yml").write_text(f"traces:\n{text}\n")
        return Path("ci/traces.yml")

    return write


def statuses(*arguments, **options):
    results = glreel_json(*arguments, **options)["results"]
    return {result["name"]: result["status"] for result in results}


def test_a_suite_passes_fails_after_a_one_pixel_change_and_passes_after_an_update(suite, boxes):
    manifest = suite("  a.reel: {}")
    assert "no expectation" in glreel("check", manifest, status=2).stdout
    glreel("check", manifest, "--update")
    assert manifest.read_text() == f"traces:\n  a.reel: {PASSING}\n"
    assert glreel("check", manifest).stdout.endswith("1 passed, 0 failed\n")

    shutil.copy(boxes("narrow"), "ci/a.reel")
    output = glreel("check", manifest, "--report", "out", "--junit", "out.xml", status=2).stdout
    change = "frame 4: viewport 0 was 64x64, now 63x64"
    assert change in output and "64 of 6144 pixels differ" in output
    assert change in Path("out/index.html").read_text()
    assert ElementTree.parse("out.xml").find(".//failure").get("message") == change
    pictures = {path.stem.rpartition("-")[2]: read_png(path) for path in Path("out").glob("*.png")}
    assert numpy.array_equal(pictures["expected"], boxes_frame(4))
    assert numpy.array_equal(pictures["actual"], boxes_frame(4, box_width=63))
    assert set(numpy.nonzero(pictures["difference"][:, :, 0] == 255)[1]) == {63}

    glreel("check", manifest, "--update")
    assert NARROW_CHECKSUM in manifest.read_text()
    glreel("check", manifest)


def test_images_pass_within_a_tolerance(suite, boxes):
    text = "  a.reel: {{software: {{frames: all, max-differing: {}}}}}"
    assert "frame-000000.png" in glreel("check", suite(text.format(2)), status=2).stdout
    glreel("check", suite(text.format(2)), "--update")
    for percent, status in (2, 0), (1, 2):
        manifest = suite(text.format(percent))
        shutil.copy(boxes("narrow"), "ci/a.reel")
        output = glreel("check", manifest, status=status).stdout
    assert "frame 2: viewport 0 was 64x64, now 63x64 (up to frame 4)" in output


def test_viewports_and_lint_are_expectations(suite, boxes):
    manifest = suite("  a.reel: {software: {viewports: [[0, 0, 64, 64], [81, 0, 16, 64]]}}")
    assert (
        "was 16x64 at (81, 0), now 16x64 at (80, 0)" in glreel("check", manifest, status=2).stdout
    )
    glreel("check", manifest, "--update")
    assert "[[0, 0, 64, 64], [80, 0, 16, 64]]" in manifest.read_text()
    manifest = suite("  a.reel: {software: {lint: true}}")
    glreel("check", manifest)
    shutil.copy(boxes("reject"), "ci/a.reel")
    assert "rejected-call" in glreel("check", manifest, status=2).stdout


def test_one_bad_entry_leaves_the_others_alone(suite):
    text = f"""\
  a.reel: {PASSING}
  slow.reel: {{software: {{checksum: {CHECKSUM}, timeout: 0.001}}}}
  gone.reel: {PASSING}
  hangs.reel: {{software: {{label: [no-perf, hang]}}}}
  other.reel: {{gpu: {{checksum: {CHECKSUM}}}}}"""
    manifest = suite(text, "a.reel", "slow.reel", "other.reel")
    expected = ["passed", "failed", "error", "skipped", "failed"]
    assert [*statuses("check", manifest, "-j", 3, status=2).values()] == expected
    options = ["--only", "other.reel", "--device", "gpu", "--backend", "native"]
    assert statuses("check", manifest, *options) == {"other.reel": "passed"}


def test_shards_run_each_trace_once_and_merge(suite):
    names = [f"{number}.reel" for number in range(5)]
    manifest = suite("\n".join(f"  {name}: {PASSING}" for name in names), *names)
    shards = [statuses("check", manifest, "--shard", f"{i}/3", "--report", i) for i in (1, 2, 3)]
    assert sorted(name for shard in shards for name in shard) == names
    assert statuses("merge", 1, 2, 3, "--report", "all") == dict.fromkeys(names, "passed")
    assert len([*Path("all").glob("*.png")]) == 5
    assert_one_line(glreel("merge", 1, "all", status=1), "two results")
    assert_one_line(glreel("check", manifest, "--shard", "0/3", status=1), "from 1 to N")


def test_gnu_parallel_and_ctest_run_the_traces_one_by_one(suite):
    names = ["a b.reel", "é;[.reel"]
    manifest = suite("\n".join(f"  '{name}': {{}}" for name in names), *names)
    script = '"$0" check "$1" --list | parallel --sshlogin : "$0" check "$1" --only {} --update'
    run("sh", "-c", script, GLREEL, manifest, env={"HOME": str(Path.cwd())})
    assert manifest.read_text().count(CHECKSUM) == 2

    Path("ci/CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.18)\nproject(game NONE)\nenable_testing()\n"
        "find_package(glreel REQUIRED)\nglreel_add_tests(traces.yml)\n"
    )
    run(
        "cmake",
        "-GNinja",
        "-Sci",
        "-Bbuild",
        f"-Dglreel_DIR={ROOT}/cmake",
        f"-DGLREEL_EXECUTABLE={GLREEL}",
    )
    assert "0 tests failed out of 2" in run("ctest", "--test-dir", "build").stdout


@pytest.mark.parametrize(
    "encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n")]
)
def test_a_manifest_is_read_and_written_as_it_was_saved(suite, encoding, newline):
    manifest = suite("", "my games/café.reel", "b.reel")
    text = (
        "# ünï\ntraces:\n  my games\\café.reel:\n    software:\n      checksum: {}\n  b.reel:{}\n"
    )
    manifest.write_text(text.format(CHECKSUM.upper(), ""), encoding, newline=newline)
    assert [*statuses("check", manifest, "--update").values()] == ["updated", "updated"]
    updated = text.format(CHECKSUM.upper(), " " + PASSING).replace("\n", newline)
    assert manifest.read_bytes() == updated.encode(encoding)


def test_names_stay_text_in_the_reports(suite):
    name = '<img src=x onerror=alert(1)>&"a.reel'
    glreel(
        "check", suite(f"  '{name}': {{}}", name), "--report", "out", "--junit", "x.xml", status=2
    )
    assert ElementTree.parse("x.xml").find(".//testcase").get("name") == name
    assert "<img src=x" not in Path("out/index.html").read_text()


@pytest.mark.parametrize(
    "text, words",
    [
        ("  a.reel:\n    software:\n      cheksum: 1", [":4:", "cheksum", "checksum"]),
        ("  a.reel:\n\tsoftware: {}", [":3:", "tab"]),
        ("  a.reel:\n    checksum: 1", [":3:", "under a device"]),
        ("  a.reel: {software: {checksum: 123}}", [":2:", "32"]),
        ("  a.reel: {}\n  a.reel: {}", [":3:", "twice"]),
        ('  "x\\new.reel": {}', [":2:", "single quotes"]),
        ("  a.reel: {software: {tolerance: much}}", [":2:", "much"]),
        ("  - path: a.reel", [":2:", "map"]),
        ("", [":1:", "no traces"]),
    ],
)
def test_a_mistake_in_a_manifest_gets_its_line_and_cause(suite, text, words):
    assert_one_line(glreel("check", suite(text), status=1), "traces.yml", *words)
