#include "inspector/report/overlay_image.h"

#include <imgui.h>

#include <cmath>

#include "inspector/report/fonts.h"

namespace glreel::report {
namespace {

constexpr float kLabelHeight = 20;
constexpr float kLabelPadding = 5;
constexpr double kLineWidth = 2;
constexpr Color kBlack;

void blend(image::Image& picture, int x, int y, Color color, double opacity) {
  if (x < 0 || y < 0 || x >= picture.width || y >= picture.height) return;
  std::uint8_t* pixel = &picture.rgb[3 * (static_cast<std::size_t>(y) * picture.width + x)];
  for (const std::uint8_t channel : {color.red, color.green, color.blue}) {
    *pixel = static_cast<std::uint8_t>(std::lround(*pixel + (channel - *pixel) * opacity));
    ++pixel;
  }
}

void fill(image::Image& picture, const Box& box, Color color, bool dashed = false) {
  constexpr int kDash = 6;
  const Box part = box.intersect({0, 0, 1.0 * picture.width, 1.0 * picture.height});
  for (int y = static_cast<int>(part.y); y < part.y + part.height; ++y) {
    for (int x = static_cast<int>(part.x); x < part.right(); ++x) {
      const bool is_gap = dashed && (box.width > box.height ? x : y) / kDash % 2 == 1;
      blend(picture, x, y, is_gap ? kBlack : color, 1);
    }
  }
}

void stroke(image::Image& picture, const Box& box, double line, Color color, bool dashed) {
  fill(picture, {box.x, box.y, box.width, line}, color, dashed);
  fill(picture, {box.x, box.y + box.height - line, box.width, line}, color, dashed);
  fill(picture, {box.x, box.y, line, box.height}, color, dashed);
  fill(picture, {box.right() - line, box.y, line, box.height}, color, dashed);
}

}  // namespace

OverlayPainter::OverlayPainter()
    : atlas_(std::make_unique<ImFontAtlas>()),
      font_(add_font(*atlas_, Typeface::kBold, kLabelHeight - 2)) {
  atlas_->GetTexDataAsAlpha8(&coverage_, &atlas_width_, &atlas_height_);
}

OverlayPainter::~OverlayPainter() = default;

image::Image OverlayPainter::paint(image::Image picture, const analysis::Frame& frame,
                                   std::uint32_t target) const {
  const analysis::Target& size = frame.targets[target];
  if (picture.empty()) {
    picture = {size.width, size.height};
    picture.rgb.resize(std::size_t{3} * size.width * size.height);
  }
  const auto width_of = [&](const std::string& text) {
    return font_->CalcTextSizeA(font_->FontSize, FLT_MAX, 0, text.c_str()).x + 2 * kLabelPadding;
  };
  const Box whole{0, 0, 1.0 * picture.width, 1.0 * picture.height};
  const Overlay overlay = lay_out_overlay(frame, target, {.target_height = picture.height},
                                          {whole, kLineWidth, kLabelHeight, width_of});
  // A dark line inside each keeps it visible on a picture of its own colour.
  for (const Outline& each : overlay.outlines) {
    if (each.viewport >= 0) stroke(picture, each.box, kLineWidth + 1, kBlack, false);
  }
  for (const Outline& each : overlay.outlines) {
    stroke(picture, each.box, each.viewport >= 0 ? kLineWidth : 1, each.color, each.viewport < 0);
  }
  for (const Label& label : overlay.labels) {
    fill(picture, label.box, label.color);
    write(picture, label);
  }
  return picture;
}

// The atlas is wider than the text is drawn, so each pixel averages a few places along its row.
void OverlayPainter::write(image::Image& picture, const Label& label) const {
  constexpr int kSamples = 4;
  double pen = label.box.x + kLabelPadding;
  const double top = label.box.y + std::floor((label.box.height - font_->FontSize) / 2);
  for (const char letter : label.text) {
    const ImFontGlyph& glyph = *font_->FindGlyph(static_cast<unsigned char>(letter));
    const int rows = static_cast<int>(std::lround((glyph.V1 - glyph.V0) * atlas_height_));
    for (int row = 0; row < rows; ++row) {
      const long atlas_row = std::lround(glyph.V0 * atlas_height_) + row;
      for (int x = static_cast<int>(pen + glyph.X0); x < pen + glyph.X1; ++x) {
        double sum = 0;
        for (int sample = 0; sample < kSamples; ++sample) {
          const double along =
              (x + (sample + 0.5) / kSamples - pen - glyph.X0) / (glyph.X1 - glyph.X0);
          if (!(along >= 0 && along < 1)) continue;
          const auto column =
              static_cast<long>((glyph.U0 + along * (glyph.U1 - glyph.U0)) * atlas_width_);
          sum += coverage_[atlas_row * atlas_width_ + column];
        }
        const int y = static_cast<int>(std::lround(top + glyph.Y0)) + row;
        blend(picture, x, y, kBlack, sum / (255 * kSamples));
      }
    }
    pen += glyph.AdvanceX;
  }
}

}  // namespace glreel::report
