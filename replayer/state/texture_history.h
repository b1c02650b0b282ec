#pragma once

#include <map>

#include "replayer/state/live_gl.h"

namespace glreel::state {

struct ContextHistory;

// The calls that allocated and filled a texture, less those that later ones undid. Where they tell
// the whole story they beat reading it back: each implementation then converts, compresses and
// filters the texels in its own way, as it does for the original trace.
class TextureHistory {
 public:
  GLenum target = 0;
  // The calls do not give all of the contents, because GL has drawn some, or they were not kept.
  bool was_drawn_to = false;
  bool lacks_uploads = false;
  std::optional<format::StoredEvent> view;  // The call that made it, in place of a first binding.

  void add(LiveGl& gl, const format::Call& call, const ContextHistory& context);
  // For the texture bound to unit 0.
  Script calls() const;

 private:
  enum class Kind { kStorage, kImage, kUpdate, kMipmaps, kParameter };
  struct Step {
    Kind kind;
    Script script;
    std::int64_t key = 0;  // The face and level, or the parameter's name.
    std::array<std::int64_t, 6> box{};
    std::optional<format::StoredEvent> without_pixels;

    bool undoes(const Step& earlier) const;
  };

  void add_pixels(LiveGl& gl, const format::Call& call, Kind kind, bool can_be_repeated);
  void add_step(Step step);

  std::vector<Step> steps_;
};

class TextureHistories {
 public:
  // After any call that GL accepted.
  void add(LiveGl& gl, const format::Call& call, const ContextHistory& context);
  void erase(GLuint name) { named.erase(name); }

  std::map<GLuint, TextureHistory> named;
  std::map<GLenum, TextureHistory> defaults;  // Texture 0 of each target.

 private:
  TextureHistory* subject_of(LiveGl& gl, const format::Call& call);
};

}  // namespace glreel::state
