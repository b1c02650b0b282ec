// A stage's inputs and outputs: which attribute, slot or system value each word stands for.

#include <algorithm>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/translate/storage.h"

namespace glreel::software::shader::glsl {
namespace {

// The fields of an input or output, for looking up by word.
class Port : public Storage {
 protected:
  Port(const Translation& translation, const Declaration& variable)
      : Storage(translation.builder),
        request_(translation.request),
        module_(translation.module),
        fields_(interface_fields(translation.module, variable)) {}

  // Makes `word` count from the start of the field.
  const Field& field_at(uint32_t& word) const {
    const Field& field = *std::prev(std::ranges::upper_bound(fields_, word, {}, &Field::word));
    word -= field.word;
    return field;
  }

  // 4 * location + component, where `linked` has the locations.
  static std::optional<uint32_t> located(const std::vector<Field>& linked, const Field& field,
                                         uint32_t word) {
    const Qualifiers& qualifiers = std::ranges::find(linked, field.name, &Field::name)->qualifiers;
    if (qualifiers.location < 0) return std::nullopt;
    const uint32_t rows = field.type->rows();
    const uint32_t first = qualifiers.index > 0 ? result::kSecondColor : 4 * qualifiers.location;
    return first + 4 * (word / rows) + qualifiers.component + word % rows;
  }

  [[noreturn]] static void refuse(const Field& field) { throw Error(field.name + " in shaders"); }

  const StageRequest& request_;
  const Module& module_;
  std::vector<Field> fields_;
};

class InputPort final : public Port {
 public:
  InputPort(const Translation& translation, const Declaration& variable)
      : Port(translation, variable),
        vertex_words_(is_per_vertex(module_, variable) ? variable.type->element->words
                                                       : variable.type->words) {}

  Value read(uint32_t word) override {
    const auto vertex = static_cast<uint8_t>(word / vertex_words_);
    word %= vertex_words_;
    const Field& field = field_at(word);
    if (const Value value = system_value(field.name, word)) return value;
    if (module_.kind == ShaderKind::kVertex) return attribute(field, word);

    const std::optional<uint32_t> from = request_.inputs.slot(field, word);
    if (!from && field.is_builtin()) refuse(field);
    if (!from) return b_.bits(0);
    if (module_.kind != ShaderKind::kFragment) return b_.input(Input{*from, vertex});
    return b_.input(Input{*from, 0, interpolation(field), field.qualifiers.centroid});
  }

 private:
  Value system_value(std::string_view name, uint32_t word) {
    static constexpr std::pair<std::string_view, SystemValue> kValues[] = {
        {"gl_VertexID", SystemValue::kVertexId},
        {"gl_InstanceID", SystemValue::kInstanceId},
        {"gl_InvocationID", SystemValue::kInvocationId},
        {"gl_PrimitiveIDIn", SystemValue::kPrimitiveId},
        {"gl_PrimitiveID", SystemValue::kPrimitiveId},
        {"gl_PointCoord", SystemValue::kPointCoordX},
        {"gl_FrontFacing", SystemValue::kFrontFacing},
        {"gl_Layer", SystemValue::kLayer},
        {"gl_ViewportIndex", SystemValue::kViewportIndex},
    };
    if (name == "gl_FragCoord") return fragment_coordinate(word);
    for (const auto& [known_name, first] : kValues) {
      if (name == known_name) return component(first, word);
    }
    return {};
  }

  Value component(SystemValue first, uint32_t word) {
    return b_.system_value(static_cast<SystemValue>(static_cast<uint32_t>(first) + word));
  }

  Value fragment_coordinate(uint32_t word) {
    Value value = component(SystemValue::kFragCoordX, word);
    if (word == 1 && module_.origin_upper_left) {
      value = b_.sub(b_.system_value(SystemValue::kTargetHeight), value);
    }
    return word < 2 && module_.pixel_center_integer ? b_.sub(value, b_.constant(0.5F)) : value;
  }

  Value attribute(const Field& field, uint32_t word) {
    if (field.is_builtin()) {
      const std::optional<uint32_t> index = request_.builtin_attribute(field.name);
      if (!index) refuse(field);
      return b_.input(4 * *index + word);
    }
    const std::optional<uint32_t> from = located(request_.program->attributes, field, word);
    return from ? b_.input(*from) : b_.bits(0);
  }

  // GL 4.6 compatibility, 13.6: only colours with no qualifier follow glShadeModel.
  Interpolation interpolation(const Field& field) const {
    if (field.type->scalar != Scalar::kFloat) return Interpolation::kFlat;
    const bool follows_shade_model =
        (field.name == "gl_Color" && !module_.hints.smooth_color) ||
        (field.name == "gl_SecondaryColor" && !module_.hints.smooth_secondary_color);
    const Interpolation declared = field.qualifiers.interpolation;
    return follows_shade_model && declared == Interpolation::kSmooth ? Interpolation::kColor
                                                                     : declared;
  }

  uint32_t vertex_words_;
};

class OutputPort final : public Port {
 public:
  OutputPort(const Translation& translation, const Declaration& variable)
      : Port(translation, variable), variables_(variable.type->words) {}

  Value read(uint32_t word) override { return b_.load(variable(word)); }
  void write(uint32_t word, Value value) override { b_.store(variable(word), value); }

 private:
  // Outputs are declared as they are met: a member of gl_PerVertex that is never written is none.
  Variable variable(uint32_t word) {
    std::optional<Variable>& made = variables_[word];
    if (made) return *made;
    const Field& field = field_at(word);
    const std::optional<uint32_t> to =
        module_.kind == ShaderKind::kFragment
            ? result_of(field, word)
            : request_.program->outputs[static_cast<size_t>(module_.kind)].slot(field, word);
    if (!to && field.is_builtin()) refuse(field);
    made = to ? b_.output(*to) : b_.variable();
    return *made;
  }

  std::optional<uint32_t> result_of(const Field& field, uint32_t word) {
    const std::string& name = field.name;
    if (!field.is_builtin()) return located(request_.program->fragment_outputs, field, word);
    if (name == "gl_FragColor") b_.layout().broadcast_color = true;
    if (name == "gl_FragColor" || name == "gl_FragData") return result::kColor + word;
    if (name.starts_with("gl_SecondaryFrag")) return result::kSecondColor + word;
    if (name.starts_with("gl_FragDepth")) return result::kDepth;
    if (name == "gl_SampleMask" && word == 0) return result::kSampleMask;
    return std::nullopt;
  }

  std::vector<std::optional<Variable>> variables_;
};

}  // namespace

std::unique_ptr<Storage> make_input(const Translation& translation, const Declaration& variable) {
  return std::make_unique<InputPort>(translation, variable);
}

std::unique_ptr<Storage> make_output(const Translation& translation, const Declaration& variable) {
  return std::make_unique<OutputPort>(translation, variable);
}

}  // namespace glreel::software::shader::glsl
