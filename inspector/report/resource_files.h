#pragma once

// Images and meshes in formats that other programs open.

#include <string>
#include <vector>
#include "replayer/session/answers.h"

namespace glreel::report {

struct ResourceFile {
  std::string suffix;  // ".png", ".alpha.pfm"
  std::string bytes;
};

// One layer of an image, the right way up for a window. It always gives a PNG. Where 8 bits lose
// values it adds a PFM, and a second for alpha unless that is all 1. Where floats lose values too,
// it adds GL's own bytes.
std::vector<ResourceFile> image_files(const state::Pixels& pixels, int layer);

// Wavefront's OBJ.
std::string obj_text(const session::Mesh& mesh);

}  // namespace glreel::report
