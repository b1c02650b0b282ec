#pragma once

// An island with a race track. Y is up, and everything is a function of the frame number.

#include <GL/gl.h>

#include <array>

namespace sample {

struct Vec {
  float x = 0, y = 0, z = 0;

  Vec operator+(Vec other) const { return {x + other.x, y + other.y, z + other.z}; }
  Vec operator-(Vec other) const { return {x - other.x, y - other.y, z - other.z}; }
  Vec operator*(float factor) const { return {x * factor, y * factor, z * factor}; }
};

Vec cross(Vec a, Vec b);
Vec normalized(Vec vector);

inline constexpr int kPlayers = 2;
inline constexpr float kIslandRadius = 62;
inline constexpr Vec kHaze{0.99F, 0.80F, 0.66F};
inline constexpr Vec kSea{0.16F, 0.52F, 0.66F};
inline constexpr std::array<Vec, kPlayers> kPlayerColors{
    {{0.95F, 0.27F, 0.22F}, {0.20F, 0.50F, 0.98F}}};

struct Car {
  Vec position;
  Vec heading;
  float lap = 0;  // How much of the track is behind it, from 0 to 1.
};
Car car_of(int player, int frame);

// Each makes a display list. The car has no colour of its own, and points along +Z.
GLuint compile_island();
GLuint compile_car();

}  // namespace sample
