// glPushAttrib and glPushClientAttrib. GL 4.6 compatibility, 21.6. Each topic saves its own part.

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

constexpr size_t kMaxAttributeDepth = 16;

template <auto kSave>
struct AttributeStack {
  std::vector<SavedStates> entries;

  static GlError push(Context& context, GLbitfield mask) {
    if (!context.has_fixed_function()) return GlError::kInvalidOperation;
    auto& entries = context.state<AttributeStack>().entries;
    if (entries.size() == kMaxAttributeDepth) return GlError::kStackOverflow;
    SavedStates& saved = entries.emplace_back();
    for (const Topic* topic : all_topics()) {
      if (topic->*kSave != nullptr) (topic->*kSave)(context, mask, saved);
    }
    return GlError::kNone;
  }

  static GlError pop(Context& context) {
    if (!context.has_fixed_function()) return GlError::kInvalidOperation;
    auto& entries = context.state<AttributeStack>().entries;
    if (entries.empty()) return GlError::kStackUnderflow;
    for (const auto& part : entries.back()) part->restore(context);
    entries.pop_back();
    context.dirty = dirty::kAll;
    return GlError::kNone;
  }
};
using ServerStack = AttributeStack<&Topic::push_attrib>;
using ClientStack = AttributeStack<&Topic::push_client_attrib>;

void install_attribute_stacks(format::FunctionTable& gl) {
  listed<ServerStack::push>(gl.glPushAttrib);
  listed<ServerStack::pop>(gl.glPopAttrib);
  unlisted<ClientStack::push>(gl.glPushClientAttrib);
  unlisted<ClientStack::pop>(gl.glPopClientAttrib);
}

bool get_stack_depth(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_ATTRIB_STACK_DEPTH: return value.set(context.state<ServerStack>().entries.size());
    case GL_CLIENT_ATTRIB_STACK_DEPTH:
      return value.set(context.state<ClientStack>().entries.size());
    case GL_MAX_ATTRIB_STACK_DEPTH:
    case GL_MAX_CLIENT_ATTRIB_STACK_DEPTH: return value.set(kMaxAttributeDepth);
    default: return false;
  }
}

}  // namespace

extern const Topic kAttributeStackTopic{.install = install_attribute_stacks,
                                        .get = get_stack_depth};

}  // namespace glreel::software::gl
