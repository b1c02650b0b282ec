#pragma once

// Two replays side by side: of two traces, or of one trace on two back ends.

#include <optional>
#include <string>
#include "replayer/session/session.h"

namespace glreel::check {

struct ReplaySide {
  session::Session session;  // A comparison uses it up.
  player::Target target;
  std::vector<player::Unsupported> unsupported;  // Filled in by the comparison.
};

struct ImageDifference {
  std::uint64_t frame = 0;
  std::string text;  // How they differ.
  // From first_differing_draw().
  std::uint64_t call = 0;
  std::string call_text;
};

// Among the frames that both have. `on_frame` is called with the number of frames compared.
std::optional<ImageDifference> first_differing_frame(ReplaySide& a, ReplaySide& b,
                                                     const image::Tolerance& tolerance,
                                                     const session::OnProgress& on_frame = {});

// For one trace whose frame differs: the first draw, clear or blit of that frame after which its
// target differs. Empty if none does, as when the frame shows what an earlier one drew.
std::optional<ImageDifference> first_differing_draw(session::Session& native,
                                                    session::Session& software,
                                                    const image::Tolerance& tolerance,
                                                    std::uint64_t frame);

}  // namespace glreel::check
