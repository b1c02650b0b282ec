"""Emits the tables behind origins.h and limit_rules.h."""

from collections.abc import Iterator

from model import Origin, Registry, constant

# Below this, one number means several things.
_FIRST_DISTINCT_ENUM = 0x200


def origins_source(registry: Registry) -> Iterator[str]:
    places: dict[str, int] = {}
    size = 0

    def describe(origin: Origin) -> str:
        nonlocal size
        names = " ".join(origin.extensions)
        if names not in places:
            places[names] = size
            size += len(names) + 1
        versions = (origin.versions.get(api, 0) for api in ("gl", "gles1", "gles2"))
        apis = (int(bool(origin.apis & each)) for each in ({"gl"}, {"gles1", "gles2"}))
        return f"{{{', '.join(map(str, [*versions, *apis, places[names]]))}}}"

    values = (key for key in registry.origins if isinstance(key, int))
    yield '#include "format/registry/origins.h"'
    yield "namespace glreel::format {"
    yield "static constexpr Origin kFunctions[] = {"
    yield from (f"{describe(registry.origins.get(c.name, Origin()))}," for c in registry.commands)
    yield "};"
    yield "static constexpr EnumOrigin kEnums[] = {"
    for value in sorted(value for value in values if _FIRST_DISTINCT_ENUM <= value < 2**32):
        yield f"{{{value:#x}, {describe(registry.origins[value])}}},"
    yield "};"
    yield "static constexpr char kExtensions[] ="
    yield from (f'"{names}\\0"' for names in places)
    yield ";"
    yield "const char* Origin::extensions() const { return kExtensions + extensions_at; }"
    yield "const Origin& origin_of(FunctionId function) { return kFunctions[function]; }"
    yield "std::span<const EnumOrigin> all_enum_origins() { return kEnums; }"
    yield "}"


def limit_rules_source(registry: Registry) -> Iterator[str]:
    yield '#include "format/gl_api.h"'
    yield '#include "format/registry/limit_rules.h"'
    yield "namespace glreel::format {"
    yield "static constexpr LimitRule kRules[] = {"
    for rule in registry.limit_rules:
        bound = f"Bound::{constant(rule.bound)}"
        yield f"{{{rule.command}, {rule.argument}, {bound}, GL_{rule.limit}}},"
    yield "};"
    yield "std::span<const LimitRule> all_limit_rules() { return kRules; }"
    yield "}"
