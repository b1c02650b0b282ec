#pragma once

#include <array>
#include <map>
#include <set>
#include <string>
#include <tuple>

#include "format/apitrace/asked_resources.h"
#include "format/trace_writer.h"

namespace glreel::format::apitrace {

// Writes apitrace's GL calls and pseudo-calls as ours.
class CallConverter {
 public:
  explicit CallConverter(TraceWriter& writer) : writer_(writer) {}

  void convert(const RawCall& raw, ContextId context);
  // Once for each name.
  void note_uncaptured(const std::string& name, const char* reason);

 private:
  void convert_pseudo_call(const RawCall& raw);
  Value value_of(const RawCall& raw, const RawValue& value, const Parameter& parameter,
                 std::size_t place);
  Value pointer_of(const RawCall& raw, const RawValue& value, const Parameter& parameter) const;
  std::uint64_t address_of_array(const RawCall& raw, ContextId context);
  void note_mapping(const RawCall& raw);
  bool is_mapped(std::uint64_t address, std::uint64_t size) const;

  TraceWriter& writer_;
  // Room for the converted array or list in each place of a call.
  std::array<std::string, kMaxParameters + 1> arrays_;
  std::array<std::vector<Value>, kMaxParameters + 1> lists_;

  std::map<ContextId, std::int64_t> client_textures_;
  std::map<std::tuple<ContextId, FunctionId, std::int64_t>, std::uint64_t> array_addresses_;
  std::map<std::uint64_t, std::uint64_t> allocations_;  // The end of each, by its start.
  std::map<std::uint64_t, std::uint64_t> mappings_;  // Likewise, joined: all that was ever mapped.
  AskedResources resources_;
  std::set<std::string> uncaptured_;
};

}  // namespace glreel::format::apitrace
