#include "replayer/session/answer_checks.h"

#include <algorithm>
#include <numeric>
#include "format/call_text.h"
#include "format/gl_api.h"
#include "format/registry/pixel_size.h"
#include "replayer/session/messages.h"

namespace glreel::session {
namespace {

constexpr int kMostViewports = 16;
constexpr int kLongestSide = 1 << 20;

void require(bool holds, const char* what) {
  if (!holds) throw BadMessage(what);
}

template <typename Enum>
void require_at_most(Enum value, Enum last) {
  require(value >= Enum{} && value <= last, "an unknown enum");
}

bool is_side(int length) { return length >= 0 && length <= kLongestSide; }

void make_printable(std::string& text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~'; };
  if (!std::ranges::all_of(text, is_plain)) text = format::printable(text);
}

// What has no function of its own holds only numbers and text, which may be anything.
void check(const auto& /*answer*/) {}

void check(Failure& failure) { require_at_most(failure.kind, FailureKind::kCancelled); }
void check(player::Target& target) {
  require_at_most(target.kind, player::Target::Kind::kOffScreen);
}

void check(Picture& picture) {
  image::Image& image = picture.image;
  require(is_side(image.width) && is_side(image.height) &&
              image.rgb.size() == std::size_t{3} * image.width * image.height,
          "a picture of the wrong size");
}

void check(Report& report) {
  for (const player::RejectedCalls& each : report.errors)
    require(each.function != nullptr, "an unknown function");
}

void check(analysis::Frame& frame) {
  require(frame.window < frame.targets.size() && frame.first_call <= frame.end_call &&
              !(frame.overflowed && frame.steps.empty()),
          "a frame with no window or steps");
  for (const analysis::Target& each : frame.targets)
    require(each.width >= 0 && each.height >= 0, "a target of no size");
  for (const analysis::Step& step : frame.steps) {
    require_at_most(step.action, analysis::Action::kRead);
    require(step.target < frame.targets.size() && step.index_count <= kMostViewports &&
                (step.stored_states > 0 ||
                 (step.action == analysis::Action::kRead && step.index_count == 0)) &&
                std::uint64_t{step.first_state} + step.stored_states <= frame.states.size(),
            "a step outside its frame");
  }
  for (const analysis::Viewport& each : frame.viewports) {
    require(each.target < frame.targets.size() && each.index >= 0 && each.index < kMostViewports,
            "a viewport outside its frame");
  }
}

void check(Analysis& analysis) {
  for (AnalysedFrame& each : analysis.frames) check(each.frame);
  for (const analysis::Finding& each : analysis.findings) {
    require(
        static_cast<std::size_t>(each.rule) < analysis::all_rules().size() && !each.frames.empty(),
        "a finding with no rule or frame");
  }
}

void check(CallLines& calls) {
  for (CallLine& line : calls.lines) make_printable(line.text);
}

void check(compare::CallDifferences& differences) {
  for (compare::CallDifference& each : differences.listed) {
    require_at_most(each.kind, compare::CallDifference::Kind::kOnlyInB);
    make_printable(each.a.text);
    make_printable(each.b.text);
  }
}

void check(std::vector<Variable>& variables) {
  for (const Variable& each : variables) require_at_most(each.value.type, state::Type::kInternal);
}

void check(Object& object) {
  require_at_most(object.kind, ObjectKind::kTransformFeedback);
  check(object.values);
  for (Object& part : object.parts) check(part);
}

void check(State& state) {
  make_printable(state.call_text);
  check(state.variables);
  check(state.uniforms);
  check(state.framebuffer);
  for (std::vector<Object>* objects :
       {&state.programs, &state.textures, &state.attributes, &state.buffers, &state.labelled}) {
    for (Object& each : *objects) check(each);
  }
}

void check(state::Pixels& pixels) {
  if (pixels.width == 0) return require(pixels.bytes.empty(), "pixels of no image");
  const bool is_known = pixels.type == GL_UNSIGNED_BYTE || pixels.type == GL_FLOAT ||
                        pixels.type == GL_INT || pixels.type == GL_UNSIGNED_INT;
  require(is_known && (pixels.channels == 1 || pixels.channels == 4) && is_side(pixels.width) &&
              is_side(pixels.height) && pixels.layers <= kLongestSide / 16 && pixels.height > 0 &&
              pixels.layers > 0 &&
              pixels.bytes.size() == std::uint64_t{1} * pixels.width * pixels.height *
                                         pixels.layers * pixels.channels *
                                         format::type_size(pixels.type),
          "an image of the wrong size");
}

void check(Mesh& mesh) {
  const std::size_t size = mesh.positions.size();
  const auto fits = [&](const std::vector<float>& numbers) {
    return numbers.empty() || numbers.size() == size;
  };
  require(size % 4 == 0 && fits(mesh.normals) && fits(mesh.texture_coordinates) &&
              std::ranges::all_of(mesh.corners,
                                  [&](std::uint32_t vertex) { return vertex < size / 4; }) &&
              std::accumulate(mesh.corner_counts.begin(), mesh.corner_counts.end(),
                              std::uint64_t{0}) == mesh.corners.size(),
          "a mesh with corners that it lacks");
}

}  // namespace

void check_answer(Answer& answer) {
  std::visit([](auto& each) { check(each); }, answer);
}

}  // namespace glreel::session
