#include "inspector/ui/caches/frame_saver.h"

#include <unistd.h>

#include <filesystem>

namespace glreel::ui {
namespace {

std::string absolute_path(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::absolute(path, ignored);
}

}  // namespace

FrameSaver::FrameSaver(const std::string& trace, const std::string& frames,
                       const std::string& output, const std::string& backend, Wake wake)
    : trim_({session::worker_program(), "trim", absolute_path(trace), "--frames=" + frames,
             "--output=" + output, "--backend=" + backend},
            {{STDERR_FILENO, messages_.descriptor()}}),
      waiter_([this, wake] {
        const process::Ending ending = trim_.wait();
        status_ = ending.signal != 0 ? 128 + ending.signal : ending.exit_code;
        wake();
      }) {}

// It then removes its draft.
FrameSaver::~FrameSaver() {
  trim_.ask_to_end();
  waiter_.join();
}

// With status 3, the back end skipped something in both the trace and its trim.
bool FrameSaver::has_saved() const { return status_ == 0 || status_ == 3; }

std::string FrameSaver::messages() const {
  std::string text(messages_.size(), 0);
  messages_.read_at(0, text);
  return text;
}

}  // namespace glreel::ui
