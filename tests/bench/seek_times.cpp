// seek_times GLREEL TRACE native|software: prints how long a session takes over each kind of
// question, a line for each.

#include <fmt/core.h>

#include <chrono>
#include <random>
#include <thread>

#include "replayer/session/session.h"

namespace {

using namespace glreel;
using namespace glreel::session;

void time_of(const char* kind, const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  fmt::print("{} {}\n", kind,
             std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}

std::vector<std::uint64_t> draws_of(Session& session, std::uint64_t frame) {
  std::vector<std::uint64_t> calls;
  session.list_calls({.frames = format::NumberSet(std::to_string(frame)), .only_drawing = true},
                     [&](const CallLine& line) {
                       calls.push_back(line.call);
                       return true;
                     });
  return calls;
}

void measure(const std::string& path, BackendKind backend) {
  constexpr int kFramesAsked = 60;
  Session plain(path, {.backend = backend});
  const std::uint64_t frames = plain.summary().frames();
  Shot window;
  time_of("replay", [&] {
    PictureStream stream = plain.play({.pictures = format::NumberSet(std::to_string(frames - 1))});
    while (const std::optional<Picture> last = stream.next())
      window.target.drawable = last->drawable;
  });

  Session session(path, {.backend = backend, .seeks = true});
  const auto look_at = [&](std::uint64_t frame, std::uint64_t call) {
    PictureStream stream = session.take_pictures({{frame, {{window.target, call}}}});
    while (stream.next()) continue;
  };
  time_of("pass", [&] { look_at(frames - 1, Shot::kAtFrameEnd); });
  std::mt19937 random(frames);
  for (int i = 0; i < kFramesAsked; ++i) {
    const std::uint64_t frame = random() % frames;
    const std::vector<std::uint64_t> draws = draws_of(plain, frame);
    if (draws.empty()) continue;
    // The second is never later in the frame than the first, so it has to go back.
    const std::size_t first = random() % draws.size();
    const auto ask = [&](const char* kind, std::size_t place) {
      const std::uint64_t call = draws[place];
      if (i % 2 == 0) {
        time_of(kind, [&] { look_at(frame, call); });
      } else {
        time_of(kind, [&] { session.state({call}); });
      }
    };
    ask("first", first);
    // A script asks again at once, and a person looks at the answer first.
    const bool pauses = i / 2 % 2 == 0;
    if (pauses) std::this_thread::sleep_for(std::chrono::seconds(1));
    ask(pauses ? "paused" : "second", random() % (first + 1));
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) return EXIT_FAILURE;
  try {
    set_worker_program(argv[1]);
    measure(argv[2],
            argv[3] == std::string_view("native") ? BackendKind::kNative : BackendKind::kSoftware);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
