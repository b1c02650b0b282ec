#pragma once

#include <map>
#include <tuple>
#include "format/open/any_trace.h"

namespace glreel::session {

// Finds the name of the uniform that a call sets, with no replay, and without reading the whole
// trace.
class UniformNames {
 public:
  explicit UniformNames(const format::AnyTrace& trace) : trace_(trace) {}

  // Takes the events that are read, in order.
  void observe(const format::Event& event);
  // Some events were not read.
  void note_gap() {
    programs_.clear();
    has_gap_ = true;
  }
  // For the last event. Empty if it sets no uniform, or one that the trace does not name.
  std::string find(const format::Event& event);

 private:
  std::uint32_t program_in_use(const format::Position& at);
  void read_interfaces_until(std::uint64_t call);
  format::ContextId group_of(format::ContextId context) const;

  const format::AnyTrace& trace_;
  std::map<format::ContextId, std::uint32_t> programs_;
  bool has_gap_ = false;

  std::optional<format::TraceReader> behind_;      // Looks for glUseProgram.
  std::optional<format::TraceReader> interfaces_;  // Goes through `ranges_`.
  std::vector<format::CallRange> ranges_;          // What is left of them, the next last.
  std::uint64_t read_until_ = 0;
  std::map<std::tuple<format::ContextId, std::uint32_t, int>, std::string> names_;
};

}  // namespace glreel::session
