#include "tests/apps/sample/world.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace sample {
namespace {

constexpr float kTurn = 2 * std::numbers::pi_v<float>;
constexpr float kRoadHeight = 1.5F;
constexpr float kRoadHalfWidth = 3;

float track_radius(float angle) { return 36 + 6 * std::sin(3 * angle) + 3 * std::cos(2 * angle); }

// `side` is the distance from the middle of the road, outwards.
Vec track_point(float angle, float side, float lift = 0) {
  const float radius = track_radius(angle) + side;
  return {radius * std::cos(angle), kRoadHeight + lift, radius * std::sin(angle)};
}

float off_track(float x, float z) { return std::hypot(x, z) - track_radius(std::atan2(z, x)); }

// Mountains inside the track, low hills and then the beach outside it, and flat ground under it.
Vec ground_at(float x, float z) {
  const float radius = std::hypot(x, z);
  const float bumps =
      std::sin(0.31F * x + 1) * std::cos(0.27F * z) + 0.5F * std::sin(0.7F * x + 0.9F * z);
  const float peak = 19 * std::exp(-radius * radius / 330) * (1 + 0.25F * bumps);
  const float shore = std::max(radius - kIslandRadius + 11, 0.0F) * 0.45F;
  const float wildness = std::clamp((std::abs(off_track(x, z)) - 7) / 6, 0.0F, 1.0F);
  return {x, kRoadHeight - 0.15F + wildness * (peak + bumps + 0.8F - shore), z};
}

Vec ground_color(float height) {
  if (height < 0.6F) return {0.93F, 0.83F, 0.58F};
  if (height < 7) return {0.40F - 0.02F * height, 0.69F - 0.02F * height, 0.30F};
  return height < 14 ? Vec{0.55F, 0.50F, 0.50F} : Vec{1, 1, 1};
}

void set_color(Vec color) { glColor3f(color.x, color.y, color.z); }

// Anticlockwise, with one normal: the facets are meant to show.
void triangle(Vec a, Vec b, Vec c) {
  const Vec normal = normalized(cross(b - a, c - a));
  glNormal3f(normal.x, normal.y, normal.z);
  for (const Vec& corner : {a, b, c}) glVertex3f(corner.x, corner.y, corner.z);
}

void quad(Vec a, Vec b, Vec c, Vec d) {
  triangle(a, b, c);
  triangle(a, c, d);
}

// A box on `base`, whose top is smaller by `taper`.
void block(Vec base, Vec size, float taper = 1) {
  std::array<Vec, 4> low;
  std::array<Vec, 4> high;
  for (int i = 0; i < 4; ++i) {
    const Vec out{i < 2 ? -size.x / 2 : size.x / 2, 0, i == 1 || i == 2 ? size.z / 2 : -size.z / 2};
    low[i] = base + out;
    high[i] = base + out * taper + Vec{0, size.y, 0};
  }
  for (int i = 0; i < 4; ++i) quad(low[i], low[(i + 1) % 4], high[(i + 1) % 4], high[i]);
  quad(high[0], high[1], high[2], high[3]);
}

void cone(Vec base, float radius, float height) {
  constexpr int kSides = 6;
  const auto rim = [&](int i) {
    return base + Vec{std::sin(kTurn * i / kSides), 0, std::cos(kTurn * i / kSides)} * radius;
  };
  for (int i = 0; i < kSides; ++i) triangle(rim(i), rim(i + 1), base + Vec{0, height, 0});
}

void add_terrain() {
  constexpr int kCells = 22;
  constexpr float kCell = 3;
  for (int row = -kCells; row < kCells; ++row) {
    for (int column = -kCells; column < kCells; ++column) {
      const auto corner = [&](int right, int down) {
        return ground_at(kCell * (column + right), kCell * (row + down));
      };
      for (const auto& [a, b, c] : {std::array{corner(0, 0), corner(0, 1), corner(1, 1)},
                                    std::array{corner(0, 0), corner(1, 1), corner(1, 0)}}) {
        if (std::max({a.y, b.y, c.y}) < 0) continue;
        set_color(ground_color((a.y + b.y + c.y) / 3));
        triangle(a, b, c);
      }
    }
  }
  set_color(kSea);
  constexpr float kSeaTile = 40;  // Fog may be worked out only at vertices.
  for (int row = -8; row < 8; ++row) {
    for (int column = -8; column < 8; ++column) {
      const Vec at{kSeaTile * column, 0, kSeaTile * row};
      quad(at, at + Vec{0, 0, kSeaTile}, at + Vec{kSeaTile, 0, kSeaTile}, at + Vec{kSeaTile, 0, 0});
    }
  }
}

void add_road() {
  constexpr int kPieces = 160;
  for (int i = 0; i < kPieces; ++i) {
    const float from = kTurn * i / kPieces;
    const float to = kTurn * (i + 1) / kPieces;
    const auto strip = [&](float inner, float outer, Vec color) {
      set_color(color);
      quad(track_point(from, inner), track_point(to, inner), track_point(to, outer),
           track_point(from, outer));
    };
    const Vec asphalt{0.27F, 0.28F, 0.33F};
    const Vec white{0.97F, 0.96F, 0.92F};
    const Vec kerb = i % 2 == 0 ? white : Vec{0.88F, 0.25F, 0.22F};
    strip(-kRoadHalfWidth - 0.6F, -kRoadHalfWidth, kerb);
    strip(-kRoadHalfWidth, -0.1F, asphalt);
    strip(-0.1F, 0.1F, i % 3 == 0 ? white : asphalt);
    strip(0.1F, kRoadHalfWidth, asphalt);
    strip(kRoadHalfWidth, kRoadHalfWidth + 0.6F, kerb);
  }
}

void add_trees() {
  std::minstd_rand random(7);  // Its sequence is the same everywhere.
  const auto fraction = [&] { return static_cast<float>(random() % 1000) / 1000; };
  for (int i = 0; i < 520; ++i) {
    const float x = kIslandRadius * (2 * fraction() - 1);
    const float z = kIslandRadius * (2 * fraction() - 1);
    const float size = 0.8F + 0.7F * fraction();
    const Vec foot = ground_at(x, z);
    if (foot.y < 1 || foot.y > 7 || std::abs(off_track(x, z)) < 6.5F) continue;
    set_color({0.45F, 0.30F, 0.20F});
    block(foot - Vec{0, 0.5F, 0}, Vec{0.35F, 1.5F, 0.35F} * size);
    set_color(i % 6 == 0 ? Vec{0.93F, 0.58F, 0.20F} : Vec{0.12F, 0.36F + 0.12F * size, 0.28F});
    cone(foot + Vec{0, 0.6F * size, 0}, 1.3F * size, 2.2F * size);
    cone(foot + Vec{0, 1.8F * size, 0}, 0.95F * size, 1.9F * size);
  }
}

template <typename Build>
GLuint compile_triangles(Build build) {
  const GLuint list = glGenLists(1);
  glNewList(list, GL_COMPILE);
  glBegin(GL_TRIANGLES);
  build();
  glEnd();
  glEndList();
  return list;
}

}  // namespace

