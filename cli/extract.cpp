#include <fmt/core.h>
#include <set>
#include "cli/call_choice.h"
#include "cli/commands.h"
#include "cli/state_json.h"
#include "format/call_text.h"
#include "format/gl_api.h"
#include "format/record_text.h"
#include "inspector/report/resource_files.h"

namespace glreel::cli {
namespace {

using session::ImageKind;
using session::Object;
using session::ObjectKind;

// GL_COLOR_ATTACHMENT0 without "_ATTACHMENT" is "color0".
std::string plain_name(GLenum name, std::string_view without) {
  std::string text = format::enum_text(name);
  for (const std::string_view part : {std::string_view("GL_"), without}) {
    if (const std::size_t at = text.find(part); at != text.npos) text.erase(at, part.size());
  }
  for (char& each : text) each = each == '_' ? '-' : static_cast<char>(std::tolower(each));
  return text;
}

// No text from the trace becomes a part of a file's name.
class Extractor {
 public:
  Extractor(session::Session& session, const session::State& state, std::string folder)
      : session_(session), state_(state), folder_(std::move(folder)) {}

  // False if something could not be written, which it has then named.
  bool run() {
    write("state.json", json_text(state_json(state_), 2) + "\n",
          "GL's state, as 'glreel state' gives it");
    if (state_.draws || state_.dispatches) write_inputs();
    if (state_.draws) write_mesh();
    // Last, because the replay goes only forwards.
    if (state_.renders) write_targets();
    if (state_.draws || state_.dispatches) write_shader_outputs();
    return is_whole_;
  }

 private:
  void write(const std::string& name, std::string_view bytes, const std::string& what) {
    format::write_file(folder_ + "/" + name, bytes);
    print_line(format::printable(fmt::format("{:<36} {}", name, what)));
  }

  void miss(const std::string& what) {
    message("could not write " + what);
    is_whole_ = false;
  }

  static std::string title_of(const Object& object, bool after = false) {
    return fmt::format("{} {}{}{}{}", kind_name(object.kind), object.name,
                       object.label.empty() ? "" : " \"" + object.label + "\"",
                       object.use.empty() ? "" : ", for " + object.use,
                       after ? ", after the call" : "");
  }

  void write_inputs() {
    for (const Object& program : state_.programs) {
      if (program.kind == ObjectKind::kAssemblyProgram)
        write(fmt::format("assembly-program-{}.txt", program.name), program.source,
              title_of(program));
      for (const Object& shader : program.parts) {
        if (shader.source.empty())
          miss("the source of " + title_of(shader) + ", which is a binary");
        else
          write(fmt::format("program-{}-{}-{}.glsl", program.name,
                            plain_name(shader.target, "_SHADER"), shader.name),
                shader.source, title_of(shader));
      }
    }
    for (const Object& texture : state_.textures) write_texture(texture);
    for (const std::vector<Object>* buffers : {&state_.attributes, &state_.buffers}) {
      for (const Object& each : *buffers) write_buffer(each);
    }
  }

  void write_mesh() {
    const session::Mesh mesh = session_.mesh({state_.call});
    if (!mesh.missing.empty()) return miss("the mesh: " + mesh.missing);
    if (mesh.positions.empty()) return message("the draw reads no positions, so it has no mesh");
    write("mesh.obj", report::obj_text(mesh),
          counted(mesh.corner_counts.size(), "primitive") + ", before any transformation");
  }

  // Whether a shader does write to them is not known here.
  void write_shader_outputs() {
    for (const Object& texture : state_.textures) {
      const double access = texture.number("GL_IMAGE_BINDING_ACCESS");
      if (access == GL_WRITE_ONLY || access == GL_READ_WRITE) write_texture(texture, true);
    }
    for (const Object& buffer : state_.buffers) {
      if (buffer.target == GL_SHADER_STORAGE_BUFFER) write_buffer(buffer, true);
    }
  }

  void write_buffer(const Object& buffer, bool after = false) {
    const std::string name = fmt::format("buffer-{}{}.bin", buffer.name, after ? ".after" : "");
    if (buffer.name == 0 || !done_.insert(name).second) return;
    const session::Buffer data = session_.buffer({state_.call, buffer.name, after});
    if (!data.was_read) return miss(title_of(buffer) + ", which GL does not give out");
    write(name, {reinterpret_cast<const char*>(data.bytes.data()), data.bytes.size()},
          title_of(buffer, after));
  }

  void write_texture(const Object& texture, bool after = false) {
    const bool is_cube = texture.target == GL_TEXTURE_CUBE_MAP;
    const std::string stem = texture.name != 0
                                 ? fmt::format("texture-{}{}", texture.name, after ? ".after" : "")
                                 : "texture-0-" + plain_name(texture.target, "TEXTURE_");
    if (!done_.insert(stem).second) return;
    if (texture.target == GL_TEXTURE_BUFFER)
      return write_buffer(
          {.name = static_cast<GLuint>(texture.number("GL_TEXTURE_BUFFER_DATA_STORE_BINDING")),
           .use = texture.use},
          after);
    constexpr int kMostLevels = 16;
    bool has_image = false;
    for (int level = 0; level < kMostLevels; ++level) {
      if (texture.number(state::key_text({GL_TEXTURE_WIDTH, level})) == 0) continue;
      has_image = true;
      for (GLenum face = 0; face < (is_cube ? 6 : 1); ++face) {
        const GLenum target = is_cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : texture.target;
        write_image({state_.call, after, ImageKind::kTexture, texture.name, target, level},
                    stem + (is_cube ? "." + plain_name(target, "TEXTURE_CUBE_MAP_") : "") +
                        (level > 0 ? fmt::format(".level-{}", level) : ""),
                    title_of(texture, after));
      }
    }
    if (!has_image) message(title_of(texture) + ", has no image");
  }

