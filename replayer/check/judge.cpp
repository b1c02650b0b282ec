#include "replayer/check/judge.h"

#include <fmt/format.h>
#include <md5.h>

#include <algorithm>
#include <filesystem>

#include "format/base/error.h"
#include "format/base/file.h"
#include "replayer/check/staged_files.h"
#include "replayer/check/trace_analysis.h"
#include "replayer/image/png.h"

namespace glreel::check {
namespace {

constexpr std::size_t kMaxShownFrames = 8;
constexpr std::size_t kMaxViewportChanges = 20;

class Md5 {
 public:
  Md5() { MD5Init(&context_); }
  Md5& add(const void* bytes, std::size_t size) {
    MD5Update(&context_, static_cast<const std::uint8_t*>(bytes), size);
    return *this;
  }
  std::string finish() {
    char digits[MD5_DIGEST_STRING_LENGTH];
    return MD5End(&context_, digits);
  }

 private:
  MD5_CTX context_{};
};

bool is_one_colour(const image::Image& image) {
  return std::equal(image.rgb.begin() + 3, image.rgb.end(), image.rgb.begin());
}

class Trial {
 public:
  Trial(const Entry& entry, const Judging& judging, const session::SessionOptions& options)
      : entry_(entry), judging_(judging), options_(options), session_(entry.path, options) {
    result_ = {.name = entry.name, .device = judging.device, .expected_checksum = entry.checksum};
    frames_ = entry.frames.resolve(session_.summary().frames());
    if (frames_.empty()) {
      throw Error(fmt::format("none of the frames to check is among the trace's {}",
                              session_.summary().frames()));
    }
    for (auto frame = frames_.next(0); frame; frame = frames_.next(*frame + 1))
      last_frame_ = *frame;
    if (is_single_image() && frames_.next(0) != last_frame_) {
      throw Error("'images' names one file, but 'frames' names several frames");
    }
    if (!session_.trace().is_complete)
      result_.messages.emplace_back("note: the trace is cut short");
  }

  Result run() {
    replay();
    if (entry_.lints || entry_.viewports) note_unsupported("analysis", analysis().unsupported);
    if (result_.status == Status::kUnsupported) {
      show_frames();
      return result_;
    }
    const std::vector<std::string> mismatches = compare();
    if (updates()) {
      if (!mismatches.empty() || lacks_images_) store();
    } else if (!mismatches.empty()) {
      result_.status = Status::kFailed;
      add_messages(mismatches);
    }
    // No update mends these.
    if (entry_.lints && !analysis().lint_findings.empty()) {
      if (result_.status != Status::kUpdated) result_.status = Status::kFailed;
      add_messages(analysis().lint_findings);
    }
    show_frames();
    return result_;
  }

 private:
  struct Pictures {
    std::uint64_t frame;
    image::Image actual;
    image::Image expected;
  };

  bool updates() const { return !judging_.staging_folder.empty(); }
  bool is_single_image() const { return entry_.images.ends_with(".png"); }
  std::string image_path(std::uint64_t frame) const {
    return is_single_image() ? entry_.images : image::frame_path(entry_.images, frame);
  }
  std::string viewports_path() const {
    return entry_.images + (is_single_image() ? ".viewports.json" : "/viewports.json");
  }
  void add_messages(const std::vector<std::string>& messages) {
    result_.messages.insert(result_.messages.end(), messages.begin(), messages.end());
  }

  void replay() {
    session::PictureStream stream = session_.play({.target = entry_.target,
                                                   .pictures = frames_,
                                                   .with_read_backs = true,
                                                   .until = last_frame_});
    Md5 md5;
    int read_backs = 0;
    while (std::optional<session::Picture> picture = stream.next()) {
      image::Image& image = picture->image;
      if (image.empty())
        throw Error(fmt::format("frame {} has no picture to look at", picture->frame));
      read_backs = picture->ends_frame ? 0 : read_backs + 1;
      std::string path = image_path(picture->frame);
      if (read_backs > 0) path.insert(path.rfind('.'), fmt::format(".read-{}", read_backs));
      md5.add(image.rgb.data(), image.rgb.size());
      is_plain_ = is_plain_ && is_one_colour(image);
      look_at({picture->frame, std::move(image)}, path);
    }
    result_.checksum = md5.finish();
    const std::string backend = session_.backend_name() + std::string(" back end");
    note_unsupported(backend, stream.report().unsupported);
    for (const player::Unsupported& each : stream.report().adapted)
      result_.messages.push_back(fmt::format("note: the {} used {}", backend, each.feature));
  }

  void note_unsupported(const std::string& who, const std::vector<player::Unsupported>& features) {
    for (const player::Unsupported& each : features) {
      result_.status = Status::kUnsupported;
      result_.messages.push_back(
          fmt::format("the {} skipped {}, first at call {}", who, each.feature, each.call));
    }
  }

