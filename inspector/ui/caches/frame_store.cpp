#include "inspector/ui/caches/frame_store.h"

#include <utility>

namespace glreel::ui {

FrameStore::FrameStore(const std::string& path, Wake wake) {
  SessionThread& thread = thread_.emplace(path, session::SessionOptions{.role = "analysis"}, wake,
                                          [this](const SessionThread::Failure& failure) {
                                            if (!std::exchange(has_ended_, true))
                                              failure_ = failure.message;
                                          });
  thread.start([this, &thread](session::Session& session) {
    thread.post([this, trace = session.trace()] { trace_ = trace; });
    session.analyse({format::NumberSet("all"), true, true}, [&](session::Analysis& answer) {
      thread.post([this, batch = std::move(answer)] {
        for (const session::AnalysedFrame& each : batch.frames) add(each.frame);
        findings_ = batch.findings;
      });
    });
    thread.post([this] { has_ended_ = true; });
  });
}

void FrameStore::update() {
  if (thread_) thread_->take_results();
  if (has_ended_) thread_.reset();
}

void FrameStore::add(const analysis::Frame& frame) {
  const analysis::Target& window = frame.targets[frame.window];
  const Window now{window.bounds(), frame.layout_hash()};
  const Window before =
      std::exchange(windows_.try_emplace(window.drawable, now).first->second, now);
  stored_.push_back({frame, spill_.add(frame.targets), spill_.add(frame.steps),
                     spill_.add(frame.states), spill_.add(frame.viewports)});
  marks_.push_back({frame.first_call, frame.draws, before.size != now.size,
                    before.layout != now.layout, frame.has_reference});
}

analysis::Frame FrameStore::load(std::uint64_t number) const {
  const Stored& stored = stored_.at(number);
  analysis::Frame frame{stored.facts};
  spill_.read(stored.targets, frame.targets);
  spill_.read(stored.steps, frame.steps);
  spill_.read(stored.states, frame.states);
  spill_.read(stored.viewports, frame.viewports);
  return frame;
}

std::uint64_t FrameStore::frame_of(std::uint64_t call) const {
  const auto after = std::ranges::upper_bound(marks_, call, {}, &FrameMarks::first_call);
  return std::max<std::ptrdiff_t>(after - marks_.begin(), 1) - 1;
}

}  // namespace glreel::ui
