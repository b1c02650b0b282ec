#include "format/spool/transcriber.h"

#include <algorithm>
#include <bit>

#include "format/base/error.h"
#include "format/registry/slots.h"
#include "format/spool/facts.h"

namespace glreel::spool {
namespace {

using format::Value;
using format::ValueKind;

// An image is given up once this much has followed it.
constexpr std::size_t kMaxHeldWords = (256 << 20) / sizeof(Word);

[[noreturn]] void fail_record() {
  throw Error("a record makes no sense (did the program write over it?)");
}

}  // namespace

format::End end_of(const Header& header) {
  switch (header.ending) {
    case Ending::kExited: return {format::EndReason::kExited, header.status};
    case Ending::kSignalled: return {format::EndReason::kSignalled, header.status};
    case Ending::kFrameLimit: return {format::EndReason::kFrameLimit, 0};
    default: return {format::EndReason::kExited, -1};
  }
}

class Transcriber::Cursor {
 public:
  explicit Cursor(Words words) : rest_(words) {}

  std::size_t left() const { return rest_.size(); }
  Words take(std::uint64_t count) {
    if (count > rest_.size()) fail_record();
    const Words taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  Word word() { return take(1)[0]; }
  format::Bytes bytes(std::uint64_t size) {
    if (size > rest_.size_bytes()) fail_record();
    return std::as_bytes(take(words_for(size))).first(size);
  }
  std::string text() {
    const format::Bytes data = bytes(word());
    return {reinterpret_cast<const char*>(data.data()), data.size()};
  }
  template <typename T>
  T read() {
    T value{};
    for_each_field(value, [&]<typename F>(F& field) { field = format::from_slot<F>(word()); });
    return value;
  }

  format::DriverInfo driver_info() {
    format::DriverInfo info;
    info.context = read<format::ContextId>();
    info.limits = read<format::ViewportLimits>();
    for (std::string* field : {&info.vendor, &info.renderer, &info.version,
                               &info.shading_language_version, &info.extensions}) {
      *field = text();
    }
    while (left() > 0) info.other_limits.push_back(read<format::DriverLimit>());
    return info;
  }

  format::ProgramInterface program_interface() {
    format::ProgramInterface interface;
    interface.program = read<std::uint32_t>();
    while (left() > 0) {
      const auto entry = read<InterfaceEntry>();
      if (entry == InterfaceEntry::kBlockLayout) {
        interface.blocks.push_back({read<format::ResourceKind>(), read<int>(), read<int>()});
      } else if (entry == InterfaceEntry::kBlockMember) {
        if (interface.blocks.empty()) fail_record();
        interface.blocks.back().members.push_back({read<format::MemberLayout>(), text()});
      } else {
        format::ProgramResource& resource = interface.resources.emplace_back();
        resource.kind = static_cast<format::ResourceKind>(entry);
        resource.location = read<int>();
        resource.index = read<int>();
        resource.stage = read<std::uint32_t>();
        resource.name = text();
      }
    }
    return interface;
  }

  format::Record fact(Kind kind) {
    switch (kind) {
      case Kind::kContextCreated: return read<format::ContextCreated>();
      case Kind::kContextDestroyed: return read<format::ContextDestroyed>();
      case Kind::kMakeCurrent: return read<format::MakeCurrent>();
      case Kind::kDrawableResized: return read<format::DrawableResized>();
      case Kind::kDrawableDestroyed: return read<format::DrawableDestroyed>();
      case Kind::kSwap: return read<format::Swap>();
      case Kind::kDriverInfo: return driver_info();
      case Kind::kProgramInterface: return program_interface();
      case Kind::kUncaptured: return format::Uncaptured{text(), text()};
      default: fail_record();
    }
  }

 private:
  Words rest_;
};

Transcriber::Transcriber(format::TraceWriter& writer, const Checkpoint& from)
    : writer_(writer), events_(from.events), thread_(from.thread) {
  writer_.set_thread(thread_);
}

void Transcriber::add(Words record) {
  const Kind kind = Tag::unpack(record[0]).kind;
  if (kind == Kind::kScalarCall && held_.empty()) return write_scalar_call(record, false);
  if (kind == Kind::kThread) thread_ = Cursor(record.subspan(1)).word();
  const bool is_image = kind == Kind::kImageIfLast || kind == Kind::kReferenceImage;
  if (is_image || held_.size() > kMaxHeldWords) release_held(false);
  if (held_.empty() && kind != Kind::kImageIfLast) return write(record, false);
  held_.insert(held_.end(), record.begin(), record.end());
}

void Transcriber::release_held(bool with_image) {
  for (Cursor cursor(held_); cursor.left() > 0;) {
    const Tag tag = Tag::unpack(held_[held_.size() - cursor.left()]);
    if (tag.words == 0) fail_record();
    const Words record = cursor.take(tag.words);
    if (with_image || tag.kind != Kind::kImageIfLast) write(record, false);
  }
  held_.clear();
}

void Transcriber::add_unfinished(Words record) {
  unfinished_.push_back({thread_, {record.begin(), record.end()}});
}

void Transcriber::add_unfinished(const ThreadSlot& slot) {
  const format::ThreadId thread = slot.thread;
  const std::uint32_t id = slot.pending - 1;
  const auto is_same = [&](const Unfinished& call) { return call.thread == thread; };
  if (id >= functions_.size() || std::any_of(unfinished_.begin(), unfinished_.end(), is_same)) {
    return;
  }
  std::vector<Word> record(1);
  const auto add_value = [&](const format::Parameter& parameter, Word bits) {
    const ValueKind kind = bits == 0 ? ValueKind::kNull : ValueKind::kAddress;
    if (parameter.is_pointer()) record.push_back(static_cast<Word>(kind));
    record.push_back(bits);
  };
  const format::Function& function = functions_[id];
  for (std::size_t i = 0; i < function.parameter_count; ++i) {
    add_value(function.parameters()[i], slot.args[i]);
  }
  add_value(function.result, 0);
  record[0] = Tag{Kind::kCall, function.id, record.size()}.pack();
  unfinished_.push_back({thread, std::move(record)});
}

void Transcriber::finish() {
  release_held(true);
  for (const Unfinished& call : unfinished_) {
    writer_.set_thread(call.thread);
    write(call.record, true);
  }
}

// Most records are these, so they skip the cursor.
void Transcriber::write_scalar_call(Words record, bool unfinished) {
  const format::FunctionId id = Tag::unpack(record[0]).function;
  const std::size_t count = record.size() - 1;
  if (id >= functions_.size() || count != functions_[id].parameter_count) fail_record();
  // Field by field: copying a Value that was only just assembled stalls the processor.
  for (std::size_t i = 0; i < count; ++i) {
    args_[i].kind = ValueKind::kScalar;
    args_[i].bits = record[i + 1];
  }
  writer_.write(format::Call{&functions_[id], {args_, count}, {}, unfinished});
  ++events_;
}

void Transcriber::write(Words record, bool unfinished) {
  const Tag tag = Tag::unpack(record[0]);
  Cursor cursor(record.subspan(1));
  switch (tag.kind) {
    case Kind::kThread: return writer_.set_thread(cursor.word());
    case Kind::kScalarCall: return write_scalar_call(record, unfinished);
    case Kind::kStartedCall:
      if (!unfinished) return;
      [[fallthrough]];
    case Kind::kCall: write_call(tag, cursor, unfinished); break;
    case Kind::kClientMemory:
    case Kind::kMappedWrite: {
      const auto kind = tag.kind == Kind::kClientMemory ? format::MemoryKind::kClientArray
                                                        : format::MemoryKind::kMappedBuffer;
      writer_.write(
          format::MemoryWrite{kind, cursor.word(), Value::of_data(cursor.bytes(cursor.word()))});
      break;
    }
    case Kind::kMappedZeros: return write_zeros(cursor);
    case Kind::kReferenceImage:
    case Kind::kImageIfLast: write_image(cursor); break;
    default: writer_.write(cursor.fact(tag.kind));
  }
  ++events_;
}

void Transcriber::write_call(const Tag& tag, Cursor& cursor, bool unfinished) {
  if (tag.function >= functions_.size()) fail_record();
  const format::Function& function = functions_[tag.function];
  format::Call call{&function, {args_, function.parameter_count}, {}, unfinished};
  const auto read_value = [&](const format::Parameter& parameter, Value& value) {
    if (parameter.is_pointer()) {
      value = read_pointer(cursor, true);
    } else {
      value.kind = ValueKind::kScalar;
      value.bits = cursor.word();
    }
  };
  list_items_.clear();
  for (std::size_t i = 0; i < function.parameter_count; ++i) {
    read_value(function.parameters_begin[i], args_[i]);
  }
  read_value(function.result, call.result);
  writer_.write(call);
}

Value Transcriber::read_pointer(Cursor& cursor, bool may_be_list) {
  const auto kind = static_cast<ValueKind>(cursor.word());
  const std::uint64_t bits = cursor.word();
  switch (kind) {
    case ValueKind::kNull:
    case ValueKind::kOffset:
    case ValueKind::kAddress:
    case ValueKind::kUncaptured: return {kind, bits};
    case ValueKind::kData: return Value::of_data(cursor.bytes(bits));
    case ValueKind::kList:
      // A second list in one call would move the items of the first.
      if (!may_be_list || !list_items_.empty()) fail_record();
      for (std::uint64_t i = 0; i < bits; ++i) list_items_.push_back(read_pointer(cursor, false));
      return Value::of_list(list_items_);
    default: fail_record();
  }
}

// In pieces of a few sizes, each of which the trace then stores once.
void Transcriber::write_zeros(Cursor& cursor) {
  constexpr std::uint64_t kLargestPiece = 1 << 20;
  constexpr std::uint64_t kLargestBuffer = std::uint64_t{1} << 34;
  std::uint64_t address = cursor.word();
  std::uint64_t size = cursor.word();
  if (size > kLargestBuffer) fail_record();
  zeros_.resize(std::max<std::uint64_t>(zeros_.size(), std::min(size, kLargestPiece)));
  while (size > 0) {
    const std::uint64_t piece = std::min(std::bit_floor(size), kLargestPiece);
    writer_.write(format::MemoryWrite{format::MemoryKind::kMappedBuffer, address,
                                      Value::of_data(format::Bytes(zeros_).first(piece))});
    ++events_;
    address += piece;
    size -= piece;
  }
}

void Transcriber::write_image(Cursor& cursor) {
  const auto drawable = cursor.read<format::DrawableId>();
  const int width = cursor.read<int>();
  const int height = cursor.read<int>();
  const format::Bytes rgba = cursor.bytes(cursor.word());
  if (width <= 0 || height <= 0 || rgba.size() != std::uint64_t{4} * width * height) fail_record();
  image_.resize(rgba.size() / 4 * 3);
  std::byte* out = image_.data();
  for (int row = height - 1; row >= 0; --row) {
    const std::byte* in = rgba.data() + std::size_t{4} * width * row;
    for (int x = 0; x < width; ++x) out = std::copy_n(in + 4 * x, 3, out);
  }
  writer_.write(format::ReferenceImage{drawable, width, height, image_});
}

}  // namespace glreel::spool
