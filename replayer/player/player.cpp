#include "replayer/player/player.h"

#include <fmt/core.h>

#include "format/base/limits.h"
#include "replayer/player/contexts.h"
#include "replayer/player/executor.h"
#include "replayer/player/off_screen.h"
#include "replayer/process/crash_report.h"

namespace glreel::player {

using format::Event;
using format::EventKind;

class Player::Impl {
 public:
  Impl(Backend& backend, const std::optional<image::Tolerance>& verify)
      : executor(backend, remarks, verify),
        contexts(backend, [this](Context& context) { executor.meet(context); }),
        backend_(backend) {}

  void play(const Event& event) {
    try {
      dispatch(event);
    } catch (const Error& error) {
      refuse(event, error);
    }
    if (backend_.has_unsupported() || backend_.has_adapted()) take_notes(event);
  }

  void finish() {
    executor.programs().link_pending();
    backend_.finish();
    take_notes(last_drawing_);
  }

  Remarks remarks;
  // The contexts is destroyed first: its contexts point into the executor's memory.
  Executor executor;
  Contexts contexts;
  std::optional<OffScreenPictures> off_screen;
  bool shows_front = false;

 private:
  void dispatch(const Event& event) {
    const format::Position& at = event.position;
    if (off_screen) {
      // It may enter another thread's context.
      if (event.record_as<format::ProgramInterface>() == nullptr)
        executor.programs().link_pending();
      off_screen->observe(event);
    }
    if (event.kind == EventKind::kRecord) return play_record(*event.record, at);
    if (executor.programs().has_pending_link()) executor.programs().link_pending();
    if (event.kind == EventKind::kMemoryWrite) return executor.write(event.write);
    // With no context current, the recorded call did nothing.
    Context* context = contexts.enter(at.thread);
    if (context == nullptr) return;
    if (event.call.function->is(format::kRenders)) {
      contexts.note_drawing();
      last_drawing_ = at;
    }
    executor.execute(event.call, *context, at);
  }

  void play_record(const format::Record& record, const format::Position& at) {
    if (const auto* interface = std::get_if<format::ProgramInterface>(&record)) {
      if (!contexts.is_entered(at.thread)) executor.programs().link_pending();
      Context* context = contexts.enter(at.thread);
      if (context != nullptr) executor.programs().adopt(*interface, *context);
      return;
    }
    executor.programs().link_pending();
    if (const auto* reference = std::get_if<format::ReferenceImage>(&record)) {
      if (Verifier* verifier = executor.verifier()) {
        executor.front_buffer().read_back_buffer(reference->drawable);
        verifier->check(*reference, contexts.snapshot(reference->drawable), at);
      }
    } else if (const auto* missed = std::get_if<format::Uncaptured>(&record)) {
      backend_.report_unsupported(missed->name + " (not captured)");
    } else {
      if (const auto* swap = std::get_if<format::Swap>(&record)) {
        executor.front_buffer().swap(swap->drawable);
      }
      contexts.apply(record, at.thread);
    }
  }

  void refuse(const Event& event, const Error& error) {
    take_notes(event);
    const bool is_call = event.kind == EventKind::kCall;
    const std::string name = is_call ? event.call.function->name : "a write to mapped memory";
    // Once something has been skipped, a sound trace may no longer fit the back end's state.
    const bool is_over_limit = dynamic_cast<const format::OverLimit*>(&error) != nullptr;
    if (!is_over_limit && !remarks.unsupported.items().empty() &&
        event.kind != EventKind::kRecord) {
      return backend_.report_unsupported(name + " that depends on what was skipped");
    }
    const format::Position& at = event.position;
    throw Error(fmt::format("cannot replay frame {}, {} {}{}: {}", at.frame,
                            is_call ? "call" : "before call", at.call,
                            is_call ? " (" + name + ")" : "", error.what()));
  }

