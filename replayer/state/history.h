#pragma once

// The record of how objects were made: what GL cannot be asked for afterwards.

#include <deque>
#include <map>
#include <memory>
#include <set>

#include "replayer/state/list_history.h"
#include "replayer/state/matrices.h"
#include "replayer/state/program_history.h"
#include "replayer/state/texture_history.h"

namespace glreel::state {

struct GroupHistory {
  std::set<format::ContextId> members;
  TextureHistories textures;
  ProgramHistories programs;
  std::map<GLuint, Script> lists;
  // Of each buffer's last mapping, in the program's memory.
  std::map<GLuint, std::uint64_t> mapped_addresses;
};

// A copy, under a spare name, of a buffer that was deleted while a vertex array held it.
struct DeletedBuffer {
  GLuint name = 0;
  Script script;
};

struct VertexArrayHistory {
  // The latest buffers that were put in it, by GL's names. It may hold any of them.
  std::deque<std::pair<GLuint, std::shared_ptr<const DeletedBuffer>>> buffers;

  void attach(GLuint actual);
  const DeletedBuffer* deleted(GLuint actual) const;
};

struct ContextHistory {
  format::ContextCreated description;
  std::shared_ptr<GroupHistory> group;
  std::optional<format::DriverInfo> driver;
  format::DrawableId last_drawable = 0;
  bool is_destroyed = false;  // And lives on for as long as it is current.

  bool is_inside_begin = false;
  bool uses_pixel_transfer = false;
  bool uses_vertex_bindings = false;
  std::set<GLuint> integer_attributes;
  std::vector<GLbitfield> server_masks;  // Of glPushAttrib.
  std::vector<GLbitfield> client_masks;
  MatrixHistory matrices;
  std::optional<ListRecorder> open_list;
  std::map<GLuint, VertexArrayHistory> vertex_arrays;
  std::map<GLuint, GLenum> query_targets;
  // The last call that set state with no getter, by function and first argument.
  std::map<std::pair<format::FunctionId, std::uint64_t>, Script> last_calls;
};

class History {
 public:
  explicit History(GlOwner& owner) : gl_(owner) {}

  // Takes each event of a trace, in order, and calls `carry_out` once to have it done. That says
  // whether GL accepted a call. The event's context must be current.
  void observe(const format::Event& event, const std::function<bool()>& carry_out);

  LiveGl& gl() { return gl_; }
  const std::map<format::ContextId, ContextHistory>& contexts() const { return contexts_; }
  // Of a destroyed context too; null once the whole group is gone.
  std::shared_ptr<GroupHistory> group_of(format::ContextId context) const;

 private:
  void observe_record(const format::Record& record, const format::Position& at);
  void observe_call(const format::Event& event, ContextHistory& context,
                    const std::function<bool()>& carry_out);
  void before_deletion(const format::Call& call, ContextHistory& context);
  void after_call(const format::Call& call, ContextHistory& context);
  void note_attached_buffers(const format::Call& call, ContextHistory& context);
  void forget_destroyed_contexts();

  LiveGl gl_;
  std::map<format::ContextId, ContextHistory> contexts_;
  std::map<format::ContextId, std::weak_ptr<GroupHistory>> groups_;
};

}  // namespace glreel::state
