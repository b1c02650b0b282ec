#pragma once

// What a replay has to say for itself, beyond its pictures.

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <unordered_set>
#include <vector>

#include "format/summary.h"

namespace glreel::player {

// A feature, with its first use.
struct Unsupported {
  std::string feature;
  std::uint64_t frame = 0;
  std::uint64_t call = 0;
};

// The calls that got one GL error for one cause, with the first of them.
struct RejectedCalls {
  const format::Function* function = nullptr;
  std::uint32_t error = 0;
  std::uint64_t frame = 0;
  std::uint64_t call = 0;
  std::uint64_t count = 0;
};

enum class CallOutcome { kDone, kRejected, kSkipped };

// Features by name, each once.
class FeatureList {
 public:
  // False if it was not added: it is listed already, or the list is full.
  bool add(std::string feature, const format::Position& at);
  void remove(const std::string& feature);
  const std::vector<Unsupported>& items() const { return items_; }

 private:
  std::vector<Unsupported> items_;
  std::unordered_set<std::string> names_;
};

class Remarks {
 public:
  FeatureList unsupported;  // Skipped, so the picture may be wrong.
  FeatureList adapted;      // Done in another way.

  void add_error(const format::Call& call, std::uint32_t error, const format::Position& at);
  const std::vector<RejectedCalls>& errors() const { return errors_; }

 private:
  using Cause = std::tuple<format::FunctionId, std::uint32_t, std::vector<std::uint64_t>>;

  std::vector<RejectedCalls> errors_;
  std::map<Cause, std::size_t> causes_;
};

}  // namespace glreel::player
