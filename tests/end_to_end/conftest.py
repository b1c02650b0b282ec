"""Fixtures of the end-to-end tests. The helpers that they are made of are in harness.py."""

import functools

import pytest

import harness


@pytest.fixture(scope="session")
def display():
    """The name of an X display with Mesa's llvmpipe on it."""
    with harness.x_server() as name:
        yield name


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder, with no display unless it asks for one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)


@pytest.fixture(scope="session")
def boxes(display, tmp_path_factory):
    """Gives a trace of boxes.cpp with the given arguments, with reference frames."""

    @functools.cache
    def record(*changes):
        trace = tmp_path_factory.mktemp("boxes") / "boxes.reel"
        command = ["record", "-o", trace, "--reference", "all", "--", harness.BOXES, *changes]
        harness.glreel(*command, env={"DISPLAY": display})
        return trace

    return record
