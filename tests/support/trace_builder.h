#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "format/gl_api.h"
#include "format/trace_writer.h"

namespace glreel::testing {

// A file name that is free, and is deleted again.
class ScratchFile {
 public:
  ScratchFile();
  ~ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  const std::string& path() const { return path_; }
  std::string read() const;
  void write(std::string_view bytes) const;

 private:
  std::string path_;
};

// An argument of a made-up call. A number is converted to the parameter's type.
struct Arg {
  template <typename T>
  requires std::is_arithmetic_v<T> Arg(T value) : number(static_cast<double>(value)) {}
  Arg(std::nullptr_t) : kind(format::ValueKind::kNull) {}
  Arg(const char* text) : kind(format::ValueKind::kData), bytes(text) {}
  template <typename T>
  Arg(const std::vector<T>& data)
      : kind(format::ValueKind::kData),
        bytes(reinterpret_cast<const char*>(data.data()), data.size() * sizeof(T)) {}

  static Arg offset(std::uint64_t value) { return with_kind(format::ValueKind::kOffset, value); }
  static Arg address(std::uint64_t value) { return with_kind(format::ValueKind::kAddress, value); }
  static Arg uncaptured() { return with_kind(format::ValueKind::kUncaptured, 0); }
  static Arg list(std::initializer_list<Arg> items);

  format::ValueKind kind = format::ValueKind::kScalar;
  double number = 0;
  std::string bytes;
  std::vector<Arg> items;

 private:
  static Arg with_kind(format::ValueKind kind, std::uint64_t value);
};

// Writes a trace call by call, with no driver involved.
class TraceBuilder {
 public:
  explicit TraceBuilder(const std::string& path) : writer_(path, {"test", "glreel tests"}) {}

  // Creates context 1 and makes it current on drawable 1.
  void open_window(int width, int height, format::ContextCreated context = {});
  void call(std::string_view name, const std::vector<Arg>& args = {}, const Arg& result = 0);
  void write(format::MemoryKind kind, std::uint64_t address, const Arg& data);
  void add(const format::Record& record) { writer_.write(record); }
  // A reference image of drawable 1 in one colour.
  void expect_colour(std::uint8_t red, std::uint8_t green, std::uint8_t blue);
  void swap();
  // Ends the trace as a program that exited would.
  void finish();

  format::TraceWriter& writer() { return writer_; }

 private:
  format::TraceWriter writer_;
  format::Drawable window_;
  std::uint64_t time_ns_ = 0;
};

}  // namespace glreel::testing