Vec cross(Vec a, Vec b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

Vec normalized(Vec vector) { return vector * (1 / std::hypot(vector.x, vector.y, vector.z)); }

Car car_of(int player, int frame) {
  const float time = static_cast<float>(frame);
  const float duel = 0.11F * std::cos(time / 170);
  const float angle = 0.9F + time / 190 + (player == 0 ? -duel : duel);
  const float side = player == 0 ? -1.4F : 1.4F;
  const Vec position = track_point(angle, side);
  return {position, normalized(track_point(angle + 0.01F, side) - position),
          std::fmod(angle / kTurn, 1.0F)};
}

GLuint compile_island() {
  return compile_triangles([] {
    add_terrain();
    add_road();
    add_trees();
  });
}

GLuint compile_car() {
  return compile_triangles([] {
    block({0, 0.22F, 0}, {1.3F, 0.42F, 2.7F}, 0.9F);
    block({0, 0.92F, -1.2F}, {1.5F, 0.07F, 0.4F});
    block({0, 1.02F, -0.1F}, {0.76F, 0.04F, 0.95F});
    set_color({0.10F, 0.13F, 0.20F});
    block({0, 0.64F, -0.1F}, {1.05F, 0.38F, 1.35F}, 0.7F);
    for (const float x : {-0.68F, 0.68F}) {
      block({x * 0.6F, 0.6F, -1.2F}, {0.07F, 0.32F, 0.2F});
      for (const float z : {-0.85F, 0.85F}) block({x, 0, z}, {0.32F, 0.52F, 0.56F});
    }
    set_color({1, 0.9F, 0.5F});
    for (const float x : {-0.38F, 0.38F}) block({x, 0.38F, -1.32F}, {0.3F, 0.12F, 0.06F});
  });
}

}  // namespace sample
