#include "format/function_table.h"
#include "format/registry/dispatch.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {

// Each is defined in its own file as `extern const Topic kName{...}`. Queries ask them in this
// order, so those that the player asks often come first.
// clang-format off
#define GLREEL_TOPICS(X) \
  X(kBufferTopic) \
  X(kEnableTopic) \
  /* Textures, pixels and framebuffers. */ \
  X(kClearBufferDataTopic) \
  X(kClearAndCopyTopic) \
  X(kCompressedImageTopic) \
  X(kCopyTexImageTopic) \
  X(kGetImageTopic) \
  X(kMipmapTopic) \
  X(kTexImageTopic) \
  X(kTextureStorageTopic) \
  X(kTextureViewTopic) \
  X(kDrawPixelsTopic) \
  X(kPixelMapTopic) \
  X(kPixelStoreTopic) \
  X(kPixelTransferTopic) \
  X(kReadPixelsTopic) \
  X(kBufferTextureTopic) \
  X(kSamplerTopic) \
  X(kTextureTopic) \
  X(kTextureParameterTopic) \
  X(kAccumulationTopic) \
  X(kAttachmentTopic) \
  X(kBlitTopic) \
  X(kClearTopic) \
  X(kColorBufferTopic) \
  X(kFramebufferTopic) \
  X(kFramebufferQueryTopic) \
  X(kRenderbufferTopic) \
  /* Shaders and programs. */ \
  X(kShaderTopic) \
  X(kProgramTopic) \
  X(kIntrospectionTopic) \
  X(kUniformTopic) \
  X(kProgramPipelineTopic) \
  /* The rest of the pipeline. */ \
  X(kViewportTopic) \
  X(kArrayElementTopic) \
  X(kAttributeCallTopic) \
  X(kAttributeStackTopic) \
  X(kBufferContentsTopic) \
  X(kColorOperationTopic) \
  X(kDepthStencilTopic) \
  X(kDisplayListTopic) \
  X(kDrawCallTopic) \
  X(kEvaluatorTopic) \
  X(kFixedArrayTopic) \
  X(kFogTopic) \
  X(kGenericArrayTopic) \
  X(kHintTopic) \
  X(kImmediateDrawTopic) \
  X(kImmediateTopic) \
  X(kLightingTopic) \
  X(kQueryTopic) \
  X(kRasterPositionTopic) \
  X(kRasterizationTopic) \
  X(kSelectionTopic) \
  X(kStateQueryTopic) \
  X(kSyncTopic) \
  X(kTextureUnitTopic) \
  X(kTransformFeedbackTopic) \
  X(kTransformTopic) \
  X(kVertexArrayTopic)
// clang-format on

#define GLREEL_DECLARE(topic) extern const Topic topic;
#define GLREEL_ADDRESS(topic) &(topic),

GLREEL_TOPICS(GLREEL_DECLARE)

std::span<const Topic* const> all_topics() {
  static constexpr const Topic* kTopics[] = {GLREEL_TOPICS(GLREEL_ADDRESS)};
  return kTopics;
}

bool get_state(Context& context, GLenum name, StateValue& value) {
  for (const Topic* topic : all_topics()) {
    if (topic->get != nullptr && topic->get(context, name, value)) return true;
  }
  return false;
}

const format::FunctionTable& function_table() {
  // Entry points remember their place in the table, so it is filled where it stays.
  static const struct Filled {
    format::FunctionTable gl{};
    Filled() {
      for (const Topic* topic : all_topics()) {
        if (topic->install != nullptr) topic->install(gl);
      }
      format::fill_aliases(gl);
    }
  } filled;
  return filled.gl;
}

}  // namespace glreel::software::gl