  void take_notes(const Event& event) {
    // A link is carried out, and a frame's work finished, at the record that follows the call.
    format::Position at = event.position;
    if (event.kind == EventKind::kRecord && at.call > 0 &&
        !std::holds_alternative<format::Uncaptured>(*event.record)) {
      --at.call;
    }
    take_notes(at);
  }

  void take_notes(const format::Position& at) {
    for (std::string& each : backend_.take_unsupported())
      remarks.unsupported.add(std::move(each), at);
    for (std::string& each : backend_.take_adapted()) remarks.adapted.add(std::move(each), at);
  }

  Backend& backend_;
  format::Position last_drawing_;
};

Player::Player(Backend& backend, const std::optional<image::Tolerance>& verify)
    : impl_(std::make_unique<Impl>(backend, verify)) {}

Player::~Player() = default;

void Player::play(const Event& event) {
  const process::CrashScope scope(event);
  impl_->play(event);
}

void Player::finish() {
  const process::CrashScope scope;
  impl_->finish();
}

void Player::want_pictures(PictureOptions options) {
  if (options.target.kind == Target::Kind::kWindow) return;
  impl_->off_screen.emplace(impl_->executor.functions(), impl_->contexts, std::move(options));
}

image::Image Player::picture(format::DrawableId drawable) {
  if (!impl_->off_screen) return snapshot(drawable);
  const process::CrashScope scope;
  impl_->finish();
  return impl_->off_screen->picture();
}

image::Image Player::snapshot(format::DrawableId drawable) {
  const process::CrashScope scope;
  impl_->finish();
  return impl_->contexts.snapshot(drawable, std::exchange(impl_->shows_front, false));
}

format::DrawableId Player::end_without_swap() {
  const format::DrawableId drawable = impl_->contexts.last_drawn();
  impl_->shows_front = impl_->executor.front_buffer().has_drawn_only_to_front(drawable);
  return drawable;
}

bool Player::has_front_picture(format::DrawableId drawable) const {
  return impl_->executor.front_buffer().has_front_picture(drawable);
}

CallOutcome Player::last_outcome() const { return impl_->executor.outcome(); }

const std::map<format::ThreadId, format::ThreadBinding>& Player::threads() const {
  return impl_->contexts.threads();
}

format::Drawable Player::drawable(format::DrawableId id) const {
  return impl_->contexts.drawable(id);
}

bool Player::is_alive(format::DrawableId id) const { return impl_->contexts.is_alive(id); }

bool Player::enter(format::ThreadId thread) {
  impl_->executor.programs().link_pending();
  return impl_->contexts.enter(thread) != nullptr;
}

bool Player::is_inside_begin(format::ThreadId thread) const {
  const Context* context = impl_->contexts.context_of(thread);
  return context != nullptr && context->is_inside_begin;
}

bool Player::is_compiling_list(format::ThreadId thread) const {
  const Context* context = impl_->contexts.context_of(thread);
  return context != nullptr && context->open_list != 0;
}

void Player::leave() {
  impl_->executor.programs().link_pending();
  impl_->contexts.leave();
}

std::uint64_t Player::actual_name(format::ThreadId thread, format::NameKind kind,
                                  std::uint64_t recorded) {
  Context* context = impl_->contexts.context_of(thread);
  return context != nullptr ? context->names(kind).find(recorded) : 0;
}

std::uint64_t Player::recorded_name(format::ThreadId thread, format::NameKind kind,
                                    std::uint64_t actual) {
  Context* context = impl_->contexts.context_of(thread);
  return context != nullptr ? context->names(kind).recorded_name(actual) : 0;
}

std::uint64_t Player::recorded_address(const void* pointer) const {
  return impl_->executor.client_memory().address_of(pointer);
}

const Remarks& Player::remarks() const { return impl_->remarks; }

Verification Player::verification() const {
  const Verifier* verifier = impl_->executor.verifier();
  return verifier != nullptr ? verifier->result() : Verification{};
}

}  // namespace glreel::player
