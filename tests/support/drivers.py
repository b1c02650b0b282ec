"""The GL drivers that need no GPU, and the variables that make a program or a replay use one."""

import json

from workloads import BUILD

# Debian's llvmpipe and softpipe, and what scripts/fetch-mesa and scripts/fetch-angle unpack.
NAMES = ["llvmpipe", "softpipe", "mesa26", "angle"]


def _mesa26() -> dict[str, str]:
    folder = BUILD / "mesa26"
    vendor = folder / "egl-vendor.json"
    if not vendor.exists():
        library = {"library_path": str(folder / "lib" / "libEGL_mesa.so.0")}
        vendor.write_text(json.dumps({"file_format_version": "1.0.0", "ICD": library}))
    return {
        "__EGL_VENDOR_LIBRARY_FILENAMES": str(vendor),
        "LD_LIBRARY_PATH": str(folder / "lib"),
        "MESA_SHADER_CACHE_DIR": str(folder / "shader-cache"),
    }


def _angle() -> dict[str, str]:
    folder = BUILD / "angle"
    names = {"libEGL.so.1": "libEGL.so", "libGLESv2.so.2": "libGLESv2.so"}
    for name, target in names.items():
        if not (folder / name).is_symlink():
            (folder / name).symlink_to(target)
    return {"LD_LIBRARY_PATH": str(folder), "ANGLE_DEFAULT_PLATFORM": "swiftshader"}


def variables(name: str) -> dict[str, str]:
    if name == "mesa26":
        return _mesa26()
    if name == "angle":
        return _angle()
    return {"GALLIUM_DRIVER": name}
