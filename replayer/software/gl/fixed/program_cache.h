#pragma once

#include <cstring>
#include <map>
#include <memory>
#include <type_traits>

#include "replayer/software/shader/executable.h"

namespace glreel::software::gl {

// Compiled programs, by the state that they were generated from.
template <typename Key, shader::Program (*kGenerate)(const Key&)>
class ProgramCache {
 public:
  const std::shared_ptr<const shader::Executable>& get(const Key& key) {
    if (last_ != nullptr && compare(key, last_->first) == 0) return last_->second;
    auto found = programs_.find(key);
    if (found == programs_.end()) {
      last_ = nullptr;
      if (programs_.size() == kCapacity) programs_.clear();
      found = programs_.emplace(key, shader::compile(kGenerate(key))).first;
    }
    last_ = &*found;
    return last_->second;
  }

 private:
  static_assert(std::has_unique_object_representations_v<Key>, "Keys are compared as bytes.");
  static constexpr size_t kCapacity = 4096;

  static int compare(const Key& a, const Key& b) { return std::memcmp(&a, &b, sizeof(Key)); }
  struct Less {
    bool operator()(const Key& a, const Key& b) const { return compare(a, b) < 0; }
  };
  using Programs = std::map<Key, std::shared_ptr<const shader::Executable>, Less>;

  Programs programs_;
  const typename Programs::value_type* last_ = nullptr;
};

}  // namespace glreel::software::gl
