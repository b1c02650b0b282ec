#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace glreel::recorder {

// Where a trace is written. It begins as a draft beside the file that the user asked for, so that
// an existing file is replaced only once there is something to replace it with.
class OutputFile {
 public:
  // A device or a pipe is written directly.
  explicit OutputFile(const std::string& wanted);
  // Removes a draft.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  // Creates the draft. Throws Error, naming the cause, if no trace could be written there.
  void create();

  const std::string& path() const { return path_; }
  bool is_draft() const { return is_draft_; }

  // Moves a draft with drawing, which may still be open, to the name asked for, unless another
  // recording has that name: one that is still being written, or has drawn since `run_started_ns`.
  // Then to that name with `tag` before its extension.
  void publish_drawing(std::uint64_t run_started_ns, const std::string& tag);
  // For a trace with none, which never replaces one that has some. It goes to a name of its own
  // then, or nowhere if the other is of this run. Returns whether it has the name asked for.
  bool publish_without_drawing(std::uint64_t run_started_ns);

  // How much more the file can take, as far as the system says.
  std::uint64_t room() const;

 private:
  void move_to(const std::string& path);
  std::string tagged_name(const std::string& tag) const;

  std::string wanted_;
  std::string path_;
  bool is_draft_ = false;
  int descriptor_ = -1;  // Holds the lock that tells other recordings to leave the file alone.
};

struct LogState {
  bool has_stopped_early = false;
  bool reached_frame_limit = false;
};

// Of the logs that a run's processes have written for this output, having found no collector.
std::vector<LogState> logs_of_run(const std::string& output, std::uint64_t run_started_ns);

}  // namespace glreel::recorder
