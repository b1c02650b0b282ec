"""Records the scenes of tests/apps/lint, and the sample."""

from harness import BUILD, glreel, run

PROGRAM = BUILD / "tests" / "apps" / "lint_scenes"
SAMPLE = BUILD / "bin" / "glreel-sample"


def scene_names():
    return run(PROGRAM).stdout.split()


def record_scene(name, display, path="scene.reel"):
    glreel("record", "-o", path, "--", PROGRAM, name, env={"DISPLAY": display})
    return path


def record_sample(path, display, *arguments):
    """Twelve frames. The first is GLFW's own, and is only cleared."""
    options = ["-o", path, "--max-frames", 12, "--reference", "3"]
    glreel("record", *options, "--", SAMPLE, *arguments, env={"DISPLAY": display})
    return path
