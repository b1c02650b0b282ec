#include <algorithm>
#include <bit>

#include "replayer/software/raster/kernels/tile.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

constexpr hn::Full128<uint32_t> kQuad;
constexpr hn::Full128<uint64_t> kPixelPairs;

constexpr size_t index_in_plane(size_t x, size_t y) {
  return (y / 4 * kBlocksAcross + x / 4) * 16 + (y & 2) * 4 + (x & 2) * 2 + (y & 1) * 2 + (x & 1);
}

// Two rows of four pixels become two quads, and the other way round.
HWY_INLINE void exchange_halves(const void* first, const void* second, void* low, void* high) {
  const auto a = hn::LoadU(kPixelPairs, static_cast<const uint64_t*>(first));
  const auto b = hn::LoadU(kPixelPairs, static_cast<const uint64_t*>(second));
  hn::StoreU(hn::InterleaveLower(kPixelPairs, a, b), kPixelPairs, static_cast<uint64_t*>(low));
  hn::StoreU(hn::InterleaveUpper(kPixelPairs, a, b), kPixelPairs, static_cast<uint64_t*>(high));
}

// Between two rows of two texels of two words, and that quad in two planes.
template <bool kToRows>
HWY_INLINE void transpose_pairs(uint32_t* lower, uint32_t* upper, uint32_t* first,
                                uint32_t* second) {
  const auto a = hn::LoadU(kQuad, kToRows ? first : lower);
  const auto b = hn::LoadU(kQuad, kToRows ? second : upper);
  hn::StoreU(kToRows ? hn::InterleaveLower(kQuad, a, b) : hn::ConcatEven(kQuad, b, a), kQuad,
             kToRows ? lower : first);
  hn::StoreU(kToRows ? hn::InterleaveUpper(kQuad, a, b) : hn::ConcatOdd(kQuad, b, a), kQuad,
             kToRows ? upper : second);
}

struct Region {
  std::byte* first_texel;
  size_t row_bytes;
  size_t width, height;  // In whole blocks, as images are.
};

// A tile's rows are too short for the processor to see a pattern in them.
template <bool kStores>
HWY_INLINE void prefetch_rows(const Region& region, size_t y, size_t texel_bytes) {
  constexpr size_t kAhead = 12;
  for (size_t row = y == 0 ? 0 : y + kAhead; row < std::min(y + kAhead + 2, region.height); ++row) {
    for (size_t at = 0; at < region.width * texel_bytes; at += 64) {
      const std::byte* const line = region.first_texel + row * region.row_bytes + at;
      if (kStores) claim_line(line);
      if (!kStores) __builtin_prefetch(line);
    }
  }
}

