// The apitrace importer. An input that starts with a format version is a bare stream, and is
// compressed first; any other is the file itself.

#include "format/codec/container.h"
#include "tests/fuzz/scratch.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace glreel;
  constexpr std::uint8_t kAboveAnyVersion = 16;
  if (size > 0 && data[0] < kAboveAnyVersion) {
    format::codec::FrameWriter(format::File::create(fuzz::input_path()), 1)
        .write(fuzz::text_of(data, size));
  } else {
    fuzz::write_input(fuzz::text_of(data, size));
  }
  fuzz::read_whole_trace(fuzz::input_path());
  return 0;
}
