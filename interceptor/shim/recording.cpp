#include "interceptor/shim/recording.h"

#include <cstdlib>
#include <cstring>
#include <utility>

#include "interceptor/shim/buffers/buffer_table.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/readable_memory.h"
#include "interceptor/shim/spool_writer.h"
#include "interceptor/shim/unknown_functions.h"
#include "interceptor/shim/window_system.h"

namespace glreel::shim {
namespace {

constinit Lock recording_lock;
constinit bool started = false;
constinit bool has_spool = false;
constinit std::uint64_t start_time_ns = 0;
constinit std::atomic<std::uint64_t> frames_ended = 0;
constinit std::atomic<Wanted> image_wanted = Wanted::kNo;

constexpr std::uint64_t kEndless = ~std::uint64_t{0};

// Reads a frame number or "last".
std::uint64_t read_frame(const char*& text, std::uint64_t last) {
  if (std::strncmp(text, "last", 4) == 0) {
    text += 4;
    return last;
  }
  char* end = nullptr;
  const std::uint64_t number = std::strtoull(text, &end, 10);
  const bool found = end != text;
  text = end;
  return found ? number : kEndless;
}

// `set` is written as on the command line: "7,10-20,30-/5,all/30,last".
Wanted wanted_in(const char* set, std::uint64_t frame, std::uint64_t last) {
  Wanted wanted = Wanted::kNo;
  for (const char* text = set; *text != 0; text += *text == ',' ? 1 : 0) {
    if (last == kEndless && std::strncmp(text, "last", 4) == 0) wanted = Wanted::kIfLast;
    std::uint64_t from = 0;
    std::uint64_t to = kEndless;
    if (std::strncmp(text, "all", 3) == 0) {
      text += 3;
    } else {
      from = read_frame(text, last);
      to = *text == '-' ? read_frame(++text, last) : from;
    }
    const std::uint64_t step = *text == '/' ? read_frame(++text, last) : 1;
    if (frame >= from && frame <= to && step != 0 && (frame - from) % step == 0) {
      return Wanted::kYes;
    }
    text += std::strcspn(text, ",");
  }
  return wanted;
}

void begin_frame() {
  const Settings& settings = platform::settings();
  const std::uint64_t last = settings.max_frames != 0 ? settings.max_frames - 1 : kEndless;
  image_wanted = wanted_in(settings.reference, frames_ended, last);
}

}  // namespace

void start_recording() {
  const Locked locked(recording_lock);
  if (std::exchange(started, true)) return;
  spool::Header* header = platform::open_spool();
  if (header == nullptr) return;
  header->is_portable = platform::settings().is_portable ? 1 : 0;
  has_spool = true;
  spool_writer.open(*header);
  start_time_ns = platform::monotonic_ns();
  begin_frame();
}

Wanted wanted_image() { return spool_writer.is_open() ? image_wanted.load() : Wanted::kNo; }

void end_frame(format::DrawableId drawable, int width, int height) {
  record_unknown_functions();
  const Locked locked(recording_lock);
  const format::Swap swap{drawable, width, height, platform::monotonic_ns() - start_time_ns};
  Fact(spool::Kind::kSwap).add(swap).record();
  ++frames_ended;
  readable_pages.forget_some();
  begin_frame();
  if (frames_ended == platform::settings().max_frames) {
    // Other threads must add nothing while this one's swap runs.
    spool_writer.close(spool::Ending::kFrameLimit, 0);
  }
}

void stop_at_frame_limit() {
  const std::uint64_t limit = platform::settings().max_frames;
  if (limit == 0 || frames_ended < limit) return;
  if (has_spool) platform::wait_for_collector();
  platform::end_process(0);
}

void finish_recording(int status) {
  if (!has_spool) return;
  if (!this_thread.busy) record_unknown_functions();
  spool_writer.close(status == kUnknownStatus ? spool::Ending::kUnknown : spool::Ending::kExited,
                     status);
  platform::wait_for_collector();
}

void forget_recording() {
  recording_lock.unlock();
  started = false;
  has_spool = false;
  frames_ended = 0;
  spool_writer.forget();
  forget_window_system();
  BufferTable::forget();
  forget_uncaptured();
}

}  // namespace glreel::shim
