// A worker's reply, as the parent takes it: decoded, checked, and then used as the commands use it.

#include <cstdint>
#include <cstdlib>

#include "inspector/report/resource_files.h"
#include "inspector/report/shot_plan.h"
#include "replayer/image/png.h"
#include "replayer/session/messages.h"

namespace {

using namespace glreel;

void use(const auto& /*answer*/) {}

void use(const session::Picture& picture) {
  if (!picture.image.empty()) image::encode_png(picture.image);
}

void use(const session::Analysis& answer) {
  for (const analysis::Finding& each : answer.findings) each.frames_text();
  for (const session::AnalysedFrame& each : answer.frames) {
    const analysis::Frame& frame = each.frame;
    frame.layout_hash();
    frame.step_at(frame.first_call);
    for (std::uint32_t target = 0; target < frame.targets.size(); ++target)
      report::plan_shot(frame, target);
    for (const analysis::Viewport& viewport : frame.viewports) {
      const std::vector<report::ViewportEdit> edits{
          {frame.targets[viewport.target], viewport.index, viewport.rect(), {1, 2, 3, 4}}};
      report::plan_substitutions(frame, edits);
      report::with_edits(frame, edits);
    }
  }
}

void use(const state::Pixels& pixels) {
  if (pixels.width > 0) report::image_files(pixels, pixels.layers - 1);
}

void use(const session::Mesh& mesh) { report::obj_text(mesh); }

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    session::decode_question(bytes);
  } catch (const Error&) {
    // Most inputs are no question.
  }
  session::Reply reply;
  try {
    reply = session::decode_reply(bytes);
  } catch (const session::BadMessage&) {
    return 0;
  }
  std::visit([](const auto& answer) { use(answer); }, reply.answer);
  // What was accepted once is accepted again.
  session::decode_reply(session::encode(reply));
  return 0;
}
