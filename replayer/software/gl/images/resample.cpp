#include "replayer/software/gl/images/resample.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "replayer/software/gl/images/bands.h"

namespace glreel::software::gl {
namespace {

// The two pixels that a position lies between, and the share of the second.
struct Tap {
  int first;
  int second;
  double share = 0;
  uint32_t share_of_256 = 0;
};

Tap tap_at(double position, int size, raster::Filter filter) {
  const auto inside = [&](double at) { return static_cast<int>(std::clamp(at, 0.0, size - 1.0)); };
  if (filter == raster::Filter::kNearest) return {inside(position), inside(position)};
  const double below = std::floor(position - 0.5);
  const double share = position - 0.5 - below;
  return {inside(below), inside(below + 1), share, static_cast<uint32_t>(std::lround(share * 256))};
}

std::vector<Tap> taps_along(AxisMap map, int count, int size, raster::Filter filter) {
  std::vector<Tap> taps(count);
  for (int i = 0; i < count; ++i) taps[i] = tap_at(map(i), size, filter);
  return taps;
}

// A share of 0 must not let an infinite neighbour through.
Pixel mix_pixels(const Pixel& a, const Pixel& b, double share) {
  if (share == 0) return a;
  Pixel mix;
  for (int c = 0; c < 4; ++c) mix[c] = a[c] * (1 - share) + b[c] * share;
  return mix;
}

// Mixes four bytes at once, two in each multiplication, and rounds halves up.
uint32_t mix_words(uint32_t a, uint32_t b, uint32_t share_of_256) {
  constexpr uint32_t kLanes = 0x00ff00ff;
  const auto lanes = [&](uint32_t x, uint32_t y) {
    return ((x & kLanes) * (256 - share_of_256) + (y & kLanes) * share_of_256 + 0x00800080) >> 8;
  };
  return (lanes(a, b) & kLanes) | (lanes(a >> 8, b >> 8) & kLanes) << 8;
}

// mix_words with a share of one half: a + b is 2 * (a | b) - (a ^ b).
uint32_t mean_of_words(uint32_t a, uint32_t b) { return (a | b) - ((a ^ b) >> 1 & 0x7f7f7f7f); }

uint32_t word_at(const std::byte* row, int x) {
  uint32_t word = 0;
  std::memcpy(&word, row + 4 * x, 4);
  return word;
}

bool is_plain_words(const PixelLayout& layout) {
  return layout.bytes == 4 && layout.is_plain_bytes();
}

// Filters one row of one layer at a time into pixels.
class RowFilter {
 public:
  RowFilter(const ConstPixelBox& from, std::vector<Tap> columns)
      : from_(from), columns_(std::move(columns)), lower_(from.size.width), upper_(lower_) {}

  void run(const Tap& row, int z, std::vector<Pixel>& out) {
    from_.layout.decode(from_.at(0, row.first, z), lower_);
    if (row.share != 0) from_.layout.decode(from_.at(0, row.second, z), upper_);
    for (size_t x = 0; x < columns_.size(); ++x) {
      const auto [first, second, share, rounded] = columns_[x];
      out[x] = mix_pixels(mix_pixels(lower_[first], lower_[second], share),
                          mix_pixels(upper_[first], upper_[second], share), row.share);
    }
  }