template <bool kStores, size_t kBytes>
void move_texels(const Region region, uint32_t* planes) {
  if constexpr (kBytes == 4) {
    for (size_t y = 0; y < region.height; y += 2) {
      std::byte* lower = region.first_texel + y * region.row_bytes;
      uint32_t* quads = planes + index_in_plane(0, y);
      prefetch_rows<kStores>(region, y, kBytes);
      for (size_t x = 0; x < region.width; x += 4, lower += 16, quads += 16) {
        if (kStores) exchange_halves(quads, quads + 4, lower, lower + region.row_bytes);
        if (!kStores) exchange_halves(lower, lower + region.row_bytes, quads, quads + 4);
      }
    }
    return;
  }
  if constexpr (kBytes == 8) {
    for (size_t y = 0; y < region.height; y += 2) {
      prefetch_rows<kStores>(region, y, kBytes);
      for (size_t x = 0; x < region.width; x += 2) {
        auto* const lower =
            reinterpret_cast<uint32_t*>(region.first_texel + y * region.row_bytes + x * kBytes);
        uint32_t* const quad = planes + index_in_plane(x, y);
        transpose_pairs<kStores>(lower, lower + region.row_bytes / 4, quad, quad + kPlaneWords);
      }
    }
    return;
  }
  if constexpr (kBytes == 2) {
    constexpr hn::Rebind<uint16_t, decltype(kQuad)> kRow;
    for (size_t y = 0; y < region.height; y += 2) {
      for (size_t x = 0; x < region.width; x += 4) {
        uint32_t* const quads = planes + index_in_plane(x, y);
        uint32_t rows[2][4];
        if (kStores) exchange_halves(quads, quads + 4, rows[0], rows[1]);
        for (size_t i = 0; i < 2; ++i) {
          auto* const row =
              reinterpret_cast<uint16_t*>(region.first_texel + (y + i) * region.row_bytes) + x;
          if (kStores) hn::StoreU(hn::TruncateTo(kRow, hn::LoadU(kQuad, rows[i])), kRow, row);
          if (!kStores) hn::StoreU(hn::PromoteTo(kQuad, hn::LoadU(kRow, row)), kQuad, rows[i]);
        }
        if (!kStores) exchange_halves(rows[0], rows[1], quads, quads + 4);
      }
    }
    return;
  }
  constexpr size_t kWordBytes = std::min<size_t>(kBytes, 4);
  for (size_t y = 0; y < region.height; ++y) {
    for (size_t x = 0; x < region.width; ++x) {
      std::byte* const texel = region.first_texel + y * region.row_bytes + x * kBytes;
#pragma GCC unroll 4
      for (size_t w = 0; w < kBytes / kWordBytes; ++w) {
        uint32_t& word = planes[w * kPlaneWords + index_in_plane(x, y)];
        if (kStores) {
          std::memcpy(texel + 4 * w, &word, kWordBytes);
        } else {
          word = 0;
          std::memcpy(&word, texel + 4 * w, kWordBytes);
        }
      }
    }
  }
}

template <bool kStores>
void move_surfaces(const Tile& tile, uint32_t surfaces) {
  constexpr std::array kMovers{move_texels<kStores, 1>, move_texels<kStores, 2>,
                               move_texels<kStores, 4>, move_texels<kStores, 8>,
                               move_texels<kStores, 16>};
  const Target& target = *tile.target;
  const size_t width = (std::min(target.width - tile.x, kTileSize) + 3) & ~3;
  const size_t height = (std::min(target.height - tile.y, kTileSize) + 3) & ~3;
  for (; surfaces != 0; surfaces &= surfaces - 1) {
    const TargetImage& surface = target.surfaces[std::countr_zero(surfaces)];
    std::byte* const layer =
        surface.is_cube ? surface.data[tile.layer]
                        : surface.data[0] + surface.plane_bytes * tile.layer * target.samples;
    std::byte* const corner =
        layer + tile.y * surface.row_bytes + size_t{surface.texel_bytes} * tile.x;
    for (int sample = 0; sample < target.samples; ++sample) {
      kMovers[std::countr_zero(surface.texel_bytes)](
          {corner + sample * surface.plane_bytes, surface.row_bytes, width, height},
          tile.plane(surface.first_plane + sample * surface.words));
    }
  }
}

// `box` is within the tile, and measured from its corner.
void fill_plane(uint32_t* plane, const Box& box, uint32_t value, uint32_t bits) {
  const Ints kept = ints(static_cast<int32_t>(~bits));
  const Ints added = ints(static_cast<int32_t>(value & bits));
  if (box.min_x == 0 && box.min_y == 0 && box.max_x == kTileSize - 1 &&
      box.max_y == kTileSize - 1) {
    for (uint32_t i = 0; i < kTileSize * kTileSize; i += kLanes)
      store((load_ints(plane + i) & kept) | added, plane + i);
    return;
  }
  for (int y = box.min_y & ~3; y <= box.max_y; y += 4) {
    for (int x = box.min_x & ~3; x <= box.max_x; x += 4) {
      for (uint32_t i = 0; i < 16; i += kLanes) {
        const Ints xs = ints(x) + load_ints(kBlockX + i);
        const Ints ys = ints(y) + load_ints(kBlockY + i);
        const Ints beyond = (xs - ints(box.min_x)) | (ints(box.max_x) - xs) |
                            (ys - ints(box.min_y)) | (ints(box.max_y) - ys);
        uint32_t* const words = plane + index_in_plane(x, y) + i;
        store(select(beyond < ints(0), load_ints(words), (load_ints(words) & kept) | added), words);
      }
    }
  }
}