  void look_at(Pictures pictures, const std::string& path) {
    std::string problem;
    try {
      pictures.expected = image::read_png(path);
      problem = image::describe_difference(pictures.expected, pictures.actual, entry_.tolerance);
    } catch (const Error& error) {
      lacks_images_ = true;
      if (entry_.compares_images) problem = error.what();
    }
    if (updates() && pictures.expected != pictures.actual) {
      const auto png = image::encode_png(pictures.actual);
      staged_.add(path, {png.data(), png.size()});
    }
    if (!problem.empty() && image_problems_.size() < kMaxShownFrames) {
      image_problems_.push_back(fmt::format("frame {}: {}", pictures.frame, problem));
      shown_.push_back(std::move(pictures));
    } else if (path == image_path(last_frame_) && shown_.empty()) {
      shown_.push_back(std::move(pictures));
    }
  }

  // Gives nothing if all is as expected.
  std::vector<std::string> compare() {
    std::vector<std::string> lines;
    const bool has_same_checksum = result_.checksum == entry_.checksum;
    if (!entry_.compares_images && !entry_.checksum.empty() && !has_same_checksum) {
      lines.push_back(fmt::format("the checksum is {}, not {}", result_.checksum, entry_.checksum));
    } else if (!entry_.expects_something()) {
      const std::string others =
          fmt::format(" (only for {})", fmt::join(entry_.other_devices, ", "));
      lines.push_back(
          fmt::format("there is no expectation for '{}'{}; 'glreel check --update' adds one{}",
                      judging_.device, entry_.other_devices.empty() ? "" : others,
                      entry_.other_devices.empty() ? "" : ", and --skip-others skips it"));
    }
    if (!lines.empty() || (entry_.compares_images && !has_same_checksum)) {
      lines.insert(lines.end(), image_problems_.begin(), image_problems_.end());
    }
    // The manifest's viewports are an expectation. The stored ones only explain a changed image.
    std::vector<std::string> changes;
    if (entry_.viewports) {
      changes = compare_listed_viewports();
    } else if (!lines.empty() && std::filesystem::exists(viewports_path())) {
      expected_viewports_ = parse_viewports(format::read_file(viewports_path()), viewports_path());
      changes = describe_changes(expected_viewports_, analysis().viewports);
    }
    changes.resize(std::min(changes.size(), kMaxViewportChanges));
    lines.insert(lines.begin(), changes.begin(), changes.end());
    return lines;
  }

  std::vector<std::string> compare_listed_viewports() {
    for (const auto& [listed, rectangles] : *entry_.viewports) {
      const std::uint64_t frame = listed == kLastChecked ? last_frame_ : listed;
      if (!frames_.contains(frame)) {
        throw Error(fmt::format("'viewports' lists frame {}, which 'frames' does not", frame));
      }
      expected_viewports_[frame] = rectangles;
      result_.viewports[listed] = analysis().viewports[frame];
    }
    return describe_changes(expected_viewports_, analysis().viewports);
  }

  void store() {
    staged_.add(viewports_path(), viewports_json(analysis().viewports));
    if (is_plain_) {
      result_.messages.emplace_back(
          "warning: the picture is all one colour, so this entry checks little. Choose other "
          "'frames' or another 'target'.");
    }
    result_.status = Status::kUpdated;
  }

  Analysis& analysis() {
    if (analysis_) return *analysis_;
    if (session_.is_native())
      session_ = session::Session(entry_.path, {.patience = options_.patience});
    return analysis_.emplace(analyse_trace(session_, frames_));
  }

  void show_frames() {
    if (judging_.report_folder.empty()) return;
    // No name from the manifest chooses a path, and no two entries of any shard share one.
    const std::string key = judging_.device + "/" + entry_.name;
    const std::string stem = Md5().add(key.data(), key.size()).finish();
    for (const Pictures& each : shown_) {
      // A frame that draws off screen may have several.
      const auto earlier = std::ranges::count(result_.frames, each.frame, &ShownFrame::frame);
      const std::string suffix = earlier == 0 ? "" : fmt::format(".{}", earlier);
      const auto save = [&](const char* role, const image::Image& image) {
        std::string name =
            image.empty() ? "" : fmt::format("{}-{}{}-{}.png", stem, each.frame, suffix, role);
        if (!name.empty()) image::write_png(judging_.report_folder + "/" + name, image);
        return name;
      };
      ShownFrame shown{each.frame, each.actual.width, each.actual.height,
                       save("actual", each.actual)};
      shown.viewports = analysis().viewports[each.frame];
      if (result_.status != Status::kPassed && each.expected != each.actual) {
        shown.expected = save("expected", each.expected);
        shown.difference = save("difference", image::difference_image(each.expected, each.actual,
                                                                      entry_.tolerance.channel));
      }
      if (result_.status != Status::kPassed)
        shown.expected_viewports = expected_viewports_[each.frame];
      result_.frames.push_back(shown);
    }
  }

  const Entry& entry_;
  const Judging& judging_;
  const session::SessionOptions& options_;
  session::Session session_;
  format::NumberSet frames_;
  std::uint64_t last_frame_ = 0;
  Result result_;

  std::vector<std::string> image_problems_;
  bool lacks_images_ = false;
  std::vector<Pictures> shown_;
  bool is_plain_ = true;
  StagedFiles staged_{judging_.staging_folder, entry_.name};
  std::optional<Analysis> analysis_;
  FrameViewports expected_viewports_;
};

}  // namespace

Result judge(const Entry& entry, const Judging& judging, const process::Patience& patience) {
  session::SessionOptions options = judging.replay;
  options.patience = patience;
  return Trial(entry, judging, options).run();
}

}  // namespace glreel::check