 private:
  const ConstPixelBox& from_;
  std::vector<Tap> columns_;
  std::vector<Pixel> lower_;
  std::vector<Pixel> upper_;
};

// Makes a row in the source's own layout, with no decoding: for nearest filtering or plain words.
void filter_raw_row(const ConstPixelBox& from, const std::vector<Tap>& columns, const Tap& row,
                    raster::Filter filter, std::byte* out) {
  const std::byte* lower = from.at(0, row.first);
  const std::byte* upper = from.at(0, row.second);
  const int bytes = from.layout.bytes;
  for (const Tap& column : columns) {
    if (bytes != 4) {
      std::memcpy(out, lower + column.first * bytes, bytes);
    } else if (filter == raster::Filter::kNearest) {
      std::memcpy(out, lower + column.first * 4, 4);
    } else {
      const auto across = [&](const std::byte* line) {
        return mix_words(word_at(line, column.first), word_at(line, column.second),
                         column.share_of_256);
      };
      const uint32_t word = mix_words(across(lower), across(upper), row.share_of_256);
      std::memcpy(out, &word, 4);
    }
    out += bytes;
  }
}

void halve_words(const ConstPixelBox& from, const PixelBox& to) {
  const int width = to.size.width;
  for (int y = 0; y < to.size.height; ++y) {
    const std::byte* lower = from.at(0, 2 * y);
    const std::byte* upper = from.at(0, 2 * y + 1);
    std::byte* out = to.at(0, y);
    for (int x = 0; x < width; ++x) {
      const uint32_t word =
          mean_of_words(mean_of_words(word_at(lower, 2 * x), word_at(lower, 2 * x + 1)),
                        mean_of_words(word_at(upper, 2 * x), word_at(upper, 2 * x + 1)));
      std::memcpy(out + 4 * x, &word, 4);
    }
  }
}

AxisMap reducing_map(int from, int to) {
  const double step = static_cast<double>(from) / to;
  return {step / 2, step};
}

void reduce_volume(const ConstPixelBox& from, const PixelBox& to, AxisMap x, AxisMap y) {
  constexpr raster::Filter kLinear = raster::Filter::kLinear;
  const AxisMap z = reducing_map(from.size.depth, to.size.depth);
  RowFilter rows(from, taps_along(x, to.size.width, from.size.width, kLinear));
  std::vector<Pixel> front(to.size.width);
  std::vector<Pixel> back(to.size.width);
  for (int k = 0; k < to.size.depth; ++k) {
    const Tap slice = tap_at(z(k), from.size.depth, kLinear);
    for (int j = 0; j < to.size.height; ++j) {
      const Tap row = tap_at(y(j), from.size.height, kLinear);
      rows.run(row, slice.first, front);
      rows.run(row, slice.second, back);
      for (size_t i = 0; i < front.size(); ++i)
        front[i] = mix_pixels(front[i], back[i], slice.share);
      to.layout.encode(front, to.at(0, j, k));
    }
  }
}

// The pixels of `from` that a resampling takes as they are, if it neither scales nor leaves them.
std::optional<ConstPixelBox> unscaled_source(const ConstPixelBox& from, Extent size, AxisMap x,
                                             AxisMap y) {
  const auto whole = [](double position) { return position - std::floor(position) == 0.5; };
  if (x.step != 1 || std::abs(y.step) != 1 || !whole(x.first) || !whole(y.first)) return {};
  const auto within = [](double at, int size) { return at > 0 && at < size; };
  if (!within(x(0), from.size.width) || !within(x(size.width - 1), from.size.width) ||
      !within(y(0), from.size.height) || !within(y(size.height - 1), from.size.height)) {
    return {};
  }
  ConstPixelBox rows = from.part({static_cast<int>(x(0)), static_cast<int>(y(0))}, size);
  if (y.step < 0) rows.row_stride = -rows.row_stride;
  return rows;
}

void scale_rows(const ConstPixelBox& from, const PixelBox& to, const std::vector<Tap>& columns,
                AxisMap y, raster::Filter filter) {
  if (filter == raster::Filter::kNearest || is_plain_words(from.layout)) {
    const PixelScratch row(from.layout, {to.size.width});
    for (int j = 0; j < to.size.height; ++j) {
      filter_raw_row(from, columns, tap_at(y(j), from.size.height, filter), filter, row.box().data);
      convert_pixels(row.box().constant(), to.part({0, j}, {to.size.width}));
    }
    return;
  }
  RowFilter rows(from, columns);
  std::vector<Pixel> row(to.size.width);
  for (int j = 0; j < to.size.height; ++j) {
    rows.run(tap_at(y(j), from.size.height, filter), 0, row);
    to.layout.encode(row, to.at(0, j));
  }
}

}  // namespace

void resample(raster::Device& device, const ConstPixelBox& from, const PixelBox& to, AxisMap x,
              AxisMap y, raster::Filter filter) {
  if (const auto rows = unscaled_source(from, to.size, x, y)) {
    return convert_pixels(device, *rows, to);
  }
  const std::vector<Tap> columns = taps_along(x, to.size.width, from.size.width, filter);
  for_each_band(device, to.size, [&](Band band) {
    scale_rows(from, band.of(to), columns, {y.first, y.step, y.skipped + band.first_row}, filter);
  });
}

void reduce(raster::Device& device, const ConstPixelBox& from, const PixelBox& to) {
  const AxisMap x = reducing_map(from.size.width, to.size.width);
  const AxisMap y = reducing_map(from.size.height, to.size.height);
  if (from.size.depth != to.size.depth) return reduce_volume(from, to, x, y);
  for (int z = 0; z < to.size.depth; ++z) {
    const ConstPixelBox source = from.part({0, 0, z}, {from.size.width, from.size.height});
    const PixelBox target = to.part({0, 0, z}, {to.size.width, to.size.height});
    if (x.step == 2 && y.step == 2 && is_plain_words(from.layout)) {
      for_each_band(device, target.size, [&](Band band) {
        halve_words(Band{2 * band.first_row, 2 * band.rows}.of(source), band.of(target));
      });
    } else {
      resample(device, source, target, x, y, raster::Filter::kLinear);
    }
  }
}

}  // namespace glreel::software::gl
