#pragma once

#include <array>
#include <map>
#include <optional>

#include "inspector/ui/caches/picture_key.h"
#include "inspector/ui/caches/session_thread.h"
#include "inspector/ui/caches/spill_file.h"
#include "replayer/image/image.h"

namespace glreel::ui {

// Pictures of one frame.
struct PictureOrder : session::PictureOrder {
  std::uint64_t end_call = 0;
  std::vector<PictureKey> keys;  // One for each shot.
};

// As session::TakePictures.
struct PictureRequest {
  PictureOrder wanted;
  std::vector<PictureOrder> on_the_way;
  bool may_return = true;
};

// Every picture that has been replayed, and a session for each source to replay more.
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

  bool has(const PictureKey& key) const { return stored_.contains(key); }
  image::Image load(const PictureKey& key) const;

  // Whether these are all in the last request of their source, under way or failed.
  bool has_requested(const std::vector<PictureKey>& keys) const;
  // It replaces the last. Starts the source's worker again if it has died.
  void request(Source source, const PictureRequest& request);
  // Forgets the last request, so that it is made again.
  void retry(Source source) { feed(source).requested.clear(); }
  const Status& status(Source source) const { return feeds_[static_cast<int>(source)].status; }

 private:
  struct Feed {
    std::vector<PictureKey> requested;
    std::optional<std::uint64_t> frame;  // Of the last request.
    Status status;
    std::optional<SessionThread> thread;
  };
  struct Stored {
    int width = 0;
    int height = 0;
    SpillFile::Place compressed;
  };

  Feed& feed(Source source) { return feeds_[static_cast<int>(source)]; }
  // Runs on the source's thread.
  void take(Source source, const PictureRequest& request, session::Session& session,
            SessionThread& thread);
  void keep(const PictureKey& key, Stored stored, std::string_view compressed);

  std::string path_;
  Wake wake_;
  SpillFile spill_;
  std::map<PictureKey, Stored> stored_;
  std::vector<PictureKey> arrived_;
  std::array<Feed, std::size(kSourceNames)> feeds_;
};

}  // namespace glreel::ui
