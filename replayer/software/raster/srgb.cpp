#include "replayer/software/raster/srgb.h"

namespace glreel::software::raster {
namespace {

// x^2.4 is x^2 times the fifth root of x^2. Newton's method finds that root without the C library,
// whose pow may differ between machines.
double decode_curve(double encoded) {
  if (encoded <= 0.04045) return encoded / 12.92;
  const double x = (encoded + 0.055) / 1.055;
  double root = 1;
  for (int i = 0; i < 16; ++i) root = (4 * root + x * x / (root * root * root * root)) / 5;
  return x * x * root;
}

SrgbTables make_srgb_tables() {
  SrgbTables tables{};
  int step = 0;
  for (int level = 0; level < 256; ++level) {
    tables.decode[level] = static_cast<float>(decode_curve(level / 255.0));
    const double end = decode_curve((level + 0.5) / 255) * SrgbTables::kSteps;
    for (; step < end && step <= SrgbTables::kSteps; ++step) tables.encode[step] = level;
  }
  return tables;
}

}  // namespace

const SrgbTables& srgb_tables() {
  static const SrgbTables tables = make_srgb_tables();
  return tables;
}

}  // namespace glreel::software::raster
