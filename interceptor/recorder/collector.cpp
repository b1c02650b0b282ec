#include "interceptor/recorder/collector.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <thread>

#include "format/base/error.h"
#include "format/spool/transcriber.h"
#include "interceptor/recorder/output_file.h"
#include "interceptor/recorder/ring_reader.h"

namespace glreel::recorder {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using spool::Ending;
using spool::Transcriber;

// The program will write no more. If it ended, and was not merely cut off from the recording, a
// call that is still running never returned.
void transcribe_to_the_end(const SpoolFile& spool, RingReader& ring, Transcriber& transcriber,
                           bool overflowed) {
  const bool interrupted = !overflowed && spool.header().ending != Ending::kFrameLimit;
  ring.poll();
  for (auto record = ring.peek(); !record.empty(); ring.pop(), record = ring.peek()) {
    if (interrupted && ring.is_running()) {
      transcriber.add_unfinished(record);
    } else {
      transcriber.add(record);
    }
  }
  for (const spool::ThreadSlot& slot : spool.header().threads) {
    if (interrupted) transcriber.add_unfinished(slot);
  }
  transcriber.finish();
}

class Collector {
 public:
  Collector(const SpoolFile& spool, OutputFile& output, format::TraceWriter& writer)
      : spool_(spool), header_(spool.header()), output_(output), writer_(writer) {}

  void run() {
    note_trace_path();
    auto absent = spool::CollectorState::kAbsent;
    if (!header_.collector.compare_exchange_strong(absent, spool::CollectorState::kAttached)) {
      return;  // The shim has given up waiting, and writes a log.
    }
    // The program makes no system call to wake this process, so it looks for itself.
    auto pause = kShortestPause;
    while (header_.closed == 0) {
      const std::uint64_t words = take_published();
      if (words >= kBusyWords) continue;
      if (!spool_.program_is_alive()) break;
      pause = words > 0 ? kShortestPause : std::min(2 * pause, kLongestPause);
      std::this_thread::sleep_for(pause);
    }
    while (take_published() >= kBusyWords) {
    }
    transcribe_to_the_end(spool_, ring_, transcriber_, false);
    wait_for_ending();
    writer_.write(end_of(header_));
    writer_.finish();
    const format::Summary& summary = writer_.summary();
    if (summary.has_drawing) return publish();
    if (summary.calls == 0 && summary.frames() == 0) return;
    has_spared_ = !output_.publish_without_drawing(header_.run_started_ns);
    note_trace_path();
  }

  bool has_spared_a_trace() const { return has_spared_; }

 private:
  static constexpr std::uint64_t kBusyWords = spool::kRingWords / 32;
  static constexpr auto kShortestPause = 1ms;
  static constexpr auto kLongestPause = 8ms;

  void publish() {
    std::string tag = fmt::format("{}-{}", field_text(header_.program), header_.process);
    std::replace(tag.begin(), tag.end(), '/', '_');
    output_.publish_drawing(header_.run_started_ns, tag);
    note_trace_path();
  }

  // A frame is on disk only once its calls are, and they follow its data. So the fuller the disk,
  // the more often frames are saved: what waits never takes more than half of the room.
  bool is_short_of_room() const {
    return (ring_.position() - released_) * sizeof(spool::Word) > room_ / 2;
  }

  // Returns the number of words taken, or kBusyWords if it has left some.
  std::uint64_t take_published() {
    const spool::Position start = ring_.position();
    const spool::Position half_full = released_ + spool::kRingWords / 2;
    bool is_tight = false;
    if (ring_.poll() > 0) room_ = output_.room();
    while (ring_.position() < half_full) {
      const auto record = ring_.peek();
      // A running call waits here, in case it has to be marked unfinished. If it blocks for long
      // while other threads go on, it is taken to have returned.
      if (record.empty() || (ring_.is_running() && !ring_.is_crowded())) break;
      const bool ends_frame = spool::Tag::unpack(record[0]).kind == spool::Kind::kSwap;
      transcriber_.add(record);
      ring_.pop();
      if (ends_frame && is_short_of_room()) {
        is_tight = true;
        break;
      }
    }
    const bool has_first_frame = output_.is_draft() && writer_.summary().has_drawing;
    const bool is_due = ring_.position() > released_ && Clock::now() > last_save_ + 1s;
    if (ring_.position() >= half_full || has_first_frame || is_due || is_tight) save();
    if (has_first_frame) publish();
    return is_tight ? kBusyWords : ring_.position() - start;
  }

