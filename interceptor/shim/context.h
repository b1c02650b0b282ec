#pragma once

#include "format/call.h"
#include "format/records.h"
#include "format/registry/draws.h"
#include "interceptor/shim/buffers/shader_buffers.h"
#include "interceptor/shim/buffers/vertex_buffers.h"
#include "interceptor/shim/client_arrays.h"
#include "interceptor/shim/driver_features.h"
#include "interceptor/shim/pointer_state.h"
#include "interceptor/shim/visible_features.h"
#include "interceptor/shim/window_system.h"

namespace glreel::shim {

// What the shim knows of a GL context. All but the first group is for the thread it is current on.
struct Context {
  Native native;
  format::ContextId id = 0;
  format::ContextId share_group = 0;  // The id of its first context.
  format::PixelFormat format;
  bool destroyed = false;  // It lasts while it is current.
  bool current = false;

  const WindowSystem* system = nullptr;
  Surface* draw = nullptr;
  Surface* read = nullptr;
  format::DrawableId last_drawable = 0;  // It outlasts a release.
  bool described = false;
  Features features;
  VisibleFeatures visible;

  BufferBindings buffers;
  PixelStores pixel_stores;
  ClientArrays arrays{features};
  VertexBuffers vertex_buffers;
  ShaderBuffers shader_buffers;
  // The mapped buffers that its commands may have written since the program last waited.
  Vector<GLuint> written_mappings;
  format::PrimitiveRestart restart;
  bool has_enabled_restart = false;  // Until then, `restart` is not asked for.
  GLuint draw_framebuffer = 0;
  bool inside_begin = false;  // Where queries are errors.
  bool inside_list = false;
  // An error of the program's that the shim took from the driver, and has yet to hand on.
  GLenum held_error = GL_NO_ERROR;

  // Kept from call to call, so that recording a call does not allocate.
  Vector<format::Value> list_items;
  Vector<char> pixels;
  Vector<char> indices;
  Vector<char> commands;
  Vector<char> buffer_bytes;
};

}  // namespace glreel::shim
