#include "format/list_names.h"

#include "format/call_text.h"
#include "format/gl_api.h"
#include "format/registry/size_rules.h"

namespace glreel::format {
namespace {

// GL 4.6 compatibility, 21.4.
GLuint list_offset(const Value& names, GLenum type, std::size_t size, std::size_t index) {
  const auto element = [&](Type as) { return element_of(names, as, index); };
  switch (type) {
    case GL_BYTE: return element(Type::kInt8);
    case GL_SHORT: return element(Type::kInt16);
    case GL_UNSIGNED_SHORT: return element(Type::kUint16);
    case GL_INT:
    case GL_UNSIGNED_INT: return element(Type::kUint32);
    case GL_FLOAT: {
      const auto value = from_slot<float>(element(Type::kFloat));
      return value > -2e9F && value < 2e9F ? static_cast<GLint>(value) : 0;
    }
    default: break;
  }
  GLuint offset = 0;
  for (const std::byte byte : names.data().subspan(index * size, size)) {
    offset = offset << 8 | std::to_integer<GLuint>(byte);
  }
  return offset;
}

}  // namespace

std::vector<std::uint32_t> list_offsets(const Call& call) {
  const auto type = static_cast<GLenum>(call.args[1].bits);
  const std::size_t size = SizeRules::list_name_bytes(type);
  std::vector<std::uint32_t> offsets(size != 0 ? call.args[2].data().size() / size : 0);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    offsets[i] = list_offset(call.args[2], type, size, i);
  }
  return offsets;
}

}  // namespace glreel::format
