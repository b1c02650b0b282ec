#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "format/apitrace/raw_call.h"
#include "format/apitrace/stream.h"

namespace glreel::format::apitrace {

// Reads apitrace's format, versions 0 to 6, call by call. Malformed data throws an Error that gives
// only the cause.
class Parser {
 public:
  static constexpr std::uint64_t kNewestVersion = 6;

  // Whether a file starts as an apitrace trace does, of whatever version.
  static bool recognises(const File& file);

  explicit Parser(const File& file);

  // Calls come in the order in which they returned, and then those that never did. Null at the
  // end. Valid until the next one.
  const RawCall* next();

  const std::string& program() const { return program_; }
  bool is_cut() const { return is_cut_ || stream_.is_cut(); }
  std::uint64_t file_offset() const { return stream_.file_offset(); }

 private:
  using OpenCalls = std::map<std::uint64_t, RawCall>;

  void read_header();
  void read_enter();
  const RawCall* read_leave();
  const RawFunction& read_function();
  void read_details(RawCall& call);
  void skip_backtrace();
  // Returns its index in the call's values.
  std::size_t read_value(RawCall& call, int depth);
  void read_items(RawCall& call, std::size_t array, std::uint64_t count, int depth);
  std::int64_t read_enum();
  std::int64_t read_signed();
  std::uint64_t read_struct_size();
  std::string read_name();

  Stream stream_;
  std::uint64_t version_ = 0;
  std::string program_;
  bool is_cut_ = false;

  // A signature's body follows only the first use of its id.
  std::unordered_map<std::uint64_t, RawFunction> functions_;
  std::unordered_map<std::uint64_t, std::int64_t> enums_;  // The value, before version 3.
  std::unordered_set<std::uint64_t> bitmasks_;
  std::unordered_map<std::uint64_t, std::uint64_t> struct_sizes_;
  std::unordered_set<std::uint64_t> stack_frames_;

  std::uint64_t next_number_ = 0;
  OpenCalls open_;
  OpenCalls::node_type delivered_;  // Its buffers serve the next call.
};

}  // namespace glreel::format::apitrace
