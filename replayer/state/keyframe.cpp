#include "replayer/state/keyframe.h"

#include "format/base/error.h"
#include "replayer/state/context_state.h"
#include "replayer/state/helper_context.h"
#include "replayer/state/images.h"
#include "replayer/state/object_builder.h"

namespace glreel::state {
namespace {

class KeyframeMaker {
 public:
  KeyframeMaker(History& history, const Usage& usage)
      : history_(history), usage_(usage), gl_(history.gl()) {}

  Keyframe take() {
    const GlOwner& owner = gl_.owner();
    const auto threads = owner.threads();
    choose_contexts();
    for (const auto& [id, wanted] : chosen_) create(history_.contexts().at(id));
    for (const auto& [id, wanted] : chosen_) read_context(history_.contexts().at(id), wanted);
    for (const auto& [id, wanted] : chosen_) {
      const Group& group = groups_.at(history_.contexts().at(id).group.get());
      if (group.first == id) read_images(group);
    }
    std::set<format::DrawableId> drawables = usage_.drawables;
    for (const auto& [thread, binding] : threads) {
      if (!usage_.contexts.contains(binding.context)) continue;
      result_.threads[thread] = {binding.context, owner.drawable(binding.draw),
                                 owner.drawable(binding.read)};
      drawables.insert({binding.draw, binding.read});
    }
    for (const format::DrawableId id : drawables) {
      if (owner.is_alive(id)) read_window(owner.drawable(id));
    }
    result_.state.add(deletions_).add(format::MakeCurrent{});
    gl_.perform(Script().add(format::MakeCurrent{}));
    result_.left_out = gl_.left_out();
    return std::move(result_);
  }

 private:
  struct Group {
    format::ContextId first = 0;  // To be created.
    RebuiltGroup rebuilt;
  };

  // A context that is yet to be created finds the objects that it shares through one that exists.
  void choose_contexts() {
    for (const auto& [id, use] : usage_.contexts) {
      format::ContextId owner = id;
      for (std::size_t hops = 0; hops < usage_.contexts.size(); ++hops) {
        if (history_.group_of(owner) != nullptr || !usage_.contexts.contains(owner)) break;
        owner = usage_.contexts.at(owner).share_with;
      }
      const std::shared_ptr<GroupHistory> group = history_.group_of(owner);
      if (group == nullptr) continue;
      if (!group->members.contains(owner)) {
        stand_ins_[owner] = *group->members.begin();
        owner = *group->members.begin();
      }
      chosen_[owner].push_back(&use.references);
      groups_[group.get()].rebuilt.linked_programs.insert(use.references.linked_programs.begin(),
                                                          use.references.linked_programs.end());
    }
  }

  void create(const ContextHistory& context) {
    format::ContextCreated created = context.description;
    format::ContextId& first = groups_[context.group.get()].first;
    created.share_with = first;
    if (first == 0) first = created.context;
    result_.objects.add(created);
    // A later record may name the group by a context that has been destroyed.
    for (const auto& [destroyed, member] : stand_ins_) {
      if (member != context.description.context) continue;
      created.share_with = member;
      created.context = destroyed;
      result_.objects.add(created).add(format::ContextDestroyed{destroyed});
    }
  }

  // Runs `work` in a new context, and gives its script between the records of such a context.
  Script in_helper(const format::ContextCreated& description, const format::Drawable& drawable,
                   const std::function<Script()>& work) {
    const HelperContext helper(gl_, description, drawable);
    const Script script = work();
    return script.empty() ? script : helper.around(script);
  }

  Script with_images(format::ContextId member, const format::Drawable& drawable,
                     const std::function<Script()>& read) {
    return in_helper({.share_with = member, .format = drawable.format}, drawable, [&] {
      gl_.perform(prepare_for_images());
      const Script script = read();
      return script.empty() ? script : prepare_for_images().add(script);
    });
  }

  void read_context(const ContextHistory& context, const std::vector<const References*>& wanted) {
    if (context.is_inside_begin) throw Error("it would begin between glBegin and glEnd");
    if (context.open_list) throw Error("it would begin while a display list is being compiled");
    const format::ContextId id = context.description.context;
    // A context takes its viewport from its first drawable, so one that has had none gets none.
    const format::Drawable drawable = gl_.owner().drawable(context.last_drawable);
    InitialState initial;
    format::ContextCreated twin = context.description;
    twin.share_with = 0;
    in_helper(twin, drawable, [&] {
      const ContextHistory blank{.description = twin};
      initial = {client_settings(gl_, blank), server_settings(gl_, blank)};
      return Script();
    });

    const format::MakeCurrent enter{id, drawable, drawable};
    gl_.perform(Script().add(enter));
    const ContextState state(gl_, context, initial);
    const auto use = usage_.contexts.find(id);
    Script settings;
    if (use != usage_.contexts.end()) {
      settings = state.script(initial, [&](GLenum unit, GLenum target, GLenum active) {
        return !usage_.needs_every_binding && use->second.rebinds_first(unit, target, active);
      });
    }
    ObjectBuilder builder(gl_, context, groups_[context.group.get()].rebuilt);
    for (const References* references : wanted) builder.require(*references);
    builder.require(settings);
    builder.require_mapped_buffers(usage_.mapped_writes);
    state.put_back(gl_);

    result_.objects.add(enter);
    if (context.driver) result_.objects.add(*context.driver);
    result_.objects.add(builder.script());
    result_.state.add(enter).add(settings);
    if (!builder.deletions().empty()) deletions_.add(enter).add(builder.deletions());
  }

  void read_images(const Group& group) {
    std::vector<RebuiltGroup::Texture> uploaded;
    std::vector<RebuiltGroup::Texture> drawn;
    for (const RebuiltGroup::Texture& texture : group.rebuilt.textures) {
      if (texture.history->lacks_uploads) {
        uploaded.push_back(texture);
      } else if (texture.history->was_drawn_to) {
        drawn.push_back(texture);
      }
    }
    const auto read = [&](const std::vector<RebuiltGroup::Texture>& textures,
                          const std::vector<GLuint>& renderbuffers) {
      if (textures.empty() && renderbuffers.empty()) return Script();
      return with_images(group.first, {}, [&] {
        Script script;
        for (const auto& [name, texture] : textures) {
          script.add(read_texture_images(gl_, name, texture->target));
        }
        for (const GLuint name : renderbuffers) script.add(read_renderbuffer_image(gl_, name));
        return script;
      });
    };
    result_.objects.add(read(uploaded, {}));
    result_.drawn_objects.add(read(drawn, group.rebuilt.renderbuffers));
  }

  void read_window(const format::Drawable& window) {
    result_.windows.add(with_images(0, window, [&] { return read_window_images(gl_, window); }));
  }

  History& history_;
  const Usage& usage_;
  LiveGl& gl_;
  std::map<format::ContextId, std::vector<const References*>> chosen_;
  std::map<format::ContextId, format::ContextId> stand_ins_;
  std::map<const GroupHistory*, Group> groups_;
  Script deletions_;
  Keyframe result_;
};

}  // namespace

Keyframe take_keyframe(History& history, const Usage& usage) {
  return KeyframeMaker(history, usage).take();
}

}  // namespace glreel::state
