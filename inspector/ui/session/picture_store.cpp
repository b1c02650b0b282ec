#include "inspector/ui/session/picture_store.h"

#include "inspector/ui/session/packed_picture.h"

namespace glreel::ui {

std::vector<PictureKey> PictureStore::update() {
  std::vector<PictureKey> arrived;
  for (Feed& each : feeds_) {
    if (!each.worker) continue;
    for (const Message& message : each.worker->take_messages()) {
      each.status.progress.reset();
      if (message.kind == MessageKind::kProgress) {
        each.status.progress = from_wire<float>(message.body);
      } else if (message.kind == MessageKind::kPictures) {
        auto reply = from_wire<PictureReply>(message.body);
        for (const PackedPicture& picture : reply.pictures) {
          keep(picture);
          arrived.push_back(picture.key);
          std::erase(each.requested, picture.key);
        }
        each.status.unsupported = std::move(reply.unsupported);
      } else {
        each.status.failure = message.body;
        each.status.lacks_driver = message.kind == MessageKind::kNoDriver;
        each.worker.reset();
        break;
      }
    }
  }
  return arrived;
}

// Some thousands of frames fit. After that the store starts afresh, so as not to fill the disk.
void PictureStore::keep(const PackedPicture& picture) {
  constexpr std::uint64_t kMaxBytes = std::uint64_t{2} << 30;
  if (spill_.size() > kMaxBytes) {
    spill_ = SpillFile();
    places_.clear();
  }
  places_[picture.key] = spill_.add(to_wire(picture));
}

image::Image PictureStore::load(const PictureKey& key) const {
  return unpack_picture(from_wire<PackedPicture>(spill_.read(places_.at(key))));
}

bool PictureStore::has_requested(const std::vector<PictureKey>& keys) const {
  return std::ranges::all_of(keys, [&](const PictureKey& key) {
    const std::vector<PictureKey>& requested = feeds_[static_cast<int>(key.source)].requested;
    return std::ranges::find(requested, key) != requested.end();
  });
}

void PictureStore::request(Source source, const PictureRequest& request) {
  Feed& wanted = feed(source);
  if (!wanted.worker) {
    wanted.worker =
        std::make_unique<WorkerProcess>(kSourceNames[static_cast<int>(source)], path_, wake_);
  }
  wanted.status.failure.clear();
  wanted.requested = request.wanted.keys;
  wanted.worker->request(to_wire(request));
}

}  // namespace glreel::ui
