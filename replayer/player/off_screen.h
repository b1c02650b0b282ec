#pragma once

#include <functional>
#include <optional>

#include "format/function_table.h"
#include "replayer/image/image.h"
#include "replayer/player/contexts.h"
#include "replayer/player/player.h"

namespace glreel::player {

// Keeps each frame's picture of a framebuffer object. It cannot wait for the frame's end: programs
// that draw off screen reuse their images, and delete them when they are done.
class OffScreenPictures {
 public:
  OffScreenPictures(const format::FunctionTable& gl, Contexts& contexts, PictureOptions options)
      : gl_(gl), contexts_(contexts), options_(std::move(options)) {}

  // Takes every event, before it is played.
  void observe(const format::Event& event);
  // Of the frame so far.
  image::Image picture();

 private:
  struct Source {
    format::ThreadId thread = 0;
    format::ContextId context = 0;
    std::uint32_t framebuffer = 0;
    bool operator==(const Source&) const = default;
  };

  void observe_call(const format::Call& call, const format::Position& at);
  void note_write(const Source& source, bool is_clear);
  void note_read_back(const Source& source);
  void keep_last_drawn();
  image::Image read(const Source& source, bool is_read_back);

  const format::FunctionTable& gl_;
  Contexts& contexts_;
  PictureOptions options_;
  FramebufferUse use_;
  std::uint64_t frame_ = 0;

  std::optional<Source> last_drawn_;
  bool is_kept_ = false;  // `drawn_` shows what `last_drawn_` holds.
  image::Image drawn_;
  // Of this frame.
  bool has_drawn_ = false;
  bool has_unread_writes_ = false;
  image::Image read_back_;
};

}  // namespace glreel::player
