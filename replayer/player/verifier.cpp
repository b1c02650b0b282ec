#include "replayer/player/verifier.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "format/call_text.h"
#include "format/function_ids.h"
#include "format/registry/slots.h"
#include "replayer/player/pixel_comparison.h"

namespace glreel::player {
namespace {

// The output is the last parameter of every call that is checked.
const format::Parameter& output_parameter(const format::Call& call) {
  return call.function->parameters().back();
}

bool is_readback(const format::Call& call) {
  return output_parameter(call).role == format::Role::kReadback;
}

// GL may keep these values as floats, so a double need only be as near as a float is.
bool is_same_value(format::Type type, format::Slot a, format::Slot b) {
  if (type != format::Type::kDouble) return a == b;
  const auto as_float = [](format::Slot slot) {
    return static_cast<float>(format::from_slot<double>(slot));
  };
  return a == b || as_float(a) == as_float(b);
}

}  // namespace

bool Verifier::can_check(const format::Call& call, const Context& context) {
  if (call.args.empty() || call.args.back().data().empty()) return false;
  if (call.function->replay_hook != format::ReplayHook::kGetState) return is_readback(call);
  const format::Slot name = call.args[0].bits;
  // The recorded driver rejected such an index, and wrote nothing.
  const bool is_indexed = call.args.size() == 3;
  if (is_indexed && call.args[1].bits >= static_cast<format::Slot>(context.max_viewports)) {
    return false;
  }
  return name == GL_VIEWPORT || name == GL_SCISSOR_BOX || name == GL_DEPTH_RANGE;
}

void Verifier::check(const format::Call& call, Arguments& arguments, bool was_rejected,
                     const format::Position& at) {
  std::string problem;
  if (was_rejected) {
    problem = "the back end rejected the call";
  } else {
    problem =
        is_readback(call) ? judge_readback(call, arguments) : judge_query(call, arguments.output());
  }
  count(at, problem.empty() ? "" : format::call_text(call) + ": " + problem);
}

std::string Verifier::judge_readback(const format::Call& call, Arguments& arguments) {
  const format::Parameter& parameter = output_parameter(call);
  const format::Bytes recorded = call.args.back().data();
  const std::uint64_t size = format::data_size(parameter, arguments.slots(), queries_);
  if (size != recorded.size()) return fmt::format("the back end reads back {} bytes", size);
  PixelDifference difference =
      compare_pixels(format::readback_image(parameter, arguments.slots(), queries_),
                     queries_.pack_store(), recorded, arguments.output(), tolerance_);
  // GL leaves alone the pixels that lie outside the framebuffer.
  if (difference.written.pixels == 0 && difference.unwritten > 0) return "no pixel was written";
  return judge(difference.written);
}

std::string Verifier::judge_query(const format::Call& call, format::Bytes replayed) const {
  const format::Type type = output_parameter(call).type;
  const format::Value actual = format::Value::of_data(replayed);
  bool is_same = actual.bits == call.args.back().bits;
  for (std::size_t i = 0; is_same && i < actual.bits / format::size_of(type); ++i) {
    is_same = is_same_value(type, format::element_of(actual, type, i),
                            format::element_of(call.args.back(), type, i));
  }
  if (is_same) return "";
  std::vector<format::Value> args(call.args.begin(), call.args.end());
  args.back() = actual;
  return "the back end gives " + format::call_text({call.function, args});
}

void Verifier::check(const format::ReferenceImage& reference, const image::Image& replayed,
                     const format::Position& at) {
  if (replayed.width != reference.width || replayed.height != reference.height) {
    return count(
        at, fmt::format("the reference image is {}x{}, but the drawable is {}x{}", reference.width,
                        reference.height, replayed.width, replayed.height));
  }
  const std::span rgb(reinterpret_cast<const std::uint8_t*>(reference.rgb.data()),
                      reference.rgb.size());
  const std::string problem = judge(image::compare(rgb, replayed.rgb, tolerance_));
  count(at, problem.empty() ? "" : "reference image: " + problem);
}

std::string Verifier::judge(const image::Difference& difference) {
  result_.worst_percent = std::max(result_.worst_percent, difference.percent());
  return difference.fails(tolerance_) ? difference.text() : "";
}

void Verifier::count(const format::Position& at, const std::string& problem) {
  ++result_.compared;
  if (problem.empty()) return;
  ++result_.mismatched;
  if (result_.mismatches.size() < Verification::kMaxListed) {
    result_.mismatches.push_back({at.frame, at.call, problem});
  }
}

}  // namespace glreel::player
