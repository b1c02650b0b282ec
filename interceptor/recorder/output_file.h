#pragma once

#include <cstdint>
#include <string>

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

  // Throws Error, naming the cause, if no trace could be written there.
  void check_writable() const;

  const std::string& path() const { return path_; }
  bool is_draft() const { return is_draft_; }

  // Moves the draft to the name that was asked for. It may still be open.
  void publish();
  // Likewise, unless a trace with frames has had that name since `run_started_ns`: then to that
  // name with `tag` before its extension, or nowhere if `tag` is empty.
  void publish_unless_taken(std::uint64_t run_started_ns, const std::string& tag);

 private:
  void move_to(const std::string& path);

  std::string wanted_;
  std::string path_;
  bool is_draft_ = false;
};

}  // namespace glreel::recorder
