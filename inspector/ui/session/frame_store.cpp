#include "inspector/ui/session/frame_store.h"

#include "inspector/ui/session/workers.h"

namespace glreel::ui {

FrameStore::FrameStore(const std::string& path, Wake wake)
    : worker_(std::make_unique<WorkerProcess>(kAnalysisRole, path, wake)) {}

void FrameStore::update() {
  if (!worker_) return;
  for (const Message& message : worker_->take_messages()) {
    switch (message.kind) {
      case MessageKind::kTrace: trace_ = from_wire<TraceFacts>(message.body); break;
      case MessageKind::kFindings:
        findings_ = from_wire<std::vector<analysis::Finding>>(message.body);
        break;
      case MessageKind::kFrame:
        marks_.push_back(from_wire<FrameMarks>(message.body));
        places_.push_back(spill_.add(std::string_view(message.body).substr(sizeof(FrameMarks))));
        break;
      default:
        if (message.kind == MessageKind::kFailure) failure_ = message.body;
        worker_.reset();
        return;
    }
  }
}

analysis::Frame FrameStore::load(std::uint64_t frame) const {
  return from_wire<analysis::Frame>(spill_.read(places_.at(frame)));
}

std::uint64_t FrameStore::frame_of(std::uint64_t call) const {
  const auto after = std::ranges::upper_bound(marks_, call, {}, &FrameMarks::first_call);
  return std::max<std::ptrdiff_t>(after - marks_.begin(), 1) - 1;
}

}  // namespace glreel::ui
