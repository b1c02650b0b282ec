#include "interceptor/shim/glyph_lists.h"

#include <utility>

#include "interceptor/shim/added_calls.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {

void record_glyph_list(std::uint32_t list, const Glyph& glyph) {
  namespace id = format::id;
  if (this_thread.context == nullptr || !spool_writer.is_open()) return;
  Context& context = *this_thread.context;
  if (!context.features.fixed_function || context.inside_list) return;

  // The bitmap is sized by this state, as it will be at replay.
  const PixelStores stores = std::exchange(context.pixel_stores, {});
  context.pixel_stores.set(GL_UNPACK_ALIGNMENT, 1);
  const bool has_buffer = context.buffers.is_bound(format::Binding::kPixelUnpack);
  const GLuint buffer = has_buffer ? get_integer(GL_PIXEL_UNPACK_BUFFER_BINDING) : 0;
  if (has_buffer) context.buffers.bind(GL_PIXEL_UNPACK_BUFFER, 0);

  record_added_call(context, id::glPushClientAttrib, GL_CLIENT_PIXEL_STORE_BIT);
  if (has_buffer) record_added_call(context, id::glBindBuffer, GL_PIXEL_UNPACK_BUFFER, 0);
  for (const GLenum name :
       {GL_UNPACK_LSB_FIRST, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_PIXELS}) {
    record_added_call(context, id::glPixelStorei, name, 0);
  }
  record_added_call(context, id::glPixelStorei, GL_UNPACK_ALIGNMENT, 1);
  record_added_call(context, id::glNewList, list, GL_COMPILE);
  record_added_call(context, id::glBitmap, glyph.width, glyph.height, glyph.x_origin,
                    glyph.y_origin, glyph.advance, 0.0F, glyph.bits);
  record_added_call(context, id::glEndList);
  record_added_call(context, id::glPopClientAttrib);

  if (has_buffer) context.buffers.bind(GL_PIXEL_UNPACK_BUFFER, buffer);
  context.pixel_stores = stores;
}

}  // namespace glreel::shim
