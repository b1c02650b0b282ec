#include "format/open/foreign_files.h"

#include <fmt/core.h>

#include "format/apitrace/stream.h"
#include "format/base/error.h"

namespace glreel::format {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kZstdMagic = "\x28\xb5\x2f\xfd";
constexpr std::string_view kGzipMagic = "\x1f\x8b";

struct ForeignKind {
  std::string_view magic;
  const char* text;
};

constexpr ForeignKind kForeignKinds[] = {
    {"version https://git-lfs", "a Git LFS pointer. Fetch the file itself with 'git lfs pull'"},
    {"PK\x03\x04", "a zip archive. Unpack the trace first, with unzip"},
    {"\xfd"
     "7zXZ\0"sv,
     "compressed with xz. Unpack it first, with 'xz -d'"},
    {"BZh", "compressed with bzip2. Unpack it first, with 'bzip2 -d'"},
    {"7z\xbc\xaf", "a 7z archive. Unpack the trace first, with '7z x'"},
    {"Rar!", "a RAR archive. Unpack the trace first"},
    {"RDOC",
     "a RenderDoc capture, which glreel does not read. Record the program with 'glreel record'"},
    {"<!DOCTYPE html", "a web page. Download the file itself, not the page that shows it"},
};

std::string first_bytes(const File& file) {
  std::string start(32, '\0');
  start.resize(file.read_at(0, start));
  return start;
}

// apitrace's magic is "at", and the length of a block follows it in four bytes.
bool starts_like_trace(std::string_view start) {
  return start.starts_with(kZstdMagic) || start.starts_with("GLRELLOG") ||
         (start.starts_with("at") && start.size() > 5 && start[5] == 0);
}

}  // namespace

bool looks_like_trace(const File& file) {
  const std::string start = first_bytes(file);
  return starts_like_trace(start) || start.starts_with(kGzipMagic);
}

std::optional<File> unpack_trace(const File& file, const std::function<File()>& new_file) {
  const std::string start = first_bytes(file);
  if (!start.starts_with(kZstdMagic) && !start.starts_with(kGzipMagic)) return {};
  apitrace::Stream stream(file);
  std::string_view block = stream.next_block();
  constexpr std::size_t kTarMagicAt = 257;
  if (block.substr(std::min(kTarMagicAt, block.size())).starts_with("ustar")) {
    throw Error(file.path() + " is a tar archive. Unpack the trace first, with 'tar -xf'.");
  }
  if (!starts_like_trace(block)) return {};
  File unpacked = new_file();
  for (; !block.empty(); block = stream.next_block()) unpacked.append(block);
  return unpacked;
}

void refuse_foreign_file(const File& file) {
  const std::string start = first_bytes(file);
  for (const auto& [magic, text] : kForeignKinds) {
    if (start.starts_with(magic)) throw Error(fmt::format("{} is {}.", file.path(), text));
  }
}

}  // namespace glreel::format
