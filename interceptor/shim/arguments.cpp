#include "interceptor/shim/arguments.h"

#include <cstring>
#include <utility>

#include "format/registry/data_size.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/readable_memory.h"
#include "interceptor/shim/recording.h"
#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {
namespace {

using format::from_slot;
using format::Parameter;
using format::Role;
using format::Slot;
using format::Value;
using format::ValueKind;

class ContextSizes final : public format::SizeContext {
 public:
  explicit ContextSizes(const Context& context) : context_(context) {}

  format::PixelStore unpack_store() override { return context_.pixel_stores.unpack(); }
  format::PixelStore pack_store() override { return context_.pixel_stores.pack(); }
  int integer(std::uint32_t name) override { return get_integer(name); }
  int level_parameter(std::uint32_t texture, std::uint32_t target, int level,
                      std::uint32_t name) override {
    GLint value = 0;
    if (texture == 0) {
      GLREEL_GL(glGetTexLevelParameteriv)(target, level, name, &value);
    } else if (target == 0) {
      GLREEL_GL(glGetTextureLevelParameteriv)(texture, level, name, &value);
    } else {
      GLREEL_GL(glGetTextureLevelParameterivEXT)(texture, target, level, name, &value);
    }
    return value;
  }

 private:
  const Context& context_;
};

Value address_value(Slot slot) {
  return {slot == 0 ? ValueKind::kNull : ValueKind::kAddress, slot};
}

Value data_value(Slot slot, std::uint64_t size) {
  const auto* address = from_slot<const void*>(slot);
  if (slot == 0 || !looks_readable(address, size)) return address_value(slot);
  return {ValueKind::kData, size, address};
}

// A negative length means that the text is terminated.
Value text_value(Slot slot, std::int64_t length) {
  if (length >= 0) return data_value(slot, length);
  const auto found = readable_length(from_slot<const char*>(slot));
  return found ? data_value(slot, *found) : address_value(slot);
}

bool is_output(Role role) {
  return role == Role::kOutput || role == Role::kOutputString || role == Role::kReadback;
}

std::uint64_t words_of_pointer(const Value& value) {
  std::uint64_t words = 2;
  if (value.kind == ValueKind::kData) words += spool::words_for(value.bits);
  for (const Value& item : value.list()) words += words_of_pointer(item);
  return words;
}

// A trace holds arrays of GLintptr at 64 bits, whatever the program.
bool needs_widening(const Parameter& parameter, const Value& value) {
  return sizeof(GLintptr) < sizeof(Slot) && parameter.type == format::Type::kIntptr &&
         value.kind == ValueKind::kData;
}

std::uint64_t words_of(const Parameter& parameter, const Value& value) {
  if (needs_widening(parameter, value)) return 2 + value.bits / sizeof(GLintptr);
  return parameter.is_pointer() ? words_of_pointer(value) : 1;
}

void put_pointer(RecordWriter& record, const Value& value) {
  record.put(static_cast<spool::Word>(value.kind));
  record.put(value.bits);
  if (value.kind == ValueKind::kData) record.put_bytes(value.contents, value.bits);
  for (const Value& item : value.list()) put_pointer(record, item);
}

void put_value(RecordWriter& record, const Parameter& parameter, const Value& value) {
  if (needs_widening(parameter, value)) {
    const std::span items(static_cast<const GLintptr*>(value.contents),
                          value.bits / sizeof(GLintptr));
    record.put(static_cast<spool::Word>(value.kind));
    record.put(items.size() * sizeof(Slot));
    for (const GLintptr item : items) record.put(format::to_slot(item));
  } else if (parameter.is_pointer()) {
    put_pointer(record, value);
  } else {
    record.put(value.bits);
  }
}

}  // namespace

bool take_error(Context& context) {
  const GLenum error = GLREEL_GL(glGetError)();
  if (context.held_error == GL_NO_ERROR) context.held_error = error;
  return error != GL_NO_ERROR;
}

