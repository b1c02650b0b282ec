"""Files and values that people really give, in place of those that glreel wants."""

import shutil
import tarfile
import zipfile
from pathlib import Path

import pytest

from harness import assert_one_line, glreel, glreel_json, run


@pytest.mark.parametrize("tool, suffix", [("zstd", "zst"), ("gzip", "gz")])
def test_a_trace_that_was_compressed_again_opens(boxes, tool, suffix):
    shutil.copy(boxes(), "x.reel")
    run(tool, "x.reel")
    assert glreel_json("replay", f"x.reel.{suffix}", "--verify")["frames"] == 5


@pytest.mark.parametrize(
    "start, hint",
    [
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "git lfs pull"),
        (b"\xfd7zXZ\0\0\4", "xz -d"),
        (b"RDOC\0\0\0\0", "RenderDoc"),
    ],
)
def test_a_file_of_another_kind_is_named(start, hint):
    Path("x.reel").write_bytes(start)
    assert_one_line(glreel("info", "x.reel", status=1), "x.reel", hint)


def test_an_archive_is_named(boxes):
    with zipfile.ZipFile("x.zip", "w") as archive:
        archive.write(boxes(), "x.reel")
    with tarfile.open("x.tar.gz", "w:gz") as archive:
        archive.add(boxes(), "x.reel")
    assert_one_line(glreel("replay", "x.zip", status=1), "unzip")
    assert_one_line(glreel("replay", "x.tar.gz", status=1), "tar -xf")


def test_a_trace_given_to_check_gets_the_manifest_that_it_needs(boxes):
    assert_one_line(glreel("check", boxes(), status=1), "is a trace", "traces: {")


def test_numbers_are_taken_as_they_are_written_or_refused(boxes):
    assert (
        glreel("dump", boxes(), "--frames", "LAST").stdout
        == glreel("dump", boxes(), "--frames", 4).stdout
    )
    assert_one_line(glreel("dump", boxes(), "--frames", "1,000", status=1), "1000")
    for amount in "8GB", "1.5G", "8gib":
        glreel("info", boxes(), "--limit", f"memory={amount}")
    result = glreel("replay", boxes(), "--limit", "chunk-size=0.25K", status=1)
    assert "over the limit chunk-size=256;" in result.stderr


def test_a_trim_to_a_pipe_is_refused_at_once():
    result = glreel("trim", "unread.reel", "--frames", 0, "-o", "/dev/stdout", status=1)
    assert_one_line(result, "/dev/stdout", "a file")


def test_until_stops_after_that_frame(boxes):
    assert glreel_json("replay", boxes(), "--until", 2, "--snapshot", "last")["frames"] == 3
    assert [path.name for path in Path().glob("*.png")] == ["frame-000002.png"]
    assert_one_line(glreel("replay", boxes(), "--until", 2, "--snapshot", 4, status=1), "--until")


def test_merge_keys_share_settings_and_survive_an_update(boxes):
    shutil.copy(boxes(), "a.reel")
    shutil.copy(boxes("narrow"), "b.reel")
    shutil.copy(boxes("narrow"), "c.reel")
    Path("x.yml").write_text(
        "early: &early {frames: 0}\n"
        "traces:\n"
        "  a.reel:\n    software: &whole\n      frames: all\n"
        "  b.reel:\n    software: {<<: *whole}\n"
        "  c.reel:\n    software:\n      <<: [*early, *whole]\n"
    )
    glreel("check", "x.yml", "--update")
    assert glreel_json("check", "x.yml")["passed"] == 3
    stored = [len(list(Path("expected/software", f"{name}.reel").glob("*.png"))) for name in "abc"]
    assert stored == [5, 5, 1]


def test_a_map_that_is_merged_into_itself_is_refused():
    Path("x.yml").write_text("traces: {a.reel: {software: &loop {<<: *loop}}}")
    assert_one_line(glreel("check", "x.yml", status=1), "x.yml:1", "into itself")


def test_an_option_skips_what_piglits_manifests_have_for_others(boxes):
    shutil.copy(boxes(), "a.reel")
    Path("x.yml").write_text("traces: {a.reel: {radeonsi: {}}, b.rdc: {software: {}}}")
    assert "--skip-others" in glreel("check", "x.yml", status=2).stdout
    assert glreel_json("check", "x.yml", "--skip-others")["skipped"] == 2
