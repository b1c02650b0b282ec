#include "tests/fuzz/scratch.h"

#include <sys/mman.h>

#include "format/base/file.h"
#include "format/base/limits.h"
#include "format/call_text.h"
#include "format/open/any_trace.h"
#include "format/trace_reader.h"

namespace glreel::fuzz {
namespace {

std::string new_memory_file() { return "/proc/self/fd/" + std::to_string(memfd_create("fuzz", 0)); }

}  // namespace

const std::string& input_path() {
  static const std::string kPath = new_memory_file();
  return kPath;
}

const std::string& output_path() {
  static const std::string kPath = new_memory_file();
  return kPath;
}

void write_input(std::string_view bytes) { format::File::create(input_path()).append(bytes); }

void read_whole_trace(const std::string& path, bool salvage) {
  try {
    format::TraceReader reader =
        format::open_any_trace(format::File::open(path), salvage).reader({.salvage = salvage});
    while (const format::Event* event = reader.next()) {
      if (event->kind == format::EventKind::kCall) format::call_text(event->call);
    }
    reader.seek_frame(reader.summary().frames() / 2);
    reader.next();
    reader.seek_call(reader.summary().calls - 1);
    reader.next();
  } catch (const Error&) {
  }
}

}  // namespace glreel::fuzz

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  glreel::format::set_limits(
      "data-size=16M,decompressed-size=64M,image-side=512,list-commands=64K,loop-steps=256");
  return 0;
}
