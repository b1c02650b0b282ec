#include "replayer/trim/pieces.h"

#include <map>

#include "format/effects.h"
#include "format/trace_writer.h"
#include "replayer/state/script.h"

namespace glreel::trim {
namespace {

namespace id = format::id;
using format::Event;
using format::EventKind;

bool is_call_of(const Event& event, format::FunctionId function) {
  return event.kind == EventKind::kCall && event.call.function->canonical == function;
}

class Cutter {
 public:
  explicit Cutter(Grain grain) : grain_(grain) {}

  void add(const Event& event) {
    const std::uint32_t piece = piece_of(event);
    pieces_.of_event.push_back(piece);
    // A call takes with it the memory that it reads, and a link its record.
    if (event.kind == EventKind::kMemoryWrite) ++waiting_writes_;
    if (event.kind != EventKind::kCall) return;
    if (grain_ == Grain::kDraws || grain_ == Grain::kCalls) {
      std::fill_n(pieces_.of_event.rbegin() + 1, waiting_writes_, piece);
    }
    waiting_writes_ = 0;
    last_call_ = piece;
  }

  Pieces finish() { return std::move(pieces_); }

 private:
  std::uint32_t open() { return open_ = pieces_.count++; }
  std::uint32_t current() { return open_ == Pieces::kKept ? open() : open_; }
  std::uint32_t close() {
    const std::uint32_t piece = current();
    open_ = Pieces::kKept;
    return piece;
  }

  std::uint32_t piece_of(const Event& event) {
    if (event.kind == EventKind::kRecord) return piece_of_record(event);
    const bool is_call = event.kind == EventKind::kCall;
    switch (grain_) {
      case Grain::kFrames: return current();
      case Grain::kPasses: {
        const bool begins = is_call_of(event, id::glBindFramebuffer) ||
                            is_call_of(event, id::glViewport) || is_call_of(event, id::glClear);
        return begins ? open() : current();
      }
      case Grain::kDraws:
        if (is_call_of(event, id::glBegin)) return open();
        if (is_call_of(event, id::glEnd)) return close();
        if (open_ != Pieces::kKept || !is_call) return open_;
        return event.call.function->is(format::kRenders) ? pieces_.count++ : Pieces::kKept;
      case Grain::kObjects: return is_call ? piece_of_object(event.call) : Pieces::kKept;
      case Grain::kCalls: return is_call ? pieces_.count++ : Pieces::kKept;
      case Grain::kRecords: return is_call ? Pieces::kKept : pieces_.count++;
      default: return Pieces::kKept;
    }
  }

  std::uint32_t piece_of_record(const Event& event) {
    // What follows a record is not the memory of the call before it.
    waiting_writes_ = 0;
    if (event.record_as<format::End>() != nullptr) return Pieces::kKept;
    if (grain_ == Grain::kRecords) return pieces_.count++;
    if (event.record_as<format::ProgramInterface>() != nullptr) return last_call_;
    const bool is_reference = event.record_as<format::ReferenceImage>() != nullptr;
    if (grain_ == Grain::kReferenceImages && is_reference) return current();
    if (grain_ == Grain::kFrames && is_reference) return current();
    if (event.record_as<format::Swap>() == nullptr) return Pieces::kKept;
    if (grain_ == Grain::kFrames) return close();
    if (grain_ == Grain::kPasses) open_ = Pieces::kKept;
    return Pieces::kKept;
  }

  // An object's piece has the calls that name it, and those that fill it while it is bound.
  std::uint32_t piece_of_object(const format::Call& call) {
    std::uint32_t piece = Pieces::kKept;
    state::for_each_name(call, [&](format::NameKind kind, std::uint64_t name) {
      const auto [found, is_new] = objects_.try_emplace({kind, name}, pieces_.count);
      if (is_new) ++pieces_.count;
      piece = bound_[kind] = found->second;
    });
    if (piece != Pieces::kKept) return piece;
    const format::Effect effect = effect_of(*call.function);
    const format::FunctionId function = call.function->canonical;
    format::NameKind kind = format::NameKind::kNone;
    if (effect >= format::Effect::kDefineImage && effect <= format::Effect::kDrawToTexture) {
      kind = format::NameKind::kTexture;
    } else if (function == id::glBufferData || function == id::glBufferSubData) {
      kind = format::NameKind::kBuffer;
    }
    return bound_.contains(kind) ? bound_[kind] : Pieces::kKept;
  }

  Grain grain_;
  Pieces pieces_;
  std::uint32_t open_ = Pieces::kKept;
  std::uint32_t last_call_ = Pieces::kKept;
  std::size_t waiting_writes_ = 0;
  std::map<std::pair<format::NameKind, std::uint64_t>, std::uint32_t> objects_;
  std::map<format::NameKind, std::uint32_t> bound_;
};

}  // namespace

const char* name_of(Grain grain) {
  constexpr const char* kNames[] = {"reference images", "frames", "passes", "draws",
                                    "objects",          "calls",  "records"};
  return kNames[static_cast<int>(grain)];
}

Pieces cut_into_pieces(format::TraceReader& reader, Grain grain) {
  Cutter cutter(grain);
  reader.seek_frame(0);
  while (const Event* event = reader.next()) cutter.add(*event);
  return cutter.finish();
}

format::Summary write_without(format::TraceReader& reader, const Pieces& pieces, Cut cut,
                              format::File output, int level) {
  format::TraceWriter writer(std::move(output), reader.header(), {level});
  for (std::size_t i = 0; const format::Event* event = reader.next(); ++i) {
    const std::uint32_t piece = i < pieces.of_event.size() ? pieces.of_event[i] : Pieces::kKept;
    if (piece < cut.begin || piece >= cut.end) writer.write(*event);
  }
  if (!writer.summary().end) writer.write(format::End{format::EndReason::kDataLost, 0});
  writer.finish();
  return writer.summary();
}

}  // namespace glreel::trim