// GL 4.6, 7.6.1. The values are always the last parameter, and the count follows the location.
void limit_uniform_count(const format::Function& function, Slot* args, const Context& context) {
  constexpr std::uint64_t kLargestArrayBytes = 64 << 10;
  const std::span<const Parameter> parameters = function.parameters();
  for (std::size_t i = 0; i + 2 < parameters.size(); ++i) {
    if (parameters[i].names != format::NameKind::kUniformLocation) continue;
    ContextSizes sizes(context);
    const Slot count = std::exchange(args[i + 1], 1);
    const std::uint64_t each = format::data_size(parameters.back(), args, sizes);
    const auto* values = from_slot<const char*>(args[parameters.size() - 1]);
    Slot readable = 0;
    while (readable < count && each != 0 && readable * each < kLargestArrayBytes &&
           platform::is_readable(values + readable * each, each)) {
      ++readable;
    }
    args[i + 1] = readable;
  }
}

Arguments::Arguments(const format::Function& function, const Slot* args, Context& context)
    : function_(function), args_(args), context_(context), has_outputs_(function.has_result()) {
  if (function.result.is_pointer()) result_.kind = ValueKind::kNull;
  for (std::size_t i = 0; i < function.parameter_count; ++i) {
    const Parameter& parameter = function.parameters_begin[i];
    if (!parameter.is_pointer()) {
      values_[i] = {ValueKind::kScalar, args[i]};
      continue;
    }
    values_[i] = input(parameter, args[i]);
    has_outputs_ |= is_output(parameter.role);
    has_input_data_ |= values_[i].contents != nullptr;
    missed_input_ |= parameter.role == Role::kInput && values_[i].kind == ValueKind::kAddress;
  }
}

Value Arguments::input(const Parameter& parameter, Slot slot) {
  if (parameter.role == Role::kStringList || parameter.role == Role::kIndexList) {
    return list(parameter, slot);
  }
  if (const format::Binding binding = parameter.binding; binding != format::Binding::kNone) {
    const bool is_offset = context_.buffers.is_bound(binding);
    if (binding == format::Binding::kPixelPack || binding == format::Binding::kQuery ||
        (binding == format::Binding::kPixelUnpack && is_offset)) {
      transfer_ = &parameter;
    }
    if (is_offset) return {ValueKind::kOffset, slot};
  }
  if (slot == 0) return {ValueKind::kNull};
  ContextSizes sizes(context_);
  switch (parameter.role) {
    case Role::kInput: return data_value(slot, format::data_size(parameter, args_, sizes));
    case Role::kString:
      return text_value(slot,
                        parameter.length < 0 ? -1 : from_slot<GLint>(args_[parameter.length]));
    case Role::kUnknown: return {ValueKind::kUncaptured, slot};
    default: return address_value(slot);
  }
}

Range Arguments::transferred_range() const {
  const auto offset = static_cast<std::int64_t>(args_[transfer_ - function_.parameters_begin]);
  ContextSizes sizes(context_);
  std::int64_t size = transfer_->rule != 0 ? format::data_size(*transfer_, args_, sizes) : 0;
  // The size is that of one face, and a whole cube map has six.
  if (function_.canonical == format::id::glGetTextureImage) size *= 6;
  return Range::at(offset, size != 0 ? size : INT64_MAX);
}

// No function has more than one list, so the items stay where they are.
Value Arguments::list(const Parameter& parameter, Slot slot) {
  ContextSizes sizes(context_);
  const std::uint64_t count = format::element_count(parameter, args_, sizes);
  const auto* pointers = from_slot<const void* const*>(slot);
  const auto* lengths =
      parameter.length < 0 ? nullptr : from_slot<const GLint*>(args_[parameter.length]);
  const bool is_text = parameter.role == Role::kStringList;
  const bool has_lengths = lengths != nullptr || !is_text;
  if (slot == 0 || !looks_readable(pointers, count * sizeof(void*)) ||
      (has_lengths && !looks_readable(lengths, count * sizeof(GLint))) ||
      !context_.list_items.try_resize(count)) {
    return address_value(slot);
  }
  const bool in_buffer = !is_text && context_.buffers.is_bound(parameter.binding);
  for (std::size_t i = 0; i < count; ++i) {
    const Slot item = format::to_slot(pointers[i]);
    Value& value = context_.list_items[i];
    if (is_text) {
      value = text_value(item, has_lengths ? lengths[i] : -1);
    } else if (in_buffer) {
      value = {ValueKind::kOffset, item};
    } else {
      value = data_value(item, format::list_item_size(function_, parameter, args_, i));
    }
  }
  return {ValueKind::kList, count, context_.list_items.begin()};
}

