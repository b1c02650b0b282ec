#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>

#include "inspector/ui/session/spill_file.h"
#include "inspector/ui/session/worker_process.h"
#include "replayer/image/image.h"

namespace glreel::ui {

// Every picture that has been replayed, and a worker for each source to replay more.
class PictureStore {
 public:
  struct Status {
    std::optional<float> progress;  // Only once a request has taken a while.
    std::string failure;            // Of the last request.
    bool lacks_driver = false;
    std::vector<std::string> unsupported;
  };

  PictureStore(std::string path, Wake wake) : path_(std::move(path)), wake_(wake) {}

  // Takes in what has arrived, and returns the keys of the new pictures.
  std::vector<PictureKey> update();

  bool has(const PictureKey& key) const { return places_.contains(key); }
  image::Image load(const PictureKey& key) const;

  // Whether these are all in the last request of their source, under way or failed.
  bool has_requested(const std::vector<PictureKey>& keys) const;
  // Starts the source's worker again if it has died.
  void request(Source source, const PictureRequest& request);
  // Forgets the last request, so that it is made again.
  void retry(Source source) { feed(source).requested.clear(); }
  const Status& status(Source source) const { return feeds_[static_cast<int>(source)].status; }

 private:
  struct Feed {
    std::unique_ptr<WorkerProcess> worker;
    std::vector<PictureKey> requested;
    Status status;
  };

  Feed& feed(Source source) { return feeds_[static_cast<int>(source)]; }
  void keep(const PackedPicture& picture);

  std::string path_;
  Wake wake_;
  std::array<Feed, std::size(kSourceNames)> feeds_;
  SpillFile spill_;
  std::map<PictureKey, SpillFile::Place> places_;
};

}  // namespace glreel::ui
