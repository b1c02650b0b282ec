#include "replayer/state/texture_history.h"

#include <algorithm>

#include "format/effects.h"
#include "format/registry/texture_targets.h"
#include "replayer/state/history.h"
#include "replayer/state/images.h"

namespace glreel::state {
namespace {

// A texture with more steps than this is read back instead.
constexpr std::size_t kMostSteps = 200;

// The parameters that decide which levels GL generates.
bool steers_mipmaps(GLenum name) {
  return name == GL_GENERATE_MIPMAP || name == GL_TEXTURE_BASE_LEVEL ||
         name == GL_TEXTURE_MAX_LEVEL;
}

format::StoredEvent on_unit_zero(const format::Call& call) {
  return find_argument(call, "texunit") != nullptr ? with_argument(call, 0, GL_TEXTURE0)
                                                   : format::StoredEvent(call);
}

// Allocates what a glCopyTexImage call did, with no framebuffer to copy from.
Script allocation_of_copy(LiveGl& gl, const format::Call& call) {
  const auto number = [&](std::string_view name) { return number_argument(call, name); };
  const GLenum target = number("target");
  const PixelTransfer pixels = exact_transfer(level_reader(gl, target, number("level")));
  std::vector<Arg> args{target, number("level"), number("internalformat"), number("width")};
  if (target != GL_TEXTURE_1D) args.emplace_back(number("height"));
  args.insert(args.end(), {number("border"), pixels.format, pixels.type, nullptr});
  return Script().call(target == GL_TEXTURE_1D ? id::glTexImage1D : id::glTexImage2D, args);
}

}  // namespace

bool TextureHistory::Step::undoes(const Step& earlier) const {
  if (kind == Kind::kStorage) return earlier.kind != Kind::kParameter;
  if (key != earlier.key) return false;
  if (kind == Kind::kImage) return earlier.kind == Kind::kImage || earlier.kind == Kind::kUpdate;
  if (kind != earlier.kind) return false;
  for (int axis = 0; axis < 3; ++axis) {
    if (box[axis] > earlier.box[axis] || box[axis + 3] < earlier.box[axis + 3]) return false;
  }
  return true;
}

void TextureHistory::add_step(Step step) {
  steps_.push_back(std::move(step));
  // Drops each step that a later one undoes, unless a step between the two has read what it set:
  // uploads and mipmaps read parameters, and mipmaps read pixels. `kept` grows backwards in time,
  // and each of these three says where in it the steps begin that come before such a reader.
  std::vector<Step> kept;
  std::size_t first_after_mipmaps = 0;
  std::size_t first_after_pixels = 0;
  std::size_t first_after_parameter = 0;
  for (auto each = steps_.rbegin(); each != steps_.rend(); ++each) {
    const std::size_t barrier = each->kind == Kind::kParameter ? first_after_pixels
                                : each->kind == Kind::kMipmaps ? first_after_parameter
                                                               : first_after_mipmaps;
    const auto undoes_it = [&](const Step& later) { return later.undoes(*each); };
    if (std::any_of(kept.begin() + barrier, kept.end(), undoes_it)) continue;
    if (each->kind == Kind::kMipmaps) first_after_mipmaps = kept.size();
    if (each->kind == Kind::kParameter) {
      first_after_parameter = kept.size();
    } else {
      first_after_pixels = kept.size();
    }
    kept.push_back(std::move(*each));
  }
  steps_.assign(std::make_move_iterator(kept.rbegin()), std::make_move_iterator(kept.rend()));

  lacks_uploads = lacks_uploads || steps_.size() > kMostSteps;
  if (!lacks_uploads) return;
  std::erase_if(steps_, [](const Step& each) { return each.kind == Kind::kUpdate; });
  for (Step& each : steps_) {
    if (each.without_pixels) each.script = Script().add(*std::exchange(each.without_pixels, {}));
  }
}

void TextureHistory::add_pixels(LiveGl& gl, const format::Call& call, Kind kind,
                                bool can_be_repeated) {
  const bool has_pixels = call.args.back().kind != format::ValueKind::kNull;
  lacks_uploads = lacks_uploads || (has_pixels && !can_be_repeated);
  if (lacks_uploads && kind == Kind::kUpdate) return;
  const format::StoredEvent event = on_unit_zero(call);
  const GLenum face = number_argument(call, "target", target);
  Step step{kind, with_unpacking(gl, event),
            std::int64_t{face} << 8 | number_argument(call, "level")};
  const char* names[] = {"xoffset", "yoffset", "zoffset", "width", "height", "depth"};
  for (int axis = 0; axis < 3; ++axis) {
    step.box[axis] = number_argument(call, names[axis]);
    step.box[axis + 3] = step.box[axis] + number_argument(call, names[axis + 3], INT32_MAX);
  }
  if (kind == Kind::kImage) {
    step.without_pixels = with_argument(event->call, call.args.size() - 1, nullptr);
  }
  add_step(std::move(step));
}

void TextureHistory::add(LiveGl& gl, const format::Call& call, const ContextHistory& context) {
  const auto plain = [&] { return Script().add(on_unit_zero(call)); };
  const auto can_be_repeated = [&] {
    return !context.uses_pixel_transfer && call.args.back().kind == format::ValueKind::kData;
  };
  switch (effect_of(*call.function)) {
    case format::Effect::kDefineImage: return add_pixels(gl, call, Kind::kImage, can_be_repeated());
    case format::Effect::kUpdateImage:
      return add_pixels(gl, call, Kind::kUpdate, can_be_repeated());
    case format::Effect::kAllocateTexture: return add_step({Kind::kStorage, plain()});
    case format::Effect::kGenerateMipmaps: return add_step({Kind::kMipmaps, plain()});
    case format::Effect::kViewTexture: view.emplace(call); return;
    case format::Effect::kCopyToNewImage: {
      was_drawn_to = true;
      // In GLES, a copy from the window allocates the same image.
      const bool is_plain = context.description.api == format::Api::kGl &&
                            call.function->parameters()[0].name == std::string_view("target");
      return add_step({Kind::kImage, is_plain ? allocation_of_copy(gl, call) : plain(),
                       number_argument(call, "target") << 8 | number_argument(call, "level")});
    }
    case format::Effect::kSetTextureParameter:
      return add_step({Kind::kParameter, plain(), number_argument(call, "pname")});
    default: return;
  }
}

Script TextureHistory::calls() const {
  Script script;
  for (const Step& step : steps_) script.add(step.script);
  return script;
}

// The texture that a call names, or else the one that is bound to its target. Null for a proxy.
TextureHistory* TextureHistories::subject_of(LiveGl& gl, const format::Call& call) {
  const GLenum target = format::texture_target_of(number_argument(call, "target"));
  const GLenum query = format::texture_query_of(target);
  if (target != 0 && query == 0) return nullptr;
  GLuint name = number_argument(call, "texture");
  if (find_argument(call, "texture") == nullptr && target != 0) {
    const GLenum unit = number_argument(call, "texunit");
    const GLenum active = unit != 0 ? gl.integer(GL_ACTIVE_TEXTURE) : 0;
    if (unit != 0) gl.glActiveTexture(unit);
    name = gl.recorded(NameKind::kTexture, gl.integer(query));
    if (unit != 0) gl.glActiveTexture(active);
  }
  TextureHistory& texture = name != 0 ? named[name] : defaults[target];
  if (target != 0) texture.target = target;
  return &texture;
}

void TextureHistories::add(LiveGl& gl, const format::Call& call, const ContextHistory& context) {
  const auto for_each_texture = [&](auto visit) {
    for_each_name(call, [&](NameKind kind, GLuint name) {
      if (kind == NameKind::kTexture) visit(named[name]);
    });
  };
  const auto mark_drawn = [](TextureHistory& texture) { texture.was_drawn_to = true; };
  switch (effect_of(*call.function)) {
    case format::Effect::kNameTexture:
      return for_each_texture(
          [&](TextureHistory& texture) { texture.target = number_argument(call, "target"); });
    case format::Effect::kDrawToTexture:
      for_each_texture(mark_drawn);
      if (find_argument(call, "xoffset") == nullptr) return;
      if (TextureHistory* texture = subject_of(gl, call)) mark_drawn(*texture);
      return;
    case format::Effect::kViewTexture:
      // What goes into the view goes into the original.
      named[number_argument(call, "origtexture")].lacks_uploads = true;
      break;
    case format::Effect::kSetTextureParameter:
      if (steers_mipmaps(number_argument(call, "pname"))) break;
      subject_of(gl, call);
      return;
    case format::Effect::kDefineImage:
    case format::Effect::kUpdateImage:
    case format::Effect::kAllocateTexture:
    case format::Effect::kGenerateMipmaps:
    case format::Effect::kCopyToNewImage: break;
    default: return;
  }
  if (TextureHistory* texture = subject_of(gl, call)) texture->add(gl, call, context);
}

}  // namespace glreel::state
