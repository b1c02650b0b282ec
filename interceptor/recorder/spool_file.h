#pragma once

#include <optional>
#include <span>
#include <string>

#include "format/spool/layout.h"

namespace glreel::recorder {

// A spool (format/spool/layout.h), mapped.
class SpoolFile {
 public:
  enum class Access {
    kShared,   // Changes reach the program.
    kPrivate,  // The file is left as it is.
  };

  // Whether the file begins as a spool does. One that the shim is still setting up does not.
  static bool is_spool(const std::string& path);

  // Throws Error if it cannot be opened, or is not a spool of this build.
  SpoolFile(const std::string& path, Access access);
  ~SpoolFile();
  SpoolFile(const SpoolFile&) = delete;
  SpoolFile& operator=(const SpoolFile&) = delete;

  const std::string& path() const { return path_; }
  spool::Header& header() const { return *header_; }
  const spool::Word* ring() const { return spool::ring_of(*header_); }

  // False if it has a collector already.
  bool become_collector() const;
  bool program_is_alive() const;
  bool collector_is_alive() const;

 private:
  std::string path_;
  int descriptor_;
  spool::Header* header_ = nullptr;
};

// The text in one of the header's fields.
std::string field_text(std::span<const char> field);

}  // namespace glreel::recorder
