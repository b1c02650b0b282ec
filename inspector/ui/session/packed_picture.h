#pragma once

#include "inspector/ui/session/messages.h"
#include "replayer/image/image.h"

namespace glreel::ui {

// Quick, and good enough that the window can keep every picture it has shown.
PackedPicture pack_picture(const PictureKey& key, const image::Image& picture);
image::Image unpack_picture(const PackedPicture& packed);

}  // namespace glreel::ui
