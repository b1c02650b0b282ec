#include "replayer/check/text_file.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <memory>

#include "format/base/error.h"
#include "format/base/file.h"

namespace glreel::check {
namespace {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";
constexpr std::size_t kMaxTextSize = 64 << 20;

// Converts as much as is valid. False if that is not all.
bool convert(std::string input, const std::string& from, const std::string& to,
             std::string& output) {
  const std::unique_ptr<void, decltype(&iconv_close)> converter(
      iconv_open(to.c_str(), from.c_str()), iconv_close);
  output.resize(2 * input.size());
  char* next_input = input.data();
  char* next_output = output.data();
  std::size_t input_left = input.size();
  std::size_t output_left = output.size();
  iconv(converter.get(), &next_input, &input_left, &next_output, &output_left);
  output.resize(output.size() - output_left);
  return input_left == 0;
}

}  // namespace

TextFile::TextFile(std::string path) : path_(std::move(path)) {
  const std::string bytes = format::read_file(path_, kMaxTextSize);
  // Without a mark, the first character of a manifest is ASCII, so UTF-16 has a zero there.
  if (bytes.size() >= 2) {
    if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) encoding_ = "UTF-16LE";
    if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) encoding_ = "UTF-16BE";
  }
  std::string decoded;
  if (!convert(bytes, encoding_, "UTF-8", decoded) || decoded.find('\0') != std::string::npos) {
    throw Error(fmt::format("{}:{}: this line is not {} text. Save the file as UTF-8.", path_,
                            std::ranges::count(decoded, '\n') + 1, encoding_));
  }
  has_mark_ = decoded.starts_with(kByteOrderMark);
  for (std::size_t at = has_mark_ ? kByteOrderMark.size() : 0; at < decoded.size(); ++at) {
    if (decoded[at] != '\r' && decoded[at] != '\n') {
      text_ += decoded[at];
      continue;
    }
    const std::size_t length = decoded.compare(at, 2, "\r\n") == 0 ? 2 : 1;
    if (line_ending_.empty()) line_ending_ = decoded.substr(at, length);
    text_ += '\n';
    at += length - 1;
  }
}

void TextFile::save(const std::string& text) const {
  std::string restored(has_mark_ ? kByteOrderMark : "");
  for (const char c : text) {
    if (c == '\n' && !line_ending_.empty()) {
      restored += line_ending_;
    } else {
      restored += c;
    }
  }
  std::string bytes;
  if (!convert(restored, "UTF-8", encoding_, bytes)) throw Error("cannot encode " + path_);
  format::write_file(path_, bytes);
}

}  // namespace glreel::check
