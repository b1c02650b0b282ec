#pragma once

// Calls that the recorded driver took and this back end does not, but whose picture can still be
// had. `args` are those that the back end is given.

#include "format/registry/dispatch.h"
#include "replayer/player/backend.h"
#include "replayer/player/context.h"
#include "replayer/player/gl_queries.h"

namespace glreel::player {

class Adaptations {
 public:
  Adaptations(Backend& backend, GlQueries& queries) : backend_(backend), queries_(queries) {}

  // Before a call that takes a number of samples: lowers it to the back end's limit. False if the
  // recorded driver rejected that number, and this back end might not.
  bool fit_samples(const format::Call& call, format::Slot* args, Context& context);
  // Makes a rejected call again with fewer samples, as some formats need. False if that does not
  // mend it.
  bool retry_with_fewer_samples(const format::Call& call, format::Entry entry, format::Slot* args,
                                Context& context);
  // Before glShaderSource or glCreateShaderProgramv: lowers a GLSL version that the context lacks.
  // If a shader needs it, its program then fails to link, and is named.
  void fit_shader_source(const format::Slot* args, Context& context);
  // Before glActiveTexture: the last unit stands in for those that the back end lacks. Engines bind
  // a texture to every unit as they start, and never use most.
  void fit_texture_unit(format::Slot* args, Context& context);
  // Before a call that may set a sampler's unit.
  void note_sampler_units(const format::Call& call, Context& context);

 private:
  void note_fewer_samples(const format::Call& call, int used, int recorded, ShareGroup& group);
  void check_sample_fetches(const ShareGroup& group);
  void check_last_units(const ShareGroup& group);

  Backend& backend_;
  GlQueries& queries_;
};

}  // namespace glreel::player
