#include "replayer/trim/trim.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "format/base/error.h"
#include "format/base/file.h"
#include "replayer/player/replay.h"
#include "replayer/state/keyframe.h"
#include "replayer/trim/tracked_player.h"

namespace glreel::trim {
namespace {

using state::Keyframe;
using state::Script;

// How a frame came out.
struct FrameOutcome {
  std::size_t picture = 0;       // A hash, with those that it reads back; 0 if it has none.
  std::uint64_t mismatched = 0;  // Of its reference images and read-backs.
};

struct Outcome {
  std::vector<FrameOutcome> frames;
  std::vector<player::Unsupported> unsupported;
};

class Trimmer {
 public:
  Trimmer(format::TraceReader& reader, player::Backend& backend, const TrimOptions& options)
      : reader_(reader),
        backend_(backend),
        options_(options),
        target_(player::resolve_target(options.target, reader)),
        end_call_(end_of_last_read_back()) {}

  TrimResult run(format::File& output) {
    // In a replay of their own: a fault of the keyframe must not reach both sides of the check.
    const Outcome original = play(reader_, options_.first_frame, options_.last_frame);
    const Keyframe keyframe = take_keyframe();

    // Most frames draw their targets anew. Leaving out what earlier frames drew there makes the
    // trace smaller, and free of this back end's rounding.
    std::vector<Script> choices{{},
                                keyframe.drawn_objects,
                                keyframe.windows,
                                Script(keyframe.drawn_objects).add(keyframe.windows)};
    const auto is_unseen = [](const FrameOutcome& frame) { return frame.picture == 0; };
    if (std::ranges::any_of(original.frames, is_unseen)) choices = {choices.back()};
    std::uint64_t wrong_frame = 0;
    std::set<std::size_t> tried;
    for (const Script& pixels : choices) {
      if (keyframe.drawn_objects.empty() && !tried.insert(pixels.size()).second) continue;
      const format::Summary summary = write(output, keyframe, pixels);
      format::TraceReader trimmed(output.duplicate(), output.path());
      const Outcome outcome = play(trimmed, 0, options_.last_frame - options_.first_frame);
      const auto is_as_good = [](const FrameOutcome& before, const FrameOutcome& after) {
        return after.picture == before.picture && after.mismatched <= before.mismatched;
      };
      const auto wrong = std::ranges::mismatch(original.frames, outcome.frames, is_as_good).in1;
      if (wrong == original.frames.end()) {
        return {summary, !pixels.empty(), original.unsupported};
      }
      wrong_frame = options_.first_frame + (wrong - original.frames.begin());
    }
    throw Error(failure(wrong_frame, keyframe));
  }

 private:
  void advance() {
    if (options_.on_progress) options_.on_progress(std::min(++played_, trim_work(options_)));
  }

  Outcome play(format::TraceReader& reader, std::uint64_t first, std::uint64_t last) {
    player::Player player(backend_, image::Tolerance{});
    Outcome outcome;
    std::uint64_t mismatched = 0;
    std::size_t hash = 0;
    const auto add_to_hash = [&](std::uint64_t /*frame*/, const image::Image& image) {
      const std::string_view bytes(reinterpret_cast<const char*>(image.rgb.data()),
                                   image.rgb.size());
      if (!image.empty()) hash = 31 * hash + std::hash<std::string_view>()(bytes);
    };
    player.want_pictures(
        {target_, format::NumberSet(fmt::format("{}-{}", first, last)), add_to_hash});
    const auto on_frame = [&](const player::FrameEnd& end) {
      advance();
      const std::uint64_t before = std::exchange(mismatched, player.verification().mismatched);
      if (end.frame < first) return true;
      add_to_hash(end.frame, player.picture(end.drawable));
      outcome.frames.push_back({std::exchange(hash, 0), mismatched - before});
      return end.frame < last;
    };
    reader.seek_frame(0);
    player::replay(reader, player, {.on_frame = on_frame});
    outcome.unsupported = player.unsupported();
    return outcome;
  }

