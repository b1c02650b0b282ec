// The state that a session reports after random calls, on both back ends.

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <regex>

#include "replayer/session/session.h"
#include "tests/replayer/session/state_calls.h"

namespace glreel::session {
namespace {

using Variables = std::map<std::string, Variable>;

void add(Variables& all, const std::string& prefix, const std::vector<Variable>& variables) {
  for (const Variable& each : variables) all[prefix + each.name] = each;
}

void add(Variables& all, const std::string& prefix, const Object& object) {
  const std::string title =
      fmt::format("{}{} {} {} {} '{}' ", prefix, kind_name(object.kind), object.name, object.use,
                  object.index.value_or(-1), object.label);
  add(all, title, object.values);
  for (const Object& part : object.parts) add(all, title, part);
}

Variables variables_in(const State& state) {
  Variables all;
  add(all, "", state.variables);
  for (const Variable& uniform : state.uniforms) {
    // A member of a block is another variable in each buffer.
    const auto buffer = std::ranges::find(state.buffers, uniform.block, &Object::use);
    const bool is_member = !uniform.block.empty() && buffer != state.buffers.end();
    add(all, is_member ? fmt::format("buffer {} uniform ", buffer->name) : "uniform ", {uniform});
  }
  add(all, "", state.framebuffer);
  for (const auto* objects : {&state.programs, &state.textures, &state.attributes, &state.buffers})
    for (const Object& each : *objects) add(all, "", each);
  return all;
}

// Matrices are products, which may be rounded otherwise.
bool is_close(const state::Value& a, const state::Value& b) {
  return a.type == b.type && std::ranges::equal(a.numbers, b.numbers, [&](double x, double y) {
           return x == y ||
                  (a.type == state::Type::kFloat && std::abs(x - y) <= 1e-4 * (1 + std::abs(x)));
         });
}

std::string text_of(const std::string& name, const Variable& variable) {
  return fmt::format("{} is {}, set by {}", name, fmt::join(variable.value.numbers, " "),
                     variable.set_by ? std::to_string(*variable.set_by) : "none");
}

// A trace of the prelude, then random calls, and then one more to ask at.
class RandomTrace {
 public:
  RandomTrace() {
    set_worker_program(GLREEL_PROGRAM);
    testing::TraceBuilder trace(file_.path());
    add_prelude(trace);
    const auto seeds = *rc::gen::container<std::vector<std::uint32_t>>(
        rc::gen::noShrink(rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint32_t>())));
    for (const std::uint32_t seed : seeds) kinds_.push_back(&add_random_call(trace, seed));
    trace.call("glFlush");
    trace.finish();
  }

  Session open(BackendKind backend) {
    Session session(file_.path(), {.backend = backend, .threads = 1});
    last = session.summary().calls - 1;
    first = last - kinds_.size();
    return session;
  }

  std::string listing(Session& session) const {
    std::string text;
    session.list_calls({.calls = format::NumberSet(fmt::format("{}-", first))},
                       [&](const CallLine& line) {
                         text += fmt::format("{} {}\n", line.call, line.text);
                         return true;
                       });
    return text;
  }

  const char* set_by_call(std::uint64_t call) const { return kinds_.at(call - first)->sets; }

  std::uint64_t first = 0;
  std::uint64_t last = 0;

 private:
  testing::ScratchFile file_;
  std::vector<const CallKind*> kinds_;
};

RC_GTEST_PROP(State, IsTheSameInSoftwareAsOnMesa, ()) {
  RandomTrace trace;
  Session software = trace.open(BackendKind::kSoftware);
  Session native = trace.open(BackendKind::kNative);
  for (const std::uint64_t call : {(trace.first + trace.last) / 2, trace.last}) {
    const Variables ours = variables_in(software.state({call, true}));
    const Variables theirs = variables_in(native.state({call, true}));
    std::string differences;
    // Each has its own number of units and bindings, but what is not at its default is in both.
    for (Session* each : {&software, &native}) {
      for (const auto& [name, variable] : variables_in(each->state({call}))) {
        if (!ours.contains(name) || !theirs.contains(name))
          differences +=
              fmt::format("only {}: {}\n", each->backend_name(), text_of(name, variable));
      }
    }
    for (const auto& [name, variable] : ours) {
      const auto other = theirs.find(name);
      // Mesa does not start these at the values that NV_texture_env_combine4 gives.
      const bool is_fourth_operand =
          name.starts_with("GL_OPERAND3") || name.starts_with("GL_SOURCE3");
      if (other == theirs.end() || is_fourth_operand) continue;
      if (!is_close(variable.value, other->second.value) || variable.set_by != other->second.set_by)
        differences +=
            text_of(name, variable) + ", but on Mesa " + text_of(name, other->second) + "\n";
    }
    if (!differences.empty())
      RC_FAIL(
          fmt::format("before call {}, after\n{}{}", call, trace.listing(software), differences));
  }
}

RC_GTEST_PROP(State, SetByNamesACallThatSetsTheValue, ()) {
  RandomTrace trace;
  Session session = trace.open(BackendKind::kSoftware);
  const Variables at_end = variables_in(session.state({trace.last, true}));
  std::map<std::uint64_t, std::vector<std::string>> names_by_setter;
  for (const auto& [name, variable] : at_end) {
    // One that no random call set has the value that it had before them all.
    const bool is_random = variable.set_by >= trace.first;
    names_by_setter[is_random ? *variable.set_by : trace.first - 1].push_back(name);
  }
  for (const auto& [setter, names] : names_by_setter) {
    const std::string call = session.state({setter}).call_text;
    const Variables after = variables_in(session.state({setter + 1, true}));
    for (const std::string& name : names) {
      const Variable& variable = at_end.at(name);
      // An object that is not in use then cannot be seen.
      if (after.contains(name) && after.at(name).value != variable.value)
        RC_FAIL(text_of(name, variable) + ", but after " + call + ", " +
                text_of(name, after.at(name)));
      if (setter < trace.first) continue;
      const std::string bare = std::regex_replace(variable.name, std::regex(R"(.*\.|\[.*)"), "");
      const bool is_named = call.find(bare) != std::string::npos;
      if (!is_named && !std::regex_search(name, std::regex(trace.set_by_call(setter))))
        RC_FAIL(text_of(name, variable) + ", which is " + call);
    }
  }
}

}  // namespace
}  // namespace glreel::session
