#pragma once

// What the player keeps for each recorded context and share group.

#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include "format/records.h"
#include "format/registry/description.h"
#include "format/summary.h"
#include "replayer/player/driver_gap.h"
#include "replayer/player/list_costs.h"
#include "replayer/player/name_map.h"

namespace glreel::player {

// A program's recorded locations and indices to the back end's.
struct ProgramNumbers {
  using Map = std::unordered_map<int, int>;
  bool is_partial = false;  // Then a number that is not listed stays as it is.
  Map uniforms;
  Map uniform_blocks;
  Map storage_blocks;
  std::map<std::uint32_t, Map> subroutines;  // By shader type.
  std::map<std::uint32_t, Map> subroutine_uniforms;
};

using NameMaps = std::array<NameMap, static_cast<int>(format::NameKind::kUniformLocation)>;

struct ShareGroup {
  std::set<format::ContextId> members;
  NameMaps names;
  ListCosts lists;
  std::unordered_map<std::uint32_t, ProgramNumbers> programs;  // By the back end's name.
  bool has_spirv = false;
  // With fewer samples than were recorded, a shader that fetches single samples goes wrong.
  bool has_texture_with_fewer_samples = false;
  bool has_shader_that_fetches_samples = false;
  // Likewise a sampler on the last texture unit, once that stands in for those beyond it.
  bool has_shared_last_unit = false;
  bool may_sample_last_units = false;
  std::vector<std::vector<std::byte>> pinned_memory;  // GL keeps using it.
};

// The back end's first error since the program last called glGetError.
struct UncheckedError {
  const format::Function* function = nullptr;
  GLenum error = GL_NO_ERROR;
  format::Position at;
  bool is_explained = false;
  std::string named_as;  // If it was the first to be listed as unsupported under that name.
};

// A range of a buffer that is bound as a copy, because the back end refuses its offset.
struct CopiedRange {
  GLenum target = 0;
  GLuint index = 0;  // Of the binding; for a buffer texture, its name.
  GLuint buffer = 0;
  GLintptr offset = 0;
  GLsizeiptr size = 0;
  GLuint copy = 0;
};

// Bit 0 is the back buffer, and bit 1 the front.
struct BufferChoice {
  unsigned draw = 1;
  unsigned read = 1;
};

struct Context {
  format::ContextCreated description;
  std::shared_ptr<ShareGroup> group;
  NameMaps own_names;
  int max_viewports = 16;  // Of the recorded driver.
  DriverGap driver;
  format::Drawable drawable;  // That it draws to now.
  bool is_inside_begin = false;
  std::optional<UncheckedError> unchecked_error;
  std::vector<CopiedRange> copied_ranges;
  BufferChoice window_buffers;
  std::vector<std::pair<GLbitfield, BufferChoice>> pushed_window_buffers;

  // The back end's name of the program that glUniform* goes to; empty when it must be asked.
  std::optional<std::uint32_t> uniform_program;
  // The display list that is being compiled, or 0.
  std::uint32_t open_list = 0;
  bool executes_open_list = false;
  ListCosts::Body open_list_body;
  std::uint32_t list_base = 0;
  std::int64_t widest_client_stride = 0;  // 0 until it has had a client array.
  // Selection and feedback buffers. GL may have refused a newer one and kept an older.
  std::vector<std::vector<std::byte>> retained;

  NameMap& names(format::NameKind kind) {
    return (kind < format::NameKind::kFramebuffer ? group->names
                                                  : own_names)[static_cast<int>(kind)];
  }
};

}  // namespace glreel::player
