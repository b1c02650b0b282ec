#include "format/list_names.h"

#include "format/registry/list_offset.h"
#include "format/registry/size_rules.h"

namespace glreel::format {

std::vector<std::uint32_t> list_offsets(const Call& call) {
  const auto type = static_cast<GLenum>(call.args[1].bits);
  if (type < GL_BYTE || type > GL_4_BYTES) return {};
  const std::size_t size = SizeRules::list_name_bytes(type);
  std::vector<std::uint32_t> offsets(size != 0 ? call.args[2].data().size() / size : 0);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    offsets[i] = list_offset(type, call.args[2].data().data(), i);
  }
  return offsets;
}

}  // namespace glreel::format
