#include "replayer/player/remarks.h"

#include "format/gl_api.h"

namespace glreel::player {
namespace {

constexpr std::size_t kMaxRemarks = 1000;

}  // namespace

bool FeatureList::add(std::string feature, const format::Position& at) {
  if (items_.size() == kMaxRemarks) feature = "further features, too many to list";
  if (items_.size() > kMaxRemarks || !names_.insert(feature).second) return false;
  items_.push_back({std::move(feature), at.frame, at.call});
  return true;
}

void FeatureList::remove(const std::string& feature) {
  names_.erase(feature);
  std::erase_if(items_, [&](const Unsupported& each) { return each.feature == feature; });
}

// Each bad enum is a cause of its own, until there are too many.
void Remarks::add_error(const format::Call& call, std::uint32_t error, const format::Position& at) {
  std::vector<std::uint64_t> enums;
  if (error == GL_INVALID_ENUM) {
    for (std::size_t i = 0; i < call.args.size(); ++i) {
      const format::Parameter& parameter = call.function->parameters()[i];
      if (parameter.type == format::Type::kEnum && !parameter.is_pointer()) {
        enums.push_back(call.args[i].bits);
      }
    }
  }
  Cause cause{call.function->id, error, std::move(enums)};
  if (causes_.size() >= kMaxRemarks && !causes_.contains(cause)) std::get<2>(cause).clear();
  const auto [place, is_new] = causes_.try_emplace(std::move(cause), errors_.size());
  if (is_new) errors_.push_back({call.function, error, at.frame, at.call});
  ++errors_[place->second].count;
}

}  // namespace glreel::player
