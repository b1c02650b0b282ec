#pragma once

// Results go to standard output; messages and progress go to standard error.

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace glreel::cli {

// One line of results, as it is: pass text from a trace through format::printable first.
// Throws Error if standard output cannot be written.
void print_line(std::string_view line);
void flush_results();
// False once a pipe has been closed, as by `head`. That is no error: later results are dropped.
bool are_results_read();

// "glreel: text", on one line and safe for a terminal whatever the text holds.
void message(std::string_view text);

// "1 frame", "12,345 frames"
std::string counted(std::uint64_t count, std::string_view noun);
// "12.3 MB"
std::string size_text(std::uint64_t bytes);

// A bar on standard error, shown only on a terminal and only once the job has taken a while.
class Progress {
 public:
  Progress(std::string label, std::uint64_t total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void set_label(std::string label) { label_ = std::move(label); }
  void update(std::uint64_t done);

 private:
  std::string label_;
  std::uint64_t total_;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace glreel::cli
