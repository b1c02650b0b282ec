"""The description of GL that the emitters work from, and how it is read from gl.xml."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

# C type to Type of description.h. Anything else is an opaque pointer: "handle".
_TYPES = {
    "void": "void GLvoid",
    "int8": "GLbyte",
    "uint8": "GLubyte",
    "int16": "GLshort",
    "uint16": "GLushort GLhalf GLhalfARB GLhalfNV",
    "int32": "GLint GLsizei GLfixed GLclampx",
    "uint32": "GLuint GLhandleARB",
    "int64": "GLint64 GLint64EXT",
    "uint64": "GLuint64 GLuint64EXT",
    "float": "GLfloat GLclampf",
    "double": "GLdouble GLclampd",
    "boolean": "GLboolean",
    "enum": "GLenum",
    "bitfield": "GLbitfield",
    "char": "GLchar GLcharARB",
    "intptr": "GLintptr GLintptrARB GLsizeiptr GLsizeiptrARB GLvdpauSurfaceNV",
}
_TYPE_OF = {c_type: name for name, c_types in _TYPES.items() for c_type in c_types.split()}

# gl.xml's `class` to NameKind of description.h.
_NAME_KINDS = {
    "buffer": "buffer",
    "texture": "texture",
    "renderbuffer": "renderbuffer",
    "sampler": "sampler",
    "program": "program",
    "shader": "program",
    "sync": "sync",
    "framebuffer": "framebuffer",
    "vertex array": "vertex_array",
    "query": "query",
    "transform feedback": "transform_feedback",
    "program pipeline": "pipeline",
}

_VENDOR = re.compile(
    "(3DFX|AMD|ANGLE|APPLE|ARB|ARM|ATI|EXT|GREMEDY|HP|IBM|IMG|INGR|INTEL|KHR|MESA|NVX?|OES|OVR|PGI"
    "|QCOM|SGIS|SGIX|SGI|SUNX?)$"
)


class RegistryError(Exception):
    """gl.xml and the overlay do not add up to a whole description."""


@dataclass
class Parameter:
    """A parameter or a result. The fields from `role` on are settled by the overlay."""

    name: str
    c_type: str  # As declared: "const GLfloat *".
    type: str
    indirection: int  # The number of stars.
    xml_length: str
    group: str
    names: str
    role: str = "scalar"
    binding: str = "none"
    length: int = -1
    nullable: bool = False
    size: str = ""  # A C++ expression over `args` and `context`.

    @property
    def is_const(self) -> bool:
        return "const" in self.c_type


@dataclass
class Command:
    name: str
    result: Parameter
    parameters: list[Parameter]
    canonical: str
    id: int = 0
    covered: bool = False  # In core GL or GLES, or in a listed extension, or an alias of such.
    flags: set[str] = field(default_factory=set)
    replay_hook: str = "none"
    effect: str = "none"
    is_listed: bool = False
    draw_shape: tuple[int, ...] = ()
    state_setter: int = 0  # In Registry.state_setters.

    @property
    def suffix(self) -> str:
        match = _VENDOR.search(self.name)
        return match.group() if match else ""

    @property
    def stem(self) -> str:
        """The name that the overlay matches: no "gl" and no vendor suffix."""
        return self.name[2:].removesuffix(self.suffix)

    def index_of(self, name: str) -> int:
        """The position of a parameter, or -1."""
        names = [parameter.name for parameter in self.parameters]
        return names.index(name) if name in names else -1


@dataclass
class Enum:
    name: str
    value: int
    groups: list[str]


@dataclass
class Origin:
    """The versions and extensions that have a command or an enum. See origins.h."""

    versions: dict[str, int] = field(default_factory=dict)  # The first, by gl.xml's `api`.
    extensions: list[str] = field(default_factory=list)
    apis: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class LimitRule:
    command: int
    argument: int
    bound: str
    limit: str


@dataclass
class Registry:
    commands: list[Command]  # Sorted by name; the position is the id.
    enums: list[Enum]
    typedefs: list[str]
    core_commands: set[str]
    extension_commands: dict[str, set[str]]
    gl_1_1_commands: set[str]
    origins: dict[str | int, Origin]  # By a command's name, and by an enum's value.
    limit_rules: list[LimitRule] = field(default_factory=list)
    value_counts: dict[int, list[str]] = field(default_factory=dict)
    replay_hooks: list[str] = field(default_factory=list)
    effects: list[str] = field(default_factory=list)
    state_setters: list[dict[str, str]] = field(default_factory=list)
    portable_extensions: list[str] = field(default_factory=list)
    convention: str = ""  # What GL's function types need before their "*".


def constant(name: str) -> str:
    """The C++ spelling of one of the overlay's words: pixel_pack is kPixelPack."""
    return "k" + name.title().replace("_", "")


