#include "tests/support/trace_builder.h"

#include <unistd.h>

#include <cstdlib>
#include <list>

#include "format/base/error.h"
#include "format/base/file.h"
#include "format/registry/slots.h"

namespace glreel::testing {
namespace {

using format::Value;
using format::ValueKind;

// `lists` keeps the items of lists alive.
Value value_of(const Arg& arg, format::Type type, std::list<std::vector<Value>>& lists) {
  if (arg.kind == ValueKind::kData) return Value::of_data(std::as_bytes(std::span(arg.bytes)));
  if (arg.kind == ValueKind::kList) {
    std::vector<Value>& items = lists.emplace_back();
    for (const Arg& item : arg.items) items.push_back(value_of(item, type, lists));
    return Value::of_list(items);
  }
  if (arg.kind == ValueKind::kScalar && type == format::Type::kFloat) {
    return {arg.kind, format::to_slot(static_cast<float>(arg.number))};
  }
  if (arg.kind == ValueKind::kScalar && type == format::Type::kDouble) {
    return {arg.kind, format::to_slot(arg.number)};
  }
  return {arg.kind, format::to_slot(static_cast<std::int64_t>(arg.number))};
}

}  // namespace

ScratchFile::ScratchFile() {
  const char* folder = std::getenv("TMPDIR");
  path_ = std::string(folder != nullptr ? folder : "/tmp") + "/glreel-test-XXXXXX";
  close(mkstemp(path_.data()));
}

ScratchFile::~ScratchFile() { unlink(path_.c_str()); }

std::string ScratchFile::read() const { return format::read_file(path_); }

void ScratchFile::write(std::string_view bytes) const {
  // ext4 waits for the disk when a file is truncated and written again.
  unlink(path_.c_str());
  format::File::create(path_).append(bytes);
}

Arg Arg::with_kind(ValueKind kind, std::uint64_t value) {
  Arg arg(value);
  arg.kind = kind;
  return arg;
}

Arg Arg::list(std::initializer_list<Arg> items) {
  Arg arg = with_kind(ValueKind::kList, 0);
  arg.items = items;
  return arg;
}

void TraceBuilder::open_window(int width, int height, format::ContextCreated context) {
  context.context = 1;
  window_ = {1, width, height, context.format};
  add(context);
  add(format::MakeCurrent{1, window_, window_});
}

void TraceBuilder::call(std::string_view name, const std::vector<Arg>& args, const Arg& result) {
  const format::Function* function = format::find_function(name);
  if (function == nullptr || function->parameter_count != args.size()) {
    throw Error("no such function, with that many parameters: " + std::string(name));
  }
  std::list<std::vector<Value>> lists;
  std::vector<Value> values;
  values.reserve(args.size());
  for (const Arg& arg : args) {
    values.push_back(value_of(arg, function->parameters_begin[values.size()].type, lists));
  }
  writer_.write(format::Call{function, values, value_of(result, function->result.type, lists)});
}

void TraceBuilder::write(format::MemoryKind kind, std::uint64_t address, const Arg& data) {
  writer_.write(
      format::MemoryWrite{kind, address, Value::of_data(std::as_bytes(std::span(data.bytes)))});
}

void TraceBuilder::expect_colour(std::uint8_t red, std::uint8_t green, std::uint8_t blue) {
  std::vector<std::uint8_t> rgb;
  for (int i = 0; i < window_.width * window_.height; ++i)
    rgb.insert(rgb.end(), {red, green, blue});
  add(format::ReferenceImage{1, window_.width, window_.height, std::as_bytes(std::span(rgb))});
}

void TraceBuilder::swap() {
  time_ns_ += 16'000'000;
  add(format::Swap{1, window_.width, window_.height, time_ns_});
}

void TraceBuilder::finish() {
  add(format::End{});
  writer_.finish();
}

}  // namespace glreel::testing
