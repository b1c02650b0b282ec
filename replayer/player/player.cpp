#include "replayer/player/player.h"

#include <fmt/core.h>

#include <unordered_set>

#include "format/limits.h"
#include "replayer/player/crash_report.h"
#include "replayer/player/executor.h"
#include "replayer/player/stage.h"

namespace glreel::player {

using format::Event;
using format::EventKind;

class Player::Impl {
 public:
  Impl(Backend& backend, const std::optional<image::Tolerance>& verify)
      : executor(backend, verify), stage(backend), backend_(backend) {}

  void play(const Event& event) {
    try {
      dispatch(event);
    } catch (const Error& error) {
      refuse(event, error);
    }
    if (backend_.has_unsupported()) note_unsupported(event);
  }

  // The stage is destroyed first: its contexts point into the executor's memory.
  Executor executor;
  Stage stage;
  std::vector<Unsupported> unsupported;

 private:
  void dispatch(const Event& event) {
    const format::Position& at = event.position;
    if (event.kind == EventKind::kRecord) return play_record(*event.record, at);
    if (executor.programs().has_pending_link()) executor.programs().link_pending();
    if (event.kind == EventKind::kMemoryWrite) return executor.write(event.write);
    // With no context current, the recorded call did nothing.
    Context* context = stage.enter(at.thread);
    if (context == nullptr) return;
    if (event.call.function->is(format::kRenders)) stage.note_drawing();
    executor.execute(event.call, *context, at);
  }

  void play_record(const format::Record& record, const format::Position& at) {
    if (const auto* interface = std::get_if<format::ProgramInterface>(&record)) {
      if (!stage.is_entered(at.thread)) executor.programs().link_pending();
      Context* context = stage.enter(at.thread);
      if (context != nullptr) executor.programs().adopt(*interface, *context);
      return;
    }
    executor.programs().link_pending();
    if (const auto* reference = std::get_if<format::ReferenceImage>(&record)) {
      if (Verifier* verifier = executor.verifier()) {
        verifier->check(*reference, stage.snapshot(reference->drawable), at);
      }
    } else if (const auto* missed = std::get_if<format::Uncaptured>(&record)) {
      backend_.report_unsupported(missed->name + " (not captured)");
    } else {
      stage.apply(record, at.thread);
    }
  }

  void refuse(const Event& event, const Error& error) {
    if (backend_.has_unsupported()) note_unsupported(event);
    const bool is_call = event.kind == EventKind::kCall;
    const std::string name = is_call ? event.call.function->name : "a write to mapped memory";
    // Once something has been skipped, a sound trace may no longer fit the back end's state.
    const bool is_over_limit = dynamic_cast<const format::OverLimit*>(&error) != nullptr;
    if (!is_over_limit && !unsupported.empty() && event.kind != EventKind::kRecord) {
      return backend_.report_unsupported(name + " that depends on what was skipped");
    }
    const format::Position& at = event.position;
    throw Error(fmt::format("cannot replay frame {}, {} {}{}: {}", at.frame,
                            is_call ? "call" : "before call", at.call,
                            is_call ? " (" + name + ")" : "", error.what()));
  }

  void note_unsupported(const Event& event) {
    // A link is carried out, and a frame's work finished, at the record that follows the call.
    const format::Position& at = event.position;
    const bool is_after_call = event.kind == EventKind::kRecord && at.call > 0 &&
                               !std::holds_alternative<format::Uncaptured>(*event.record);
    for (std::string& feature : backend_.take_unsupported()) {
      if (unsupported.size() < kMaxListed && reported_.insert(feature).second) {
        unsupported.push_back({std::move(feature), at.frame, at.call - (is_after_call ? 1 : 0)});
      }
    }
  }

  static constexpr std::size_t kMaxListed = 1000;

  Backend& backend_;
  std::unordered_set<std::string> reported_;
};

Player::Player(Backend& backend, const std::optional<image::Tolerance>& verify)
    : impl_(std::make_unique<Impl>(backend, verify)) {}

Player::~Player() = default;

void Player::play(const Event& event) {
  const CrashScope scope(event);
  impl_->play(event);
}

image::Image Player::snapshot(format::DrawableId drawable) {
  const CrashScope scope;
  impl_->executor.programs().link_pending();
  return impl_->stage.snapshot(drawable);
}

format::DrawableId Player::last_drawn() const { return impl_->stage.last_drawn(); }

bool Player::enter(format::ThreadId thread) {
  impl_->executor.programs().link_pending();
  return impl_->stage.enter(thread) != nullptr;
}

void Player::leave() {
  impl_->executor.programs().link_pending();
  impl_->stage.leave();
}

std::uint64_t Player::actual_name(format::ThreadId thread, format::NameKind kind,
                                  std::uint64_t recorded) {
  Context* context = impl_->stage.context_of(thread);
  return context != nullptr ? context->names(kind).find(recorded) : 0;
}

std::uint64_t Player::recorded_name(format::ThreadId thread, format::NameKind kind,
                                    std::uint64_t actual) {
  Context* context = impl_->stage.context_of(thread);
  return context != nullptr ? context->names(kind).recorded_name(actual) : 0;
}

std::uint64_t Player::recorded_address(const void* pointer) const {
  return impl_->executor.client_memory().address_of(pointer);
}

const std::vector<Unsupported>& Player::unsupported() const { return impl_->unsupported; }

Verification Player::verification() const {
  const Verifier* verifier = impl_->executor.verifier();
  return verifier != nullptr ? verifier->result() : Verification{};
}

}  // namespace glreel::player
