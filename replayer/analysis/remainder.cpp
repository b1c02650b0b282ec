#include "replayer/analysis/remainder.h"

namespace glreel::analysis {
namespace {

// Past this many, the smallest are forgotten. That can only hide a gap, never invent one.
constexpr std::size_t kMaxPieces = 256;

bool is_sliver(const Rect& rect) { return rect.width <= 1 || rect.height <= 1; }

}  // namespace

Remainder::Remainder(const Rect& whole) {
  if (!is_sliver(whole)) pieces_.push_back(whole);
}

void Remainder::remove(const Rect& taken) {
  if (!overlaps(taken)) return;
  std::vector<Rect> left;
  for (const Rect& piece : pieces_) {
    const Rect hole = piece.intersect(taken);
    if (hole.empty()) {
      left.push_back(piece);
      continue;
    }
    const Rect below{piece.x, piece.y, piece.width, hole.y - piece.y};
    const Rect above{piece.x, hole.top(), piece.width, piece.top() - hole.top()};
    const Rect before{piece.x, hole.y, hole.x - piece.x, hole.height};
    const Rect after{hole.right(), hole.y, piece.right() - hole.right(), hole.height};
    for (const Rect& part : {below, above, before, after}) {
      if (!is_sliver(part)) left.push_back(part);
    }
  }
  if (left.size() > kMaxPieces) {
    std::ranges::sort(left, std::greater(), &Rect::area);
    left.resize(kMaxPieces / 2);
  }
  pieces_ = std::move(left);
}

bool Remainder::overlaps(const Rect& rect) const {
  return std::ranges::any_of(pieces_, [&](const Rect& piece) { return piece.overlaps(rect); });
}

double Remainder::area() const {
  double sum = 0;
  for (const Rect& piece : pieces_) sum += piece.area();
  return sum;
}

Rect Remainder::largest_piece() const {
  return empty() ? Rect{} : *std::ranges::max_element(pieces_, {}, &Rect::area);
}

}  // namespace glreel::analysis
