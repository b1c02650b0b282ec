#include "replayer/analysis/analyzer.h"

#include <map>

#include "format/call_text.h"
#include "format/function_ids.h"
#include "format/gl_api.h"
#include "replayer/analysis/frame_builder.h"
#include "replayer/player/player.h"
#include "replayer/software/probe.h"

namespace glreel::analysis {
namespace {

using format::NameKind;

// Commands that may read any texture without a draw that has it bound.
bool may_read_any_texture(format::FunctionId function) {
  namespace id = format::id;
  switch (function) {
    case id::glCopyImageSubData:
    case id::glCopyImageSubDataNV:
    case id::glDispatchCompute:
    case id::glDispatchComputeIndirect:
    case id::glGenerateMipmap:
    case id::glGenerateTextureMipmap:
    case id::glGetTexImage:
    case id::glGetnTexImage:
    case id::glGetTextureImage:
    case id::glGetTextureSubImage: return true;
    default: return false;
  }
}

// What a context has done that is history, not state.
struct ContextHistory {
  format::DrawableId drawable = 0;
  format::DrawableId first_drawable = 0;
  bool began_without_surface = false;
  bool has_asked_for_viewport = false;
  SetBy bound_by;
  SetBy scissor_enabled_by;
};

class Analyzer final : software::Listener {
 public:
  void run(format::TraceReader& reader, const std::function<bool(const Frame&)>& on_frame) {
    while ((event_ = reader.next()) != nullptr) {
      at_ = event_->position;
      if (event_->kind == format::EventKind::kCall) {
        play_call(event_->call);
        continue;
      }
      player_.play(*event_);
      if (event_->kind != format::EventKind::kRecord) continue;
      note(*event_->record);
      const auto* swap = std::get_if<format::Swap>(event_->record);
      if (swap != nullptr && !on_frame(end_frame(swap->drawable, at_.call, true))) return;
    }
    if (reader.summary().drew_after_last_swap) {
      on_frame(end_frame(player_.end_without_swap(), reader.summary().calls, false));
    }
  }

 private:
  void play_call(const format::Call& call) {
    was_followed_ = false;
    player_.play(*event_);
    const format::Function& function = *call.function;
    if (function.is(format::kDraws)) {
      // What the GPU would count is empty when nothing is drawn.
      const bool is_unseen = function.is(format::kCountedByGpu) ||
                             player_.last_outcome() == player::CallOutcome::kSkipped;
      if (!was_followed_ && is_unseen && player_.enter(at_.thread)) {
        probe_.observe_skipped_draw();
      }
      return;
    }
    switch (function.canonical) {
      case format::id::glBindFramebuffer:
        if (call.args[0].bits != GL_READ_FRAMEBUFFER) contexts_[at_.context].bound_by = at_.call;
        break;
      case format::id::glEnable:
      case format::id::glEnablei:
        if (call.args[0].bits == GL_SCISSOR_TEST) {
          contexts_[at_.context].scissor_enabled_by = at_.call;
        }
        break;
      case format::id::glGetIntegerv:
        if (call.args[0].bits == GL_VIEWPORT) contexts_[at_.context].has_asked_for_viewport = true;
        break;
      case format::id::glFlush:
      case format::id::glFinish: show_single_buffer(); break;
      default:
        if (may_read_any_texture(function.canonical)) {
          read_targets([](const Target& target) { return !target.is_window(); });
        }
    }
  }

  // A program with one buffer never swaps: the user sees its drawing when it is flushed.
  void show_single_buffer() {
    const format::DrawableId drawable = contexts_[at_.context].drawable;
    if (player_.drawable(drawable).format.double_buffered) return;
    read_targets([&](const Target& each) { return each.is_window() && each.drawable == drawable; });
  }

  void note(const format::Record& record) {
    if (const auto* current = std::get_if<format::MakeCurrent>(&record)) {
      ContextHistory& history = contexts_[current->context];
      history.drawable = current->draw.id;
      if (history.first_drawable == 0 && current->draw.id == 0)
        history.began_without_surface = true;
      if (history.first_drawable == 0) history.first_drawable = current->draw.id;
    } else if (std::holds_alternative<format::ReferenceImage>(record)) {
      facts_.has_reference = true;
    }
  }

  Frame end_frame(format::DrawableId drawable, std::uint64_t end_call, bool swapped) {
    const format::Drawable window = player_.drawable(drawable);
    facts_.end_call = end_call;
    facts_.swapped = swapped;
    Frame frame =
        builder_.finish(facts_, {{.width = window.width, .height = window.height}, drawable});
    facts_ = {.number = facts_.number + 1, .first_call = end_call};
    return frame;
  }

