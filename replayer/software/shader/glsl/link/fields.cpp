#include "replayer/software/shader/glsl/link/fields.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"

namespace glreel::software::shader::glsl {
namespace {

constexpr uint32_t kVec4Words = 4;
constexpr uint32_t kWordBytes = 4;

uint32_t round_up(uint32_t value, uint32_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

bool is_basic(const Type& type) {
  return type.kind != Type::Kind::kArray && type.kind != Type::Kind::kStruct;
}

// Walks a type, handing out locations and transform feedback offsets as it goes.
class Flattener {
 public:
  Flattener(const Qualifiers& qualifiers, bool location_per_column)
      : location_(qualifiers.location),
        xfb_offset_(qualifiers.offset),
        location_per_column_(location_per_column) {}

  // `field` describes the whole of `type`, which lies at word `placed` of its block, if it has one.
  void add(Field field, const Type& type, const Placement* placement = nullptr,
           uint32_t placed = 0) {
    if (type.kind == Type::Kind::kStruct) {
      add_members(field, type, placement, placed);
    } else if (type.kind == Type::Kind::kArray && !is_basic(*type.element)) {
      for (uint32_t i = 0; i < type.count; ++i) {
        Field element = field;
        element.name += "[" + std::to_string(i) + "]";
        element.word += i * type.element->words;
        add(std::move(element), *type.element, placement ? &placement->parts[0] : nullptr,
            placement ? placed + i * placement->stride : 0);
      }
    } else {
      add_leaf(std::move(field), type, placement, placed);
    }
  }

  std::vector<Field> fields;

 private:
  void add_members(const Field& whole, const Type& type, const Placement* placement,
                   uint32_t placed) {
    for (size_t i = 0; i < type.members.size(); ++i) {
      const Type::Member& member = type.members[i];
      const Qualifiers& own = member.qualifiers;
      Field field = whole;
      field.name += (whole.name.empty() ? "" : ".") + member.name;
      field.word += member.first_word;
      field.qualifiers.component = own.component;
      field.qualifiers.row_major = own.row_major;
      field.qualifiers.centroid |= own.centroid;
      if (own.interpolation != Interpolation::kSmooth) {
        field.qualifiers.interpolation = own.interpolation;
      }
      if (own.xfb_buffer >= 0) field.qualifiers.xfb_buffer = own.xfb_buffer;
      if (own.location >= 0) location_ = own.location;
      if (type.is_block) xfb_offset_ = own.offset;
      const Placement* part = placement ? &placement->parts[i] : nullptr;
      add(std::move(field), *member.type, part, part ? placed + part->offset : 0);
    }
  }

  void add_leaf(Field field, const Type& type, const Placement* placement, uint32_t placed) {
    const bool is_array = type.kind == Type::Kind::kArray;
    field.type = is_array ? type.element : &type;
    field.array_size = is_array ? type.count : 0;
    field.qualifiers.location = location_;
    field.qualifiers.offset = xfb_offset_;
    if (location_ >= 0) {
      location_ += field.elements() * (location_per_column_ ? field.type->columns() : 1);
    }
    if (xfb_offset_ >= 0) xfb_offset_ += field.words() * kWordBytes;
    if (placement != nullptr) {
      const bool is_matrix = field.type->kind == Type::Kind::kMatrix;
      field.qualifiers.offset = placed * kWordBytes;
      field.qualifiers.row_major &= is_matrix;
      field.array_stride = is_array ? placement->stride * kWordBytes : 0;
      field.matrix_stride = is_matrix ? placement->alignment * kWordBytes : 0;
    }
    fields.push_back(std::move(field));
  }

  int location_;
  int xfb_offset_;
  bool location_per_column_;
};

Field whole(std::string name, const Declaration& variable) {
  Field field;
  field.name = std::move(name);
  field.qualifiers = variable.qualifiers;
  return field;
}

uint32_t vector_alignment(uint32_t components) { return components == 2 ? 2 : kVec4Words; }

// `least` is the smallest alignment of arrays, matrices and structs: all that std140 adds to
// std430.
Placement place(const Type& type, bool row_major, uint32_t least) {
  Placement placement;
  if (type.kind == Type::Kind::kScalar) return placement;
  if (type.kind == Type::Kind::kStruct) {
    placement.alignment = least;
    uint32_t end = 0;
    for (const Type::Member& member : type.members) {
      Placement part = place(*member.type, member.qualifiers.row_major, least);
      const int explicit_offset = member.qualifiers.offset;
      part.offset =
          explicit_offset >= 0 ? explicit_offset / kWordBytes : round_up(end, part.alignment);
      end = std::max(end, part.offset + part.size);
      placement.alignment = std::max(placement.alignment, part.alignment);
      placement.parts.push_back(std::move(part));
    }
    placement.size = round_up(end, placement.alignment);
    return placement;
  }

  Placement& element = placement.parts.emplace_back(place(*type.element, row_major, least));
  if (type.kind == Type::Kind::kVector) {
    placement.alignment = vector_alignment(type.count);
    placement.stride = 1;
    placement.size = type.count;
  } else if (type.kind == Type::Kind::kMatrix && row_major) {
    // Columns are side by side, and each runs across the rows.
    placement.alignment = std::max(vector_alignment(type.count), least);
    placement.stride = 1;
    element.stride = placement.alignment;
    placement.size = type.rows() * element.stride;
  } else {
    placement.alignment = std::max(element.alignment, least);
    placement.stride = round_up(element.size, placement.alignment);
    placement.size = type.count * placement.stride;
  }
  return placement;
}

// Moves the members of a block to their recorded places. Each leaf's offset then counts from the
// start of the block, as if all indices were 0, and the structs above it lie at 0.
class RecordedPlacer {
 public:
  explicit RecordedPlacer(const RecordedLayouts& recorded) : recorded_(recorded) {}

  // Gives the word after the last that the type takes, or 0 if the trace has none of it.
  uint64_t follow(const Type& type, const std::string& name, bool row_major, Placement& placement) {
    placement.offset = 0;
    if (type.kind == Type::Kind::kStruct) {
      uint64_t end = 0;
      for (size_t i = 0; i < type.members.size(); ++i) {
        const Type::Member& member = type.members[i];
        end = std::max(end, follow(*member.type, name + (name.empty() ? "" : ".") + member.name,
                                   member.qualifiers.row_major, placement.parts[i]));
      }
      return end;
    }
    if (type.kind != Type::Kind::kArray) return follow_leaf(type, name, row_major, placement);
    Placement& element = placement.parts[0];
    Placement second = element;
    const uint64_t end = follow(*type.element, name + "[0]", row_major, element);
    if (end == 0) return 0;
    if (is_basic(*type.element)) {
      placement.offset = std::exchange(element.offset, 0);
      placement.alignment = element.alignment;
      placement.stride = words(recorded_.at(name + "[0]").array_stride);
    } else if (const uint64_t next = follow(*type.element, name + "[1]", row_major, second)) {
      placement.stride = words(static_cast<int64_t>(next - end) * kWordBytes);
    }
    return end + uint64_t{type.count - 1} * placement.stride;
  }

  static uint32_t words(int64_t bytes) {
    if (bytes < 0 || bytes > kMaxUniformBlockSize || bytes % kWordBytes != 0) {
      throw Error("the recorded layout of a uniform block is not one that can be followed");
    }
    return bytes / kWordBytes;
  }

 private:
  uint64_t follow_leaf(const Type& type, const std::string& name, bool row_major,
                       Placement& placement) const {
    const auto found = recorded_.find(name);
    if (found == recorded_.end()) return 0;
    placement.offset = words(found->second.offset);
    if (type.kind != Type::Kind::kMatrix) return placement.offset + type.words;
    placement.alignment = words(found->second.matrix_stride);
    (row_major ? placement.parts[0] : placement).stride = placement.alignment;
    return placement.offset + placement.alignment * (row_major ? type.rows() : type.columns());
  }

  const RecordedLayouts& recorded_;
};

std::string member_prefix(const Declaration& variable) {
  return variable.name.empty() ? "" : variable.type->innermost().name;
}

}  // namespace

Placement place_block(const Declaration& variable, const RecordedLayouts& recorded) {
  const Type& block = variable.type->innermost();
  Placement placement = place(block, false, block.is_std140 ? kVec4Words : 1);
  if (!block.is_std140 && !recorded.empty()) {
    Placement followed = placement;
    const uint64_t end =
        RecordedPlacer(recorded).follow(block, member_prefix(variable), false, followed);
    followed.size = RecordedPlacer::words(static_cast<int64_t>(end) * kWordBytes);
    if (end != 0) placement = std::move(followed);
  }
  placement.size = round_up(placement.size, kVec4Words);
  return placement;
}

std::vector<Field> uniform_fields(const Declaration& variable) {
  Flattener flattener(variable.qualifiers, false);
  flattener.add(whole(variable.name, variable), *variable.type);
  return std::move(flattener.fields);
}

std::vector<Field> block_fields(const Declaration& variable, const Placement& placement) {
  Flattener flattener({}, false);
  flattener.add(whole(member_prefix(variable), variable), variable.type->innermost(), &placement);
  return std::move(flattener.fields);
}

bool is_per_vertex(const Module& module, const Declaration& variable) {
  return module.kind != ShaderKind::kVertex && module.kind != ShaderKind::kFragment &&
         variable.storage == StorageKind::kInput && variable.type->kind == Type::Kind::kArray;
}

std::vector<Field> interface_fields(const Module& module, const Declaration& variable) {
  const Type& type = is_per_vertex(module, variable) ? *variable.type->element : *variable.type;
  const Type& block = type.innermost();
  std::string name = block.is_block ? block.name : variable.name;
  if (block.is_block && name.starts_with("gl_")) name.clear();
  Flattener flattener(variable.qualifiers, true);
  flattener.add(whole(std::move(name), variable), type);
  return std::move(flattener.fields);
}

bool same_element_type(const Field& a, const Field& b) {
  return a.type->scalar == b.type->scalar && a.type->words == b.type->words &&
         a.type->columns() == b.type->columns() && a.type->sampler == b.type->sampler;
}

std::optional<uint32_t> named_element(const Field& field, std::string_view name) {
  if (!name.starts_with(field.name)) return std::nullopt;
  name.remove_prefix(field.name.size());
  if (name.empty()) return 0;
  if (name.size() < 3 || name.front() != '[' || name.back() != ']') return std::nullopt;
  if (name.size() > 3 && name[1] == '0') return std::nullopt;
  uint32_t element = 0;
  const auto [end, error] = std::from_chars(name.data() + 1, &name.back(), element);
  if (error != std::errc() || end != &name.back() || element >= field.array_size) {
    return std::nullopt;
  }
  return element;
}

}  // namespace glreel::software::shader::glsl
