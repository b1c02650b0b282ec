#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "format/registry/description.h"
#include "format/registry/slots.h"
#include "replayer/software/gl/context/gl_error.h"
#include "replayer/software/gl/context/limits.h"
#include "replayer/software/gl/context/state_slots.h"

namespace glreel::software::raster {
class Device;
}

namespace glreel::software::gl {

class Observer;

enum class Api : uint8_t { kCompatibility, kCore, kEs1, kEs2 };  // kEs2 includes GLES 3.

// The objects that contexts have in common: buffers, textures, programs, display lists and so on.
using ShareGroup = StateSlots;

// What a context needs from the back end that runs it.
class ContextOwner {
 public:
  virtual raster::Device& device() = 0;
  virtual void skipped(std::string_view feature) = 0;
  virtual void raised_error() = 0;

 protected:
  ~ContextOwner() = default;
};

// Bits of Context::dirty: the parts of the next draw's description that must be made again.
namespace dirty {
constexpr uint32_t kViewports = 1 << 0;
constexpr uint32_t kRaster = 1 << 1;
constexpr uint32_t kFragmentOps = 1 << 2;
constexpr uint32_t kAll = ~0U;
}  // namespace dirty

// Bits of Context::modes: the reasons for which a call cannot simply be carried out.
namespace mode {
constexpr uint8_t kInsideBegin = 1 << 0;
constexpr uint8_t kCompilingList = 1 << 1;
constexpr uint8_t kVerticesPending = 1 << 2;  // Immediate-mode primitives wait to be drawn.
}  // namespace mode

class Context {
 public:
  // `version` is ten times the major version plus the minor one that the program asked for.
  Context(ContextOwner& owner, std::shared_ptr<ShareGroup> group, Api api, int version);

  // A topic's state in this context, and in its share group. See StateSlots::get.
  template <typename T>
  T& state() {
    return own_.get<T>(*this);
  }
  template <typename T>
  T& shared() {
    return group_->get<T>(*this);
  }

  raster::Device& device() const { return device_; }

  Api api() const { return api_; }
  int requested_version() const { return version_; }
  bool is_es() const { return api_ == Api::kEs1 || api_ == Api::kEs2; }
  bool is_core() const { return api_ == Api::kCore; }
  bool has_fixed_function() const { return api_ == Api::kCompatibility || api_ == Api::kEs1; }

  // Keeps the first error until glGetError. Entry points that return nothing return their error
  // instead of calling this.
  void record(GlError error) {
    if (!failed(error) || failed(error_)) return;
    error_ = error;
    owner_.raised_error();
  }
  // For entry points that have a result: `return context.fail(GlError::kInvalidValue, -1);`
  template <typename T>
  T fail(GlError error, T result) {
    record(error);
    return result;
  }
  GlError take_error();

  // Names a valid request that we skip, such as "compute shaders". The user is told, and the
  // program sees no error: the result is kNone, for `return context.unsupported(...)`.
  GlError unsupported(std::string_view feature);
  void report_unsupported(std::string_view feature) { owner_.skipped(feature); }
  // The same, with the name of an enum appended.
  GlError unsupported(std::string_view feature, GLenum value);

  uint8_t modes = 0;
  // The topics that set those modes put these in place, for the entry points to call. The second
  // adds a call to the open list, and says whether it is to be carried out as well.
  void (*draw_pending_vertices)(Context& context) = nullptr;
  bool (*compile_call)(Context& context, const format::Function& function,
                       const format::Slot* args) = nullptr;
  uint32_t dirty = dirty::kAll;
  unsigned active_texture = 0;  // Below kMaxCombinedTextureUnits.
  Observer* observer = nullptr;
  std::string recorded_extensions;  // Of the recorded driver, separated by spaces; may be empty.

 private:
  ContextOwner& owner_;
  raster::Device& device_;
  std::shared_ptr<ShareGroup> group_;
  StateSlots own_;
  Api api_;
  int version_;
  GlError error_ = GlError::kNone;
};

// The context that entry points act on. As in any GL, there is one for each thread, or none.
extern constinit thread_local Context* current_context;

inline void flush_vertices(Context& context) {
  if ((context.modes & mode::kVerticesPending) != 0) context.draw_pending_vertices(context);
}

}  // namespace glreel::software::gl
