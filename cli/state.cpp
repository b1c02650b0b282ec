#include <fmt/core.h>
#include "cli/call_choice.h"
#include "cli/commands.h"
#include "cli/state_json.h"
#include "format/call_text.h"
#include "format/record_text.h"
#include "format/registry/uniform_types.h"

namespace glreel::cli {
namespace {

// A matrix has a line for each row, as it is written on paper.
std::vector<std::string> value_lines(const session::Variable& variable) {
  Json numbers = value_json(variable.value);
  if (!numbers.is_array()) numbers = Json::array({numbers});
  const std::size_t columns = variable.type != 0     ? format::uniform_type(variable.type).columns
                              : numbers.size() == 16 ? 4
                                                     : 1;
  const std::size_t rows = columns > 1 ? std::max<std::size_t>(numbers.size() / columns, 1) : 1;
  std::vector<std::string> lines(rows);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const std::string text =
        numbers[i].is_string() ? numbers[i].get<std::string>() : numbers[i].dump();
    lines[i % rows] += rows > 1 ? fmt::format("{:<12} ", text) : (i == 0 ? "" : ", ") + text;
  }
  return lines;
}

void print_row(std::string line) {
  line.erase(line.find_last_not_of(' ') + 1);
  print_line(format::printable(line));
}

void print_variable(const session::Variable& variable, int indent) {
  constexpr int kNameWidth = 44;
  std::string name = variable.name;
  std::string origin = variable.set_by ? fmt::format("set by call {}", *variable.set_by) : "";
  for (const std::string& line : value_lines(variable)) {
    print_row(fmt::format("{:{}}{:<{}} {:<28} {}", "", indent, std::exchange(name, ""),
                          std::max(kNameWidth - indent, 1), line, std::exchange(origin, "")));
  }
}

void print_object(const session::Object& object, int indent) {
  std::string title = kind_name(object.kind);
  if (object.kind != session::ObjectKind::kClientMemory) title += fmt::format(" {}", object.name);
  if (!object.label.empty()) title += " \"" + object.label + "\"";
  const bool is_texture = object.kind == session::ObjectKind::kTexture;
  if (is_texture && object.target != 0) title += ", " + format::enum_text(object.target);
  if (object.index)
    title += fmt::format(", {} {}",
                         is_texture           ? "unit"
                         : object.target != 0 ? "binding"
                                              : "index",
                         *object.index);
  print_row(
      fmt::format("{:{}}{}{}{}", "", indent, object.use, object.use.empty() ? "" : ": ", title));
  for (const session::Variable& each : object.values) print_variable(each, indent + 2);
  for (const session::Object& part : object.parts) print_object(part, indent + 2);
}

void print_objects(const char* heading, const std::vector<session::Object>& objects) {
  if (!objects.empty()) print_line(fmt::format("\n{}", heading));
  for (const session::Object& each : objects) print_object(each, 2);
}

void print_state(const session::State& state, bool with_defaults) {
  print_line(fmt::format("Before call {}, in frame {} on context {}: {}", state.call, state.frame,
                         state.context, state.call_text));
  print_line(with_defaults ? "\nState"
                           : "\nState that is not at its default (--all adds the rest)");
  for (const session::Variable& each : state.variables) print_variable(each, 2);
  print_objects("Program", state.programs);
  const std::string* block = nullptr;
  for (const session::Variable& each : state.uniforms) {
    if (block == nullptr || *block != each.block)
      print_line(each.block.empty() ? "\nUniforms"
                                    : "\nUniform block " + format::printable(each.block));
    block = &each.block;
    print_variable(each, 2);
  }
  print_objects("Textures", state.textures);
  print_objects("Attributes", state.attributes);
  print_objects("Buffers", state.buffers);
  print_objects("Framebuffer", {state.framebuffer});
  print_objects("Labels", state.labelled);
}

class StateCommand final : public Command {
 public:
  Help help() const override {
    return {"state", "Show GL's state as a call finds it, and the call that set each value",
            "  glreel state game.reel --call 391\n"
            "  glreel state game.reel --call 391 --all --json | jq .state.GL_DEPTH_FUNC"};
  }

  void declare(Options& options) override {
    choice_.declare(options, "The call, as dump numbers it");
    options.flag("--all", "Also what is at its default", with_defaults_);
    options.json(json_);
  }

  int run() override {
    session::Session session = choice_.open();
    const session::State state =
        session.state({static_cast<std::uint64_t>(choice_.call), with_defaults_});
    if (json_) {
      print_json(state_json(state));
    } else {
      print_state(state, with_defaults_);
    }
    return report_gaps(session, state) ? kSuccess : kUnsupported;
  }

 private:
  CallChoice choice_;
  bool with_defaults_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> state_command() { return std::make_unique<StateCommand>(); }

}  // namespace glreel::cli
