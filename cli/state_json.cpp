#include "cli/state_json.h"

#include "cli/remarks.h"
#include "format/record_text.h"

namespace glreel::cli {
namespace {

using session::ObjectKind;

Json number_json(state::Type type, double number) {
  using state::Type;
  if (type == Type::kBoolean) return number != 0;
  if (type == Type::kEnum || type == Type::kFactor) return state::symbol_text(type, number);
  constexpr double kLargestWhole = 1e15;
  if (std::abs(number) < kLargestWhole && number == std::trunc(number))
    return static_cast<std::int64_t>(number);
  return type == Type::kFloat ? format::real_json(static_cast<float>(number))
                              : format::real_json(number);
}

Json variables_json(const std::vector<session::Variable>& variables) {
  // Adding to an ordered object searches it, and a block may have thousands of members.
  std::vector<std::pair<std::string, Json>> entries;
  for (const session::Variable& each : variables) {
    Json entry{{"value", value_json(each.value)},
               {"set_by", each.set_by ? Json(*each.set_by) : Json()}};
    if (each.type != 0) entry["type"] = format::enum_text(each.type);
    if (!each.block.empty()) entry["block"] = each.block;
    entries.emplace_back(each.name, std::move(entry));
  }
  return Json::object_t(entries.begin(), entries.end());
}

Json objects_json(const std::vector<session::Object>& objects);

Json object_json(const session::Object& object) {
  Json json{{"kind", kind_name(object.kind)},
            {"name", object.name},
            {"label", object.label.empty() ? Json() : Json(object.label)}};
  if (!object.use.empty()) json["use"] = object.use;
  if (object.index) json["index"] = *object.index;
  if (object.target != 0) json["target"] = format::enum_text(object.target);
  if (!object.values.empty()) json["state"] = variables_json(object.values);
  if (object.kind == ObjectKind::kProgram) json["shaders"] = objects_json(object.parts);
  if (object.kind == ObjectKind::kFramebuffer) json["attachments"] = objects_json(object.parts);
  if (object.kind == ObjectKind::kTexture && !object.parts.empty())
    json["sampler"] = object_json(object.parts[0]);
  return json;
}

Json objects_json(const std::vector<session::Object>& objects) {
  Json list = Json::array();
  for (const session::Object& each : objects) list.push_back(object_json(each));
  return list;
}

}  // namespace

Json value_json(const state::Value& value) {
  Json list = Json::array();
  for (const double each : value.numbers) list.push_back(number_json(value.type, each));
  return list.size() == 1 ? list[0] : list;
}

Json state_json(const session::State& state) {
  return {{"call", state.call},
          {"frame", state.frame},
          {"thread", state.thread},
          {"context", state.context},
          {"text", state.call_text},
          {"state", variables_json(state.variables)},
          {"uniforms", variables_json(state.uniforms)},
          {"program", state.programs.empty() ? Json() : object_json(state.programs[0])},
          {"programs", objects_json(state.programs)},
          {"textures", objects_json(state.textures)},
          {"attributes", objects_json(state.attributes)},
          {"buffers", objects_json(state.buffers)},
          {"framebuffer", object_json(state.framebuffer)},
          {"labels", objects_json(state.labelled)},
          {"left_out", state.left_out},
          {"unsupported", features_json(state.unsupported)}};
}

}  // namespace glreel::cli
