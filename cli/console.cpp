#include "cli/console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "format/base/error.h"
#include "format/call_text.h"

namespace glreel::cli {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

bool is_bar_shown = false;
bool has_lost_reader = false;

void erase_bar() {
  if (is_bar_shown) std::fputs("\r\033[K", stderr);
  is_bar_shown = false;
}

void check_results() {
  if (std::ferror(stdout) != 0 && errno == EPIPE) has_lost_reader = true;
  if (std::ferror(stdout) != 0 && !has_lost_reader) {
    throw Error(std::string("cannot write to standard output: ") + std::strerror(errno));
  }
}

}  // namespace

bool are_results_read() { return !has_lost_reader; }

void print_line(std::string_view line) {
  if (has_lost_reader) return;
  erase_bar();
  std::fwrite(line.data(), 1, line.size(), stdout);
  std::fputc('\n', stdout);
  check_results();
}

void flush_results() {
  std::fflush(stdout);
  check_results();
}

void message(std::string_view text) {
  erase_bar();
  if (std::fflush(stdout) != 0 && errno == EPIPE) has_lost_reader = true;
  std::fprintf(stderr, "glreel: %s\n", format::printable(text).c_str());
}

std::string counted(std::uint64_t count, std::string_view noun) {
  std::string digits = std::to_string(count);
  for (auto at = static_cast<int>(digits.size()) - 3; at > 0; at -= 3) digits.insert(at, ",");
  return fmt::format("{} {}{}", digits, noun, count == 1 ? "" : "s");
}

std::string size_text(std::uint64_t bytes) {
  if (bytes < 1000) return counted(bytes, "byte");
  if (bytes < 1'000'000) return fmt::format("{:.1f} kB", bytes / 1e3);
  if (bytes < 1'000'000'000) return fmt::format("{:.1f} MB", bytes / 1e6);
  return fmt::format("{:.2f} GB", bytes / 1e9);
}

Progress::Progress(std::string label, std::uint64_t total)
    : label_(std::move(label)), total_(total) {
  const bool is_wanted = total > 0 && isatty(STDERR_FILENO) != 0;
  next_draw_ =
      is_wanted ? steady_clock::now() + milliseconds(300) : steady_clock::time_point::max();
}

Progress::~Progress() { erase_bar(); }

void Progress::update(std::uint64_t done) {
  if (steady_clock::now() < next_draw_) return;
  next_draw_ = steady_clock::now() + milliseconds(100);
  constexpr int kWidth = 30;
  const std::string filled(std::min(done, total_) * kWidth / total_, '#');
  fmt::print(stderr, "\r{} [{:<{}}] {}/{}\033[K", label_, filled, kWidth, done, total_);
  is_bar_shown = true;
}

}  // namespace glreel::cli