  Target target_of(const software::ObservedTarget& surface) {
    if (surface.framebuffer == 0) return {surface, contexts_[at_.context].drawable};
    Target target{surface, 0, at_.context};
    const auto recorded = [&](NameKind kind, std::uint32_t name) {
      // A framebuffer may keep an image whose name has been deleted.
      return name != 0 ? player_.recorded_name(at_.thread, kind, name) : 0;
    };
    target.framebuffer = recorded(NameKind::kFramebuffer, surface.framebuffer);
    target.texture = recorded(NameKind::kTexture, surface.texture);
    target.renderbuffer = recorded(NameKind::kRenderbuffer, surface.renderbuffer);
    return target;
  }

  void add_step(const Target& target, const software::Observation& seen) {
    const ContextHistory& history = contexts_[at_.context];
    const format::Drawable drawable = player_.drawable(history.drawable);
    const StepState state{.action = seen.action,
                          .buffers = seen.buffers,
                          .discarded = seen.discarded,
                          .writes_viewport_index = seen.writes_viewport_index,
                          .on_first_drawable = history.drawable == history.first_drawable,
                          .uses_surfaceless_viewport =
                              history.began_without_surface &&
                              (seen.action == Action::kDraw || history.has_asked_for_viewport),
                          .thread = at_.thread,
                          .context = at_.context,
                          .drawable = history.drawable,
                          .drawable_width = drawable.width,
                          .drawable_height = drawable.height,
                          .projection_aspect = seen.projection_aspect,
                          .region = seen.region};
    builder_.add({state, at_.call, at_.call, 1, history.bound_by, history.scissor_enabled_by},
                 target, seen);
  }

  // Notes a read of the whole of each of this frame's targets that `is_read` picks.
  template <typename Predicate>
  void read_targets(Predicate is_read) {
    const std::size_t count = builder_.frame().targets.size();
    for (std::size_t i = 0; i < count; ++i) {
      const Target target = builder_.frame().targets[i];
      if (is_read(target)) add_step(target, {.action = Action::kRead, .region = target.bounds()});
    }
  }

  void observed(const software::Observation& seen) override {
    const Target target = target_of(seen.surface);
    if (seen.action != Action::kRead) {
      was_followed_ = true;
      return add_step(target, seen);
    }
    // The image may have been drawn to through another framebuffer, or in another frame.
    read_region(target, seen.region);
  }

  void read_region(const Target& source, const Rect& region) {
    const std::size_t count = builder_.frame().targets.size();
    for (std::size_t i = 0; i < count; ++i) {
      const Target target = builder_.frame().targets[i];
      const bool shares_image =
          (source.texture != 0 && target.texture == source.texture) ||
          (source.renderbuffer != 0 && target.renderbuffer == source.renderbuffer);
      if (shares_image || target.is_same_object(source)) {
        add_step(target, {.action = Action::kRead, .region = region});
      }
    }
  }

  void sampled(std::uint32_t texture) override {
    const std::uint32_t name = player_.recorded_name(at_.thread, NameKind::kTexture, texture);
    read_targets([&](const Target& target) { return name != 0 && target.texture == name; });
  }

  void rejected(const format::Function& function, std::uint32_t error) override {
    if (error != GL_INVALID_FRAMEBUFFER_OPERATION) was_followed_ = true;
    if (!function.is(format::kSetsViewport) || event_->kind != format::EventKind::kCall) return;
    const format::Function& called = *event_->call.function;
    std::string text = format::call_text(event_->call);
    if (!called.is(format::kSetsViewport)) text = std::string(function.name) + " in " + text;
    Rejection rejection{at_.call, error, function.id};
    text.copy(rejection.text, sizeof rejection.text - 1);
    builder_.add(rejection);
  }

  const format::Event* event_ = nullptr;
  format::Position at_;
  bool was_followed_ = false;  // The state layer has said what the current call does.
  FrameFacts facts_;
  FrameBuilder builder_;
  std::map<format::ContextId, ContextHistory> contexts_;
  software::Probe probe_{*this, at_.call};
  player::Player player_{probe_.backend()};
};

}  // namespace

void analyze(format::TraceReader& reader, const std::function<bool(const Frame&)>& on_frame) {
  Analyzer().run(reader, on_frame);
}

}  // namespace glreel::analysis