// What lies between the rows is the program's own, and stays out of the trace.
Value Arguments::pixels_read(const Parameter& parameter, Slot slot) {
  if (!keeps_pixels_ || take_error(context_)) return address_value(slot);
  ContextSizes sizes(context_);
  const std::uint64_t size = format::data_size(parameter, args_, sizes);
  const format::PackedImage image = format::readback_image(parameter, args_, sizes);
  // An error from the shim's own queries for the size.
  const bool size_unknown = GLREEL_GL(glGetError)() != GL_NO_ERROR;
  Vector<char>& copy = context_.pixels;
  if (size_unknown || size == 0 || !copy.try_resize(size)) return address_value(slot);
  std::memset(copy.begin(), 0, size);
  const format::ImageLayout layout =
      format::image_layout(image.format, image.type, image.shape, sizes.pack_store());
  for (int layer = 0; layer < image.shape.depth; ++layer) {
    for (int row = 0; row < image.shape.height; ++row) {
      const std::size_t at =
          layout.first_byte + layer * layout.image_stride + row * layout.row_stride;
      std::memcpy(copy.begin() + at, from_slot<const char*>(slot) + at, layout.row_bytes);
    }
  }
  return {ValueKind::kData, size, copy.begin()};
}

void Arguments::expect_outputs() {
  if (wanted_image() == Wanted::kNo || context_.inside_begin) return;
  for (std::size_t i = 0; i < function_.parameter_count; ++i) {
    keeps_pixels_ |= function_.parameters_begin[i].role == Role::kReadback &&
                     values_[i].kind == ValueKind::kAddress;
  }
  // A read that GL rejects writes nothing, and only its error tells.
  if (keeps_pixels_) take_error(context_);
}

Value Arguments::output(const Parameter& parameter, Slot slot) {
  if (parameter.role == Role::kReadback) return pixels_read(parameter, slot);
  ContextSizes sizes(context_);
  const std::uint64_t size = format::data_size(parameter, args_, sizes);
  if (parameter.role != Role::kOutputString) return data_value(slot, size);
  const auto length = readable_length(from_slot<const char*>(slot), size);
  return length ? data_value(slot, *length) : address_value(slot);
}

void Arguments::take_outputs(Slot result) {
  for (std::size_t i = 0; i < function_.parameter_count; ++i) {
    const Parameter& parameter = function_.parameters_begin[i];
    if (is_output(parameter.role) && values_[i].kind == ValueKind::kAddress) {
      values_[i] = output(parameter, args_[i]);
    }
  }
  switch (function_.result.role) {
    case Role::kScalar: result_ = {ValueKind::kScalar, result}; break;
    case Role::kOutputString: result_ = text_value(result, -1); break;
    default: result_ = address_value(result);
  }
}

void Arguments::record(spool::Kind kind, bool running) const {
  const std::span<const Parameter> parameters = function_.parameters();
  std::uint64_t words = words_of(function_.result, result_);
  for (std::size_t i = 0; i < parameters.size(); ++i) words += words_of(parameters[i], values_[i]);

  RecordWriter record(kind, function_.id, words);
  for (std::size_t i = 0; i < parameters.size(); ++i) put_value(record, parameters[i], values_[i]);
  put_value(record, function_.result, result_);
  spool::ThreadSlot& slot = *this_thread.slot;
  slot.running.store(running ? record.position() : 0, std::memory_order_release);
  if (kind == spool::Kind::kCall) slot.pending.store(0, std::memory_order_release);
}

}  // namespace glreel::shim
