#pragma once

#include <string>

#include <span>
#include "replayer/image/image.h"

namespace glreel::image {

// The bytes of a PNG file. The image must not be empty.
std::string encode_png(const Image& image);
// The same of 8-bit RGBA, top row first.
std::string encode_rgba_png(std::span<const std::uint8_t> rgba, int width, int height);
// Whole or not at all.
void write_png(const std::string& path, const Image& image);
// Any kind of PNG, without its alpha. Throws Error if it is missing or damaged.
Image read_png(const std::string& path);

// "DIR/frame-000007.png"
std::string frame_path(const std::string& folder, std::uint64_t frame);

}  // namespace glreel::image
