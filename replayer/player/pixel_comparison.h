#pragma once

#include "format/records.h"
#include "format/registry/data_size.h"
#include "replayer/image/compare.h"

namespace glreel::player {

// Fills `output` with bytes that all differ from `recorded`, so that a back end which writes
// nothing does not match by chance.
void mark_unwritten(format::Bytes recorded, std::span<std::byte> output);

struct PixelDifference {
  image::Difference written;
  std::uint64_t unwritten = 0;  // Pixels that still hold the mark.
};

// Compares two read-backs channel by channel, each scaled to 255. Integers and stencil indices
// have no scale: any difference in them counts in full. Both spans hold the whole layout.
PixelDifference compare_pixels(const format::PackedImage& image, const format::PixelStore& store,
                               format::Bytes recorded, format::Bytes replayed,
                               const image::Tolerance& tolerance);

}  // namespace glreel::player
