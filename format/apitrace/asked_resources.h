#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>

#include "format/apitrace/raw_call.h"
#include "format/records.h"

namespace glreel::format::apitrace {

// apitrace keeps no list of a program's locations and indices, only the program's own questions.
// This gathers their answers: from a name to a number, or from an index to each of the two.
class AskedResources {
 public:
  // Takes each query. Gives what it has made known, once: some programs ask in every frame.
  std::optional<ProgramResource> learn(const RawCall& query, ContextId context);
  // The program has been linked again, or its name is a new one's.
  void forget(std::uint32_t program) { programs_.erase(program); }

 private:
  struct Partial {
    std::string name;
    int location = -1;
  };
  struct Known {
    std::map<std::tuple<ContextId, std::int64_t, std::int64_t>, Partial> by_index;
    std::set<std::tuple<ContextId, ResourceKind, std::uint32_t, std::string>> given;
  };

  std::optional<ProgramResource> answer_of(const RawCall& query, ContextId context);

  std::map<std::uint32_t, Known> programs_;
};

}  // namespace glreel::format::apitrace
