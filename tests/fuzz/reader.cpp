// The trace reader. Checksums would stop every change at the door, so an input that is not itself
// compressed is taken as `zstd -dc` gives a trace, and compressed field by field. What is left over
// becomes the index.

#include "format/codec/container.h"
#include "tests/fuzz/scratch.h"

namespace {

// Of the protobuf field at the start; 0 if it is not one of the trace's, or is not whole.
std::size_t field_size(std::string_view bytes) {
  if (!bytes.starts_with('\x0a') && !bytes.starts_with('\x12')) return 0;
  std::size_t length = 0;
  for (std::size_t at = 1; at < std::min<std::size_t>(bytes.size(), 5); ++at) {
    length |= std::size_t{bytes[at] & 0x7fU} << 7 * (at - 1);
    if ((bytes[at] & 0x80) == 0) return at + 1 + length <= bytes.size() ? at + 1 + length : 0;
  }
  return 0;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace glreel;
  std::string_view rest = fuzz::text_of(data, size);
  if (field_size(rest) == 0) {
    fuzz::write_input(rest);
  } else {
    format::codec::FrameWriter frames(format::File::create(fuzz::input_path()), 1);
    for (std::size_t next = 0; (next = field_size(rest)) != 0; rest.remove_prefix(next)) {
      frames.write(rest.substr(0, next));
    }
    if (!rest.empty()) frames.write_trailer(rest.substr(1));
  }
  fuzz::read_whole_trace(fuzz::input_path(), size % 8 == 0);
  return 0;
}