  // The ring is given back only when its records are on disk, so that the trace and the spool
  // together hold everything even if this process is killed.
  void save() {
    writer_.flush();
    released_ = ring_.position();
    if (ring_.is_between_records() && transcriber_.is_up_to_date()) {
      const std::uint32_t spare = (header_.checkpoint_in_force + 1) % 2;
      header_.checkpoints[spare] = transcriber_.checkpoint(released_);
      header_.checkpoint_in_force = spare;
    }
    header_.released.store(released_, std::memory_order_release);
    last_save_ = Clock::now();
  }

  // Only the program's parent learns of a signal, a moment after the program has let go.
  void wait_for_ending() const {
    const auto deadline = Clock::now() + 500ms;
    while (header_.launcher_reports_ending != 0 && header_.ending == Ending::kUnknown &&
           Clock::now() < deadline) {
      std::this_thread::sleep_for(1ms);
    }
  }

  void note_trace_path() {
    std::snprintf(header_.trace, sizeof header_.trace, "%s", output_.path().c_str());
  }

  const SpoolFile& spool_;
  spool::Header& header_;
  OutputFile& output_;
  format::TraceWriter& writer_;
  RingReader ring_{spool_, spool::kFirstPosition};
  Transcriber transcriber_{writer_, {spool::kFirstPosition, 0, 1}};
  spool::Position released_ = spool::kFirstPosition;
  Clock::time_point last_save_ = Clock::now();
  std::uint64_t room_ = UINT64_MAX;
  bool has_spared_ = false;
};

void collect_into(const SpoolFile& spool, OutputFile& output, Collected& collected) {
  output.create();
  format::TraceWriter writer(output.path(), trace_header(spool));
  try {
    Collector collector(spool, output, writer);
    collector.run();
    if (collector.has_spared_a_trace()) collected.spared = field_text(spool.header().output);
  } catch (const std::exception&) {
    collected.summary = writer.summary();
    throw;
  }
  collected.summary = writer.summary();
}

}  // namespace

format::Header trace_header(const SpoolFile& spool) {
  return {field_text(spool.header().program), "glreel " GLREEL_VERSION};
}

Collected collect(const std::string& spool_path) {
  const SpoolFile spool(spool_path, SpoolFile::Access::kShared);
  // Its header says where to write, so a file from elsewhere must not be obeyed.
  if (!spool.program_is_alive()) {
    throw Error(fmt::format("no program is writing {}. 'glreel repack' reads a leftover spool.",
                            spool_path));
  }
  if (!spool.become_collector() || spool.header().collector != spool::CollectorState::kAbsent) {
    throw Error(fmt::format("the spool {} has had a collector already", spool_path));
  }
  Collected collected;
  collected.program = field_text(spool.header().program);
  OutputFile output(field_text(spool.header().output));
  try {
    collect_into(spool, output, collected);
  } catch (const std::exception& error) {
    spool.header().collector = spool::CollectorState::kGaveUp;
    collected.failure = error.what();
  }
  collected.was_portable = spool.header().is_portable != 0;
  if (!output.is_draft()) collected.path = output.path();
  unlink(spool_path.c_str());
  return collected;
}

std::optional<spool::Checkpoint> usable_checkpoint(const SpoolFile& spool) {
  const spool::Header& header = spool.header();
  const spool::Checkpoint checkpoint = header.checkpoints[header.checkpoint_in_force % 2];
  return checkpoint.position >= header.released ? std::optional(checkpoint) : std::nullopt;
}

void collect_remains(const SpoolFile& spool, const spool::Checkpoint& from,
                     format::TraceWriter& writer) {
  const spool::Header& header = spool.header();
  // The shim stops when the ring is full, and the program runs on.
  const bool overflowed = header.head - header.released >= spool::kRingWords;
  RingReader ring(spool, from.position);
  Transcriber transcriber(writer, from);
  transcribe_to_the_end(spool, ring, transcriber, overflowed);
  writer.write(overflowed ? format::End{format::EndReason::kDataLost, 0} : end_of(header));
}

}  // namespace glreel::recorder
