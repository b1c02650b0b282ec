#pragma once

// The difference between the driver that recorded a context and the back end that replays it.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "format/call.h"
#include "format/driver_features.h"
#include "format/function_table.h"

namespace glreel::player {

// All but the functions that learn of the recorded driver need the context to be current.
class DriverGap {
 public:
  void learn(const format::DriverInfo& driver);
  // From a glGet* of the program's. Older traces and imported ones have no other word of limits.
  void learn_limit(const format::Call& query);

  // Asks the back end about itself. The context must be new.
  void meet(const format::FunctionTable& gl, format::Api api, bool is_driver);
  bool has_met() const { return gl_ != nullptr; }

  bool is_same_driver() const { return recorded_name_ == own_name_; }
  const format::DriverFeatures& recorded() const { return recorded_; }
  const format::DriverFeatures& own() const { return own_; }

  std::optional<std::int64_t> recorded_limit(GLenum name) const;
  // 0 if the back end does not know it.
  std::int64_t own_limit(GLenum name);
  // The back end's and the recorded driver's. Both are 0 if either is not known.
  std::pair<std::int64_t, std::int64_t> texture_units();

  // The function to call for that one: itself or an alias. kUnknownFunction if there is none.
  format::FunctionId entry_for(const format::Function& function) {
    if (!is_driver_) return function.id;
    format::FunctionId& entry = entries_[function.id];
    return entry != kNotLookedUp ? entry : entry = look_up(function);
  }

  // For a call that the back end has rejected: why the recorded driver is likely to have taken it,
  // as in "with GL_RGBA16". Empty if it looks like a mistake of the program's.
  std::string explain(const format::Call& call, GLenum error);

 private:
  static constexpr format::FunctionId kNotLookedUp = format::kUnknownFunction - 1;

  format::FunctionId look_up(const format::Function& function) const;
  bool api_has(const format::Origin& origin) const;
  std::string explain_by_limit(const format::Call& call);
  std::string explain_by_enum(const format::Call& call, GLenum error) const;

  std::string recorded_name_;
  format::DriverFeatures recorded_;
  std::map<GLenum, std::int64_t> recorded_limits_;

  const format::FunctionTable* gl_ = nullptr;
  format::Api api_ = format::Api::kGl;
  bool is_driver_ = false;
  std::string own_name_;
  format::DriverFeatures own_;
  std::map<GLenum, std::int64_t> own_limits_;
  std::vector<format::FunctionId> entries_;
};

}  // namespace glreel::player
