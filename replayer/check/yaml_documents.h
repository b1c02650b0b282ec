#pragma once

#include <yaml-cpp/yaml.h>

#include <string>
#include <vector>

namespace glreel::check {

// YAML::LoadAll, but a stray comma is a YAML::Exception. yaml-cpp 0.7 finds an endless row of empty
// documents there.
std::vector<YAML::Node> load_documents(const std::string& text);

}  // namespace glreel::check
