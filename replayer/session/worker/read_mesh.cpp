#include "replayer/session/worker/read_mesh.h"

#include <numeric>
#include "format/call_text.h"
#include "format/list_names.h"
#include "format/state_setters.h"
#include "replayer/session/worker/mesh_builder.h"

namespace glreel::session {
namespace {

using Vector = std::array<float, 4>;

// The numbers of a call such as glVertex3f, glNormal3fv or glRectiv.
Vector vector_of(const format::Call& call) {
  Vector vector{0, 0, 0, 1};
  std::size_t count = 0;
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    const format::Parameter& parameter = call.function->parameters()[i];
    const format::Type type = parameter.type;
    const std::size_t size =
        parameter.is_pointer() ? call.args[i].data().size() / format::size_of(type) : 1;
    for (std::size_t k = 0; k < size && count < vector.size(); ++k) {
      const format::Slot slot =
          parameter.is_pointer() ? format::element_of(call.args[i], type, k) : call.args[i].bits;
      vector[count++] = type == format::Type::kFloat ? format::from_slot<float>(slot)
                        : type == format::Type::kDouble
                            ? static_cast<float>(format::from_slot<double>(slot))
                            : static_cast<float>(static_cast<std::int64_t>(slot));
    }
  }
  return vector;
}

bool is_rectangle(format::FunctionId function) {
  namespace id = format::id;
  constexpr format::FunctionId kForms[] = {id::glRectd,  id::glRectf,  id::glRecti,  id::glRects,
                                           id::glRectdv, id::glRectfv, id::glRectiv, id::glRectsv};
  return std::ranges::count(kForms, function) > 0;
}

// Gathers what calls between glBegin and glEnd give, in the trace or in display lists.
class ImmediateMesh {
 public:
  ImmediateMesh(const state::GroupHistory& group, GLuint list_base)
      : group_(group), list_base_(list_base) {}

  void add(const format::Call& call, int depth = 0) {
    namespace id = format::id;
    const format::Function& function = *call.function;
    const format::StateSetter& setter = format::state_setter(function);
    if (function.canonical == id::glBegin) {
      begin_primitive(call.args[0].bits);
    } else if (function.canonical == id::glEnd) {
      end_primitive();
    } else if (setter.rule == format::SetRule::kVertex) {
      add_vertex(vector_of(call));
    } else if (is_rectangle(function.canonical)) {
      add_rectangle(vector_of(call));
    } else if (setter.rule == format::SetRule::kCurrent && setter.state[0] == GL_CURRENT_NORMAL) {
      normal_ = vector_of(call);
    } else if (setter.rule == format::SetRule::kTexCoord &&
               function.parameters()[0].type != format::Type::kEnum) {
      coordinates_ = vector_of(call);
    } else if (setter.rule == format::SetRule::kCallLists) {
      add_lists(call, depth);
    } else if (function.is(format::kDraws | format::kReadsArrays) ||
               (setter.rule == format::SetRule::kCurrentAttribute && call.args[0].bits == 0)) {
      mesh_.missing = std::string("its vertices come from ") + function.name +
                      (depth > 0 ? " in a display list" : "");
    }
  }

  Mesh finish() {
    if (!mesh_.missing.empty()) return {.missing = mesh_.missing};
    if (!normal_) mesh_.normals.clear();
    if (!coordinates_) mesh_.texture_coordinates.clear();
    return std::move(mesh_);
  }

 private:
  static void append(std::vector<float>& all, const Vector& one) {
    all.insert(all.end(), one.begin(), one.end());
  }

  void begin_primitive(GLenum mode) {
    mode_ = mode;
    first_ = mesh_.positions.size() / 4;
  }

  void add_vertex(const Vector& position) {
    append(mesh_.positions, position);
    append(mesh_.normals, normal_.value_or(Vector{0, 0, 1, 1}));
    append(mesh_.texture_coordinates, coordinates_.value_or(Vector{0, 0, 0, 1}));
  }

  // GL 4.6 compatibility, 10.8.
  void add_rectangle(const Vector& corners) {
    const auto [x1, y1, x2, y2] = corners;
    begin_primitive(GL_QUADS);
    for (const Vector& each :
         {Vector{x1, y1, 0, 1}, {x2, y1, 0, 1}, {x2, y2, 0, 1}, {x1, y2, 0, 1}})
      add_vertex(each);
    end_primitive();
  }

  void end_primitive() {
    std::vector<std::uint32_t> vertices(mesh_.positions.size() / 4 - first_);
    std::iota(vertices.begin(), vertices.end(), first_);
    add_primitives(mode_, vertices, mesh_);
  }

  void add_lists(const format::Call& call, int depth) {
    constexpr int kDeepest = 64;
    constexpr std::size_t kMostCalls = 1 << 24;
    const bool is_one = call.function->canonical == format::id::glCallList;
    for (const GLuint offset : is_one ? std::vector{static_cast<GLuint>(call.args[0].bits)}
                                      : format::list_offsets(call)) {
      const auto list = group_.lists.find(offset + (is_one ? 0 : list_base_));
      if (list == group_.lists.end() || depth == kDeepest) continue;
      if ((calls_ += list->second.size()) > kMostCalls)
        throw Error("the display list is too long to give as a mesh");
      for (const format::StoredEvent& event : list->second.events()) {
        if (event->kind == format::EventKind::kCall) add(event->call, depth + 1);
      }
    }
  }

  Mesh mesh_;
  const state::GroupHistory& group_;
  GLuint list_base_;
  GLenum mode_ = GL_POINTS;
  std::uint32_t first_ = 0;
  std::size_t calls_ = 0;
  std::optional<Vector> normal_;
  std::optional<Vector> coordinates_;
};

}  // namespace

Mesh read_mesh(Cursor& cursor, format::TraceReader& index) {
  const format::Event& draw = *cursor.next_event();
  const format::Position& at = draw.position;
  if (draw.call.function->is(format::kReadsArrays))
    return read_array_mesh(draw.call, cursor.history().gl());
  ImmediateMesh mesh(*cursor.history().contexts().at(at.context).group,
                     cursor.history().gl().integer(GL_LIST_BASE));
  if (draw.call.function->canonical == format::id::glEnd) {
    index.seek_call(cursor.last_begin());
    for (const format::Event* event = index.next();
         event != nullptr && event->position.call < at.call; event = index.next()) {
      if (event->kind == format::EventKind::kCall && event->position.thread == at.thread)
        mesh.add(event->call);
    }
  }
  mesh.add(draw.call);
  return mesh.finish();
}

}  // namespace glreel::session