  // A program may read its last picture back after the swap, where that belongs to no frame. Gives
  // the call after the last such read-back, or 0.
  std::uint64_t end_of_last_read_back() {
    if (options_.last_frame + 1 != reader_.summary().swaps ||
        reader_.summary().drew_after_last_swap)
      return 0;
    std::uint64_t end = 0;
    reader_.seek_frame(options_.last_frame + 1);
    while (const format::Event* event = reader_.next_without_data()) {
      if (event->kind == format::EventKind::kCall &&
          std::ranges::count(event->call.function->parameters(), format::Role::kReadback,
                             &format::Parameter::role) > 0) {
        end = event->position.call + 1;
      }
    }
    return end;
  }

  template <typename Visit>
  void for_each_event(std::uint64_t first_frame, std::uint64_t end_frame, Visit visit) {
    const std::uint64_t end_call = end_frame > options_.last_frame ? end_call_ : 0;
    reader_.seek_frame(first_frame);
    while (const format::Event* event = reader_.next()) {
      if (event->position.frame >= end_frame && event->position.call >= end_call) break;
      visit(*event);
    }
  }

  Keyframe take_keyframe() {
    state::Usage usage;
    for_each_event(options_.first_frame, options_.last_frame + 1,
                   [&](const format::Event& event) { usage.add(event); });
    TrackedPlayer tracked(backend_);
    for_each_event(0, options_.first_frame, [&](const format::Event& event) {
      tracked.play(event);
      if (const auto* swap = event.record_as<format::Swap>()) {
        start_ns_ = swap->time_ns;
        advance();
      }
    });
    try {
      return state::take_keyframe(tracked.history(), usage);
    } catch (const Error& error) {
      throw Error(fmt::format("cannot trim to frame {}: {}", options_.first_frame, error.what()));
    }
  }

  format::Summary write(format::File& output, const Keyframe& keyframe, const Script& pixels) {
    output.clear();
    format::TraceWriter writer(output.duplicate(), reader_.header(), options_.writer);
    if (options_.first_frame > 0) {
      for (const Script* script : {&keyframe.objects, &pixels, &keyframe.state}) {
        for (const format::StoredEvent& event : script->events()) writer.write(*event);
      }
    }
    for (const auto& [thread, current] : keyframe.threads) {
      writer.set_thread(thread);
      writer.write(current);
    }
    for_each_event(options_.first_frame, options_.last_frame + 1, [&](const format::Event& event) {
      const auto* swap = event.record_as<format::Swap>();
      if (swap == nullptr) return writer.write(event);
      format::Swap earlier = *swap;
      earlier.time_ns -= std::min(start_ns_, earlier.time_ns);
      writer.set_thread(event.position.thread);
      writer.write(earlier);
    });
    if (!writer.summary().end) writer.write(format::End{format::EndReason::kFrameLimit, 0});
    writer.finish();
    return writer.summary();
  }

  std::string failure(std::uint64_t frame, const Keyframe& keyframe) const {
    const std::string cause =
        keyframe.left_out.empty()
            ? "It may depend on undefined state, or on state that glreel does not know of"
            : fmt::format("This state cannot be rebuilt: {}", fmt::join(keyframe.left_out, "; "));
    return fmt::format(
        "frame {} would not replay to the same pixels once trimmed, so nothing was written. {}. "
        "Try starting at an earlier frame.",
        frame, cause);
  }

  format::TraceReader& reader_;
  player::Backend& backend_;
  const TrimOptions& options_;
  player::Target target_;
  std::uint64_t end_call_;
  std::uint64_t played_ = 0;
  std::uint64_t start_ns_ = 0;
};

}  // namespace

std::uint64_t trim_work(const TrimOptions& options) { return 2 * (options.last_frame + 1); }

TrimResult trim(format::TraceReader& reader, player::Backend& backend, format::File& output,
                const TrimOptions& options) {
  return Trimmer(reader, backend, options).run(output);
}

}  // namespace glreel::trim
