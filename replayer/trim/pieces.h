#pragma once

// The ways in which a trace is cut into pieces that can be left out.

#include <cstdint>
#include <vector>

#include "format/trace_reader.h"

namespace glreel::trim {

// From coarse to fine.
enum class Grain { kReferenceImages, kFrames, kPasses, kDraws, kObjects, kCalls, kRecords };

const char* name_of(Grain grain);

struct Pieces {
  static constexpr std::uint32_t kKept = UINT32_MAX;

  // For each event. Pieces are numbered in the order in which they begin.
  std::vector<std::uint32_t> of_event;
  std::uint32_t count = 0;
};

Pieces cut_into_pieces(format::TraceReader& reader, Grain grain);

// A run of pieces to leave out.
struct Cut {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

// Copies the rest of the trace to an empty file, at that level of zstd.
format::Summary write_without(format::TraceReader& reader, const Pieces& pieces, Cut cut,
                              format::File output, int level);

}  // namespace glreel::trim
