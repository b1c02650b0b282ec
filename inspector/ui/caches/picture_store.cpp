#include "inspector/ui/caches/picture_store.h"

#include <zstd.h>

#include <utility>

namespace glreel::ui {
namespace {

// Quick, and good enough that the window can keep every picture it has shown.
std::string compress(const image::Image& picture) {
  std::string bytes(ZSTD_compressBound(picture.rgb.size()), '\0');
  const std::size_t size =
      ZSTD_compress(bytes.data(), bytes.size(), picture.rgb.data(), picture.rgb.size(), -1);
  if (ZSTD_isError(size) != 0)
    throw Error(std::string("cannot compress a picture: ") + ZSTD_getErrorName(size));
  return bytes.substr(0, size);
}

const PictureKey& key_for(const session::Picture& picture, const PictureRequest& request) {
  const auto earlier = std::ranges::find(request.on_the_way, picture.frame, &PictureOrder::frame);
  return (earlier != request.on_the_way.end() ? *earlier : request.wanted).keys.at(picture.shot);
}

}  // namespace

std::vector<PictureKey> PictureStore::update() {
  for (Feed& each : feeds_) {
    if (each.thread) each.thread->take_results();
  }
  return std::exchange(arrived_, {});
}

// Some thousands of frames fit. After that the store starts afresh, so as not to fill the disk.
void PictureStore::keep(const PictureKey& key, Stored stored, std::string_view compressed) {
  constexpr std::uint64_t kMaxBytes = std::uint64_t{2} << 30;
  if (spill_.size() > kMaxBytes) {
    spill_ = SpillFile();
    stored_.clear();
  }
  stored.compressed = spill_.add(compressed);
  stored_[key] = stored;
  arrived_.push_back(key);
  std::erase(feed(key.source).requested, key);
}

image::Image PictureStore::load(const PictureKey& key) const {
  const Stored& stored = stored_.at(key);
  const std::string compressed = spill_.read(stored.compressed);
  image::Image picture{stored.width, stored.height};
  picture.rgb.resize(std::size_t{3} * stored.width * stored.height);
  const std::size_t size =
      ZSTD_decompress(picture.rgb.data(), picture.rgb.size(), compressed.data(), compressed.size());
  return size == picture.rgb.size() ? picture : image::Image{};
}

bool PictureStore::has_requested(const std::vector<PictureKey>& keys) const {
  return std::ranges::all_of(keys, [&](const PictureKey& key) {
    const std::vector<PictureKey>& requested = feeds_[static_cast<int>(key.source)].requested;
    return std::ranges::find(requested, key) != requested.end();
  });
}

void PictureStore::request(Source source, const PictureRequest& request) {
  Feed& wanted = feed(source);
  if (!wanted.thread) {
    const session::SessionOptions options{.backend = source == Source::kNative
                                                         ? session::BackendKind::kNative
                                                         : session::BackendKind::kSoftware,
                                          .seeks = source != Source::kReference,
                                          .role = kSourceNames[static_cast<int>(source)]};
    wanted.thread.emplace(
        path_, options, wake_, [&status = wanted.status](const SessionThread::Failure& failure) {
          status = {{}, failure.message, failure.lacks_driver, status.unsupported};
        });
  }
  wanted.status.failure.clear();
  wanted.requested = request.wanted.keys;
  // While a viewport is dragged, cancelling each replay for the next would show none.
  const bool is_other_frame =
      std::exchange(wanted.frame, request.wanted.frame) != request.wanted.frame;
  wanted.thread->start([this, source, request, &thread = *wanted.thread](
                           session::Session& session) { take(source, request, session, thread); },
                       is_other_frame);
}

void PictureStore::take(Source source, const PictureRequest& request, session::Session& session,
                        SessionThread& thread) {
  Status& status = feed(source).status;
  session::PictureStream stream = session.take_pictures(
      {request.wanted,
       {request.on_the_way.begin(), request.on_the_way.end()},
       request.may_return,
       source == Source::kReference},
      [&](std::uint64_t call) {
        thread.post(
            [&status, part = std::min(static_cast<float>(call) / (request.wanted.end_call + 1),
                                      1.0F)] { status.progress = part; });
      });
  // The wanted pictures are shown together, and with what they lack.
  std::vector<std::function<void()>> wanted;
  while (const std::optional<session::Picture> picture = stream.next()) {
    const auto result = [this, key = key_for(*picture, request),
                         stored = Stored{picture->image.width, picture->image.height},
                         bytes = compress(picture->image)] { keep(key, stored, bytes); };
    picture->frame == request.wanted.frame ? wanted.push_back(result) : thread.post(result);
  }
  thread.post([&status, wanted, skipped = stream.report().unsupported] {
    for (const std::function<void()>& each : wanted) each();
    status.progress.reset();
    status.unsupported.clear();
    for (const player::Unsupported& each : skipped) status.unsupported.push_back(each.feature);
  });
}

}  // namespace glreel::ui
