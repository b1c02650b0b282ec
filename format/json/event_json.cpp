#include "format/json/event_json.h"

#include <fmt/format.h>

#include <cmath>

#include "format/call_text.h"
#include "format/record_text.h"

namespace glreel::format {
namespace {

Json scalar_json(const Call& call, const Parameter& parameter, Slot slot) {
  const std::string symbol = symbol_of(call, parameter, slot);
  if (!symbol.empty()) return symbol;
  if (parameter.type == Type::kFloat) return real_json(from_slot<float>(slot));
  if (parameter.type == Type::kDouble) return real_json(from_slot<double>(slot));
  return parameter.type == Type::kUint64 ? Json(slot) : Json(static_cast<std::int64_t>(slot));
}

Json value_json(const Call& call, const Parameter& parameter, const Value& value) {
  Json items = Json::array();
  switch (value.kind) {
    case ValueKind::kScalar: return scalar_json(call, parameter, value.bits);
    case ValueKind::kNull: return nullptr;
    case ValueKind::kOffset: return {{"offset", value.bits}};
    case ValueKind::kAddress: return {{"address", value.bits}};
    case ValueKind::kUncaptured: return {{"uncaptured", true}};
    case ValueKind::kList:
      for (const auto& item : value.list()) items.push_back(value_json(call, parameter, item));
      break;
    case ValueKind::kData:
      if (is_text(parameter)) {
        return std::string(static_cast<const char*>(value.contents), value.data().size());
      }
      if (!is_listable(parameter, value)) return {{"bytes", value.bits}};
      for (std::size_t i = 0; i < value.bits / size_of(parameter.type); ++i) {
        items.push_back(scalar_json(call, parameter, element_of(value, parameter.type, i)));
      }
  }
  return items;
}

Json pixel_format_json(const PixelFormat& format) {
  return {{"red_bits", format.red_bits},
          {"green_bits", format.green_bits},
          {"blue_bits", format.blue_bits},
          {"alpha_bits", format.alpha_bits},
          {"depth_bits", format.depth_bits},
          {"stencil_bits", format.stencil_bits},
          {"accum_bits", format.accum_bits},
          {"samples", format.samples},
          {"double_buffered", format.double_buffered},
          {"srgb", format.srgb},
          {"floating_point", format.floating_point}};
}

Json block_json(const BlockLayout& block) {
  Json members = Json::array();
  for (const auto& [layout, name] : block.members) {
    members.push_back({{"name", name},
                       {"type", enum_text(layout.type)},
                       {"offset", layout.offset},
                       {"array_size", layout.array_size},
                       {"array_stride", layout.array_stride},
                       {"matrix_stride", layout.matrix_stride},
                       {"row_major", layout.is_row_major},
                       {"top_level_array_stride", layout.top_level_array_stride}});
  }
  return {{"kind", block.kind == ResourceKind::kStorageBlock ? "storage" : "uniform"},
          {"index", block.index},
          {"size", block.size},
          {"members", members}};
}

template <typename Sized>
Json describe_size(const Sized& record) {
  return {{"drawable", record.drawable}, {"width", record.width}, {"height", record.height}};
}

}  // namespace

Json describe(const ContextDestroyed& record) { return {{"id", record.context}}; }
Json describe(const DrawableDestroyed& record) { return {{"drawable", record.drawable}}; }
Json describe(const DrawableResized& record) { return describe_size(record); }
Json describe(const ReferenceImage& record) { return describe_size(record); }

Json describe(const Swap& record) {
  Json json = describe_size(record);
  json["seconds"] = record.time_ns / 1e9;
  return json;
}

Json describe(const MakeCurrent& record) {
  Json json = describe_size(DrawableResized{record.draw.id, record.draw.width, record.draw.height});
  json.update({{"read", record.read.id}, {"id", record.context}});
  return json;
}

Json describe(const ProgramInterface& record) {
  constexpr const char* kKinds[] = {"uniforms",           "attributes",     "outputs",
                                    "uniform_blocks",     "storage_blocks", "subroutines",
                                    "subroutine_uniforms"};
  Json json{{"program", record.program}};
  for (const auto& resource : record.resources) {
    json[kKinds[static_cast<int>(resource.kind)]][resource.name] = resource.location;
  }
  for (const auto& block : record.blocks) json["block_layouts"].push_back(block_json(block));
  return json;
}

Json describe(const ContextCreated& context) {
  return {{"id", context.context},
          {"api", context.api == Api::kGl ? "gl" : "gles"},
          {"version", fmt::format("{}.{}", context.major, context.minor)},
          {"profile", context.profile == Profile::kCore ? "core" : "compatibility"},
          {"shares_with", context.share_with != 0 ? Json(context.share_with) : Json()}};
}

Json describe(const DriverInfo& driver) {
  Json limits = Json::object();
  for (const auto& limit : driver.other_limits) limits[enum_text(limit.name)] = limit.value;
  return {{"vendor", driver.vendor},
          {"renderer", driver.renderer},
          {"version", driver.version},
          {"shading_language_version", driver.shading_language_version},
          {"max_viewports", driver.limits.max_viewports},
          {"max_viewport_dims", {driver.limits.max_width, driver.limits.max_height}},
          {"limits", limits}};
}

Json describe(const Drawable& drawable) {
  return {{"id", drawable.id},
          {"width", drawable.width},
          {"height", drawable.height},
          {"format", pixel_format_json(drawable.format)}};
}

Json describe(const Uncaptured& uncaptured) {
  return {{"name", uncaptured.name}, {"reason", uncaptured.reason}};
}

Json describe(const End& end) {
  constexpr const char* kReasons[] = {"exited", "signalled", "frame_limit", "data_lost"};
  return {{"reason", kReasons[static_cast<int>(end.reason)]}, {"status", end.status}};
}

Json call_json(const Call& call) {
  const Function& function = *call.function;
  Json json{{"name", function.name}, {"args", Json::object()}};
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    const Parameter& parameter = function.parameters_begin[i];
    json["args"][parameter.name] = value_json(call, parameter, call.args[i]);
  }
  if (call.unfinished) {
    json["unfinished"] = true;
  } else if (function.has_result()) {
    json["result"] = value_json(call, function.result, call.result);
  }
  return json;
}

Json write_json(const MemoryWrite& write) {
  const bool is_array = write.kind == MemoryKind::kClientArray;
  return {{"record", is_array ? "client_array" : "mapped_write"},
          {"address", write.address},
          {"bytes", write.data.bits}};
}

Json record_json(const Record& record) {
  constexpr const char* kNames[] = {
      "context_created",   "context_destroyed",  "driver", "make_current",
      "drawable_resized",  "drawable_destroyed", "swap",   "reference_image",
      "program_interface", "uncaptured",         "end"};
  static_assert(std::size(kNames) == std::variant_size_v<Record>);
  Json json{{"record", kNames[record.index()]}};
  json.update(std::visit([](const auto& each) { return describe(each); }, record));
  return json;
}

}  // namespace glreel::format
