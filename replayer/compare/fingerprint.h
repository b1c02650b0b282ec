#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>

#include "format/trace_reader.h"

namespace glreel::compare {

// Reduces events to bytes that are equal for two runs of a program that do the same.
class Fingerprinter {
 public:
  // Takes every event of a trace, in order. Empty for one that is not compared. Valid until the
  // next event.
  const std::string& of(const format::Event& event);

 private:
  using Object = std::tuple<format::NameKind, format::ContextId, std::uint64_t>;

  void add_call(const format::Call& call);
  void add_value(const format::Parameter& parameter, const format::Value& value, bool creates);
  void add_name(format::NameKind kind, std::uint64_t name, bool creates);
  void add_record(const format::Record& record);
  void add(std::uint64_t number);
  Object object(format::NameKind kind, std::uint64_t name);

  std::string bytes_;
  format::Position at_;
  std::map<format::ContextId, format::ContextId> groups_;
  // An object is known by the thread that made it, and how many that thread had made before.
  std::map<Object, std::pair<format::ThreadId, std::uint64_t>> identities_;
  std::map<format::ThreadId, std::uint64_t> objects_made_;
  // A location or block index is known by its name in the shader.
  std::map<Object, std::map<std::pair<format::NameKind, int>, std::string>> programs_;
  std::map<format::ContextId, std::uint64_t> current_programs_;
  std::uint64_t program_ = 0;  // Of the call.
  std::set<std::uint64_t> mappings_;
};

}  // namespace glreel::compare