def _parameter(element: ElementTree.Element, is_result: bool) -> Parameter:
    name = element.findtext("name", "")
    c_type = "".join(element.itertext()).rpartition(name)[0].strip()
    base = element.findtext("ptype", "void")
    return Parameter(
        name="result" if is_result else name,
        c_type=c_type,
        type=_TYPE_OF.get(base, "handle"),
        indirection=c_type.count("*"),
        xml_length=element.get("len", ""),
        group=element.get("group", ""),
        names=_NAME_KINDS.get(element.get("class", ""), "none"),
    )


def _command(element: ElementTree.Element) -> Command:
    proto = element.findall("proto")[0]
    name = proto.findtext("name", "")
    alias = element.find("alias")
    return Command(
        name=name,
        result=_parameter(proto, is_result=True),
        parameters=[_parameter(param, is_result=False) for param in element.findall("param")],
        canonical=name if alias is None else alias.attrib["name"],
    )


def _enums(root: ElementTree.Element) -> list[Enum]:
    enums: dict[str, Enum] = {}
    for element in root.findall("enums/enum"):
        # One name has different values in GL and GLES; GL's wins.
        if element.get("api", "gl") == "gl":
            name = element.attrib["name"]
            groups = [group for group in element.get("group", "").split(",") if group]
            enums[name] = Enum(name, int(element.attrib["value"], 0), groups)
    return list(enums.values())


def _required_commands(element: ElementTree.Element) -> set[str]:
    return {command.attrib["name"] for command in element.findall("require/command")}


def _origins(root: ElementTree.Element) -> dict[str | int, Origin]:
    values = {
        each.attrib["name"]: int(each.attrib["value"], 0) for each in root.findall("enums/enum")
    }
    origins: dict[str | int, Origin] = {}
    for source in [*root.findall("feature"), *root.findall("extensions/extension")]:
        apis = source.get("api", source.get("supported", "")).replace("glcore", "gl").split("|")
        for item in [*source.findall("require/command"), *source.findall("require/enum")]:
            name = item.attrib["name"]
            origin = origins.setdefault(values.get(name, name), Origin())
            origin.apis.update(apis)
            if source.tag == "feature":
                origin.versions.setdefault(apis[0], round(10 * float(source.attrib["number"])))
            elif source.attrib["name"] not in origin.extensions:
                origin.extensions.append(source.attrib["name"])
    return origins


def read_gl_xml(path: Path) -> Registry:
    root = ElementTree.parse(path).getroot()
    commands = sorted(map(_command, root.findall("commands/command")), key=lambda c: c.name)
    for position, command in enumerate(commands):
        command.id = position
    features = [feature for feature in root.findall("feature") if feature.get("api") != "glsc2"]
    oldest = [each for each in features if each.get("name") in ("GL_VERSION_1_0", "GL_VERSION_1_1")]
    return Registry(
        commands=commands,
        enums=_enums(root),
        typedefs=["".join(element.itertext()) for element in root.findall("types/type")],
        core_commands=set().union(*map(_required_commands, features)),
        extension_commands={
            extension.attrib["name"]: _required_commands(extension)
            for extension in root.findall("extensions/extension")
        },
        gl_1_1_commands=set().union(*map(_required_commands, oldest)),
        origins=_origins(root),
    )