  void write_targets() {
    const Object& framebuffer = state_.framebuffer;
    if (framebuffer.kind == ObjectKind::kWindow && framebuffer.name != 0) {
      for (const auto& [aspect, bits] : {std::pair{GL_COLOR, "width"},
                                         {GL_DEPTH, "GL_DEPTH_BITS"},
                                         {GL_STENCIL, "GL_STENCIL_BITS"}}) {
        if (framebuffer.number(bits) == 0) continue;
        write_image({state_.call, true, ImageKind::kWindow, framebuffer.name, 0, 0,
                     static_cast<GLenum>(aspect)},
                    "target-" + plain_name(aspect, ""), "the window, after the call");
      }
    }
    for (const Object& image : framebuffer.parts) {
      if (image.name != 0) write_attachment(image);
    }
  }

  void write_attachment(const Object& image) {
    const GLenum aspect = image.attachment == GL_DEPTH_ATTACHMENT     ? GL_DEPTH
                          : image.attachment == GL_STENCIL_ATTACHMENT ? GL_STENCIL
                                                                      : GL_COLOR;
    const auto number = [&](GLenum name) {
      return static_cast<int>(image.number(state::key_text({name})));
    };
    const bool is_layered = number(GL_FRAMEBUFFER_ATTACHMENT_LAYERED) != 0;
    const bool is_cube = image.target == GL_TEXTURE_CUBE_MAP;
    for (GLenum face = 0; face < (is_cube ? 6 : 1); ++face) {
      const GLenum target = is_cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : image.target;
      write_image(
          {state_.call, true,
           image.kind == ObjectKind::kTexture ? ImageKind::kTexture : ImageKind::kRenderbuffer,
           image.name, target, number(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL), aspect},
          "target-" + plain_name(image.attachment, "_ATTACHMENT") +
              (is_cube ? "." + plain_name(target, "TEXTURE_CUBE_MAP_") : ""),
          title_of(image, true),
          is_layered ? std::nullopt
                     : std::optional(number(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)));
    }
  }

  void write_image(const session::ReadImage& question, const std::string& stem,
                   const std::string& what, std::optional<int> only_layer = {}) {
    const state::Pixels pixels = session_.image(question);
    if (pixels.width == 0) return miss(fmt::format("{}: GL does not give out {}", stem, what));
    for (int layer = 0; layer < pixels.layers; ++layer) {
      if (pixels.layers > 1 && only_layer && layer != *only_layer) continue;
      const std::string name =
          pixels.layers > 1 && !only_layer ? fmt::format("{}.layer-{}", stem, layer) : stem;
      for (const report::ResourceFile& file : report::image_files(pixels, layer))
        write(name + file.suffix, file.bytes,
              fmt::format("{}; {}x{}", what, pixels.width, pixels.height));
    }
  }

  session::Session& session_;
  const session::State& state_;
  std::string folder_;
  std::set<std::string> done_;
  bool is_whole_ = true;
};

class ExtractCommand final : public Command {
 public:
  Help help() const override {
    return {"extract", "Write what a draw uses, and its targets after it, as ordinary files",
            "  glreel extract game.reel --call 391 -o draw-391"};
  }

  void declare(Options& options) override {
    choice_.declare(options, "The draw, clear, blit or dispatch, as dump numbers it");
    options.text({"-o,--output", "DIR", "The folder to write to", true}, folder_);
  }

  int run() override {
    session::Session session = choice_.open();
    session::State state =
        session.state({.call = static_cast<std::uint64_t>(choice_.call), .with_sources = true});
    if (!state.renders && !state.dispatches) refuse(session, state);
    format::create_folder(folder_);
    const bool has_every_file = Extractor(session, state, folder_).run();
    // The targets are wrong if the call itself was skipped.
    state.unsupported = session.skipped({state.call});
    return report_gaps(session, state) && has_every_file ? kSuccess : kUnsupported;
  }

 private:
  [[noreturn]] static void refuse(session::Session& session, const session::State& state) {
    std::string advice = "Nor does any later call.";
    session.list_calls({.calls = format::NumberSet(fmt::format("{}-", state.call)),
                        .form = session::LineForm::kNone,
                        .only_drawing = true},
                       [&](const session::CallLine& line) {
                         advice = fmt::format("The next that does is call {}.", line.call);
                         return false;
                       });
    throw Error(fmt::format("call {} is {}, which does not draw. {}", state.call,
                            state.call_text.substr(0, state.call_text.find('(')), advice));
  }

  CallChoice choice_;
  std::string folder_;
};

}  // namespace

std::unique_ptr<Command> extract_command() { return std::make_unique<ExtractCommand>(); }

}  // namespace glreel::cli