bool replaces_texel(const TargetImage& surface, const ClearCommand::Fill& fill) {
  const uint32_t unused = surface.texel_bytes < 4 ? ~0U << 8 * surface.texel_bytes : 0;
  return std::all_of(fill.bits.begin(), fill.bits.begin() + surface.words,
                     [&](uint32_t bits) { return (bits | unused) == ~0U; });
}

}  // namespace

void load_surfaces(Tile& tile, uint32_t surfaces) {
  move_surfaces<false>(tile, surfaces & ~tile.loaded);
  tile.loaded |= surfaces;
}

void store_surfaces(const Tile& tile) { move_surfaces<true>(tile, tile.changed); }

void clear_tile(Tile& tile, const ClearCommand& clear) {
  const Target& target = *tile.target;
  constexpr int16_t kLast = kTileSize - 1;
  constexpr Box kWhole{0, 0, kLast, kLast};
  for (uint32_t surfaces = clear.surfaces; surfaces != 0; surfaces &= surfaces - 1) {
    const int index = std::countr_zero(surfaces);
    const TargetImage& surface = target.surfaces[index];
    const ClearCommand::Fill& fill = clear.fills[index];
    // What lies beyond an image's edge is padding, which may be cleared too.
    const auto reach = [&](int last, int size) {
      return surface.fills_target && last == size - 1 ? 2 * kMaxImageSize : last;
    };
    const Box box = kWhole.cut(clear.box.min_x - tile.x, clear.box.min_y - tile.y,
                               reach(clear.box.max_x, target.width) - tile.x,
                               reach(clear.box.max_y, target.height) - tile.y);
    const bool is_whole =
        box.min_x == 0 && box.min_y == 0 && box.max_x == kLast && box.max_y == kLast;
    if (is_whole && replaces_texel(surface, fill)) tile.loaded |= 1U << index;
    load_surfaces(tile, 1U << index);
    for (uint32_t plane = 0; plane < surface.words * target.samples; ++plane) {
      const uint32_t word = plane % surface.words;
      // The upper bits of a widened texel must stay 0.
      const uint32_t bits =
          fill.bits[word] | (surface.texel_bytes < 4 ? ~0U << 8 * surface.texel_bytes : 0);
      fill_plane(tile.plane(surface.first_plane + plane), box, fill.value[word], bits);
    }
  }
  tile.changed |= clear.surfaces;
}

void gather_quads(const Tile& tile, const uint32_t* plane, Column& out) {
  const uint32_t* const quads = tile.quads;
  for (size_t first = 0, count = tile.quad_count; first < count; first += 4) {
#pragma GCC unroll 4
    for (size_t i = first; i < first + 4; ++i) {
      hn::Store(hn::Load(kQuad, plane + size_t{quad_index(quads[i])} * 4), kQuad, out.at + 4 * i);
    }
  }
}

void scatter_quads(const Tile& tile, uint32_t* plane, const Column& values, const Column& bits) {
  const uint32_t* const quads = tile.quads;
  for (size_t first = 0, count = tile.quad_count; first < count; first += 4) {
    for (size_t i = first; i < first + 4; ++i) {
      uint32_t* const quad = plane + size_t{quad_index(quads[i])} * 4;
      const auto written = hn::Load(kQuad, bits.at + 4 * i);
      hn::Store(hn::AndNot(written, hn::Load(kQuad, quad)) |
                    (written & hn::Load(kQuad, values.at + 4 * i)),
                kQuad, quad);
    }
  }
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
