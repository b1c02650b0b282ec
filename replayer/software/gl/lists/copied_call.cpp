// The registry's size rules say how much a call reads, so no command needs code of its own here.

#include "replayer/software/gl/lists/copied_call.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <string>
#include <utility>

#include "format/registry/data_size.h"
#include "format/registry/dispatch.h"
#include "replayer/software/gl/buffers/bindings.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/pixels/pixel_store.h"

namespace glreel::software::gl {
namespace {

class ListSizes final : public format::SizeContext {
 public:
  explicit ListSizes(Context& context) : context_(context) {}

  format::PixelStore unpack_store() override { return context_.state<PixelStoreState>().unpack; }
  int integer(uint32_t name) override {
    StateValue value;
    return get_state(context_, name, value) ? static_cast<int>(value[0]) : 0;
  }
  // Only commands that read pixels back need these, and lists hold none.
  format::PixelStore pack_store() override { return {}; }
  int level_parameter(uint32_t /*texture*/, uint32_t /*target*/, int /*level*/,
                      uint32_t /*name*/) override {
    return 0;
  }

 private:
  Context& context_;
};

using Slots = std::array<format::Slot, format::kMaxParameters>;

// Pixels are copied as they lie, and unpacked later under the settings that they came with.
ListStep with_present_pixel_store(Context& context, const format::Function& function,
                                  const Slots& args) {
  return [modes = context.state<PixelStoreState>().unpack, &function, args](Context& running) {
    format::PixelStore& unpack = running.state<PixelStoreState>().unpack;
    std::shared_ptr<Buffer>& buffer = *buffer_binding(running, GL_PIXEL_UNPACK_BUFFER);
    const format::PixelStore present_modes = std::exchange(unpack, modes);
    const std::shared_ptr<Buffer> present_buffer = std::exchange(buffer, nullptr);
    format::invoke(function, format::entry_of(function_table(), function.id), args.data());
    unpack = present_modes;
    buffer = present_buffer;
    return GlError::kNone;
  };
}

size_t text_size(const format::Parameter& parameter, const format::Slot* args,
                 const std::byte* text) {
  const GLsizei length =
      parameter.length < 0 ? -1 : format::from_slot<GLsizei>(args[parameter.length]);
  return length >= 0 ? length : std::strlen(reinterpret_cast<const char*>(text));
}

}  // namespace

void copy_call(Context& context, const format::Function& function, const format::Slot* args,
               ListCommands& list) {
  if (function.is(format::kPlainValues)) return list.add(function, args);
  Slots copied{};
  std::copy_n(args, function.parameter_count, copied.begin());
  ListSizes sizes(context);
  bool has_pixels = false;
  for (size_t i = 0; i < function.parameter_count; ++i) {
    const format::Parameter& parameter = function.parameters()[i];
    if (!parameter.is_pointer()) continue;
    auto* source = format::from_slot<std::byte*>(args[i]);
    size_t size = 0;
    if (parameter.role == format::Role::kInput) {
      size = format::data_size(parameter, args, sizes);
    } else if (parameter.role == format::Role::kString && source != nullptr) {
      size = text_size(parameter, args, source);
    } else if (source != nullptr) {
      return context.report_unsupported(std::string(function.name) + " in a display list");
    }
    if (parameter.binding == format::Binding::kPixelUnpack) {
      has_pixels = true;
      const GlError error = locate_data(context, GL_PIXEL_UNPACK_BUFFER, source, size, source);
      if (failed(error)) return list.add([error](Context&) { return error; });
    }
    copied[i] = 0;
    if (source == nullptr) continue;
    // Text needs its terminator, and empty data an address.
    const bool is_padded = size == 0 || parameter.role == format::Role::kString;
    copied[i] =
        format::to_slot(std::memcpy(list.allocate(size + (is_padded ? 1 : 0)), source, size));
  }
  if (has_pixels) return list.add(with_present_pixel_store(context, function, copied));
  list.add(function, copied.data());
}

bool tests_a_proxy(const format::Function& function, const format::Slot* args) {
  if (function.parameter_count == 0 ||
      function.parameters().back().binding != format::Binding::kPixelUnpack) {
    return false;
  }
  constexpr std::array<format::Slot, 8> kProxies{
      GL_PROXY_TEXTURE_1D,        GL_PROXY_TEXTURE_2D,
      GL_PROXY_TEXTURE_3D,        GL_PROXY_TEXTURE_CUBE_MAP,
      GL_PROXY_TEXTURE_RECTANGLE, GL_PROXY_TEXTURE_1D_ARRAY,
      GL_PROXY_TEXTURE_2D_ARRAY,  GL_PROXY_TEXTURE_CUBE_MAP_ARRAY};
  return function.parameters()[0].type == format::Type::kEnum &&
         std::find(kProxies.begin(), kProxies.end(), args[0]) != kProxies.end();
}

}  // namespace glreel::software::gl
