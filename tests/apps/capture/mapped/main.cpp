// mapped_buffers SEED
// Writes to mapped buffers and has GL read and write them, in every way that it can and in a random
// order. Each read paints one pixel, which is checked against a model. With an even seed no shader
// writes to a storage buffer.

#include <cstdlib>
#include <string>

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/glx_window.h"
#include "tests/apps/capture/mapped/store.h"

namespace glreel::apps {
namespace {

constexpr int kWidth = 32;
constexpr int kHeight = 8;

// The colour that the shaders make of four words.
GLuint fold(const Words& w) {
  const GLuint sum = w[0] + 3 * w[1] + 5 * w[2] + 7 * w[3] + 0x123456;
  return (sum ^ sum >> 11 ^ sum >> 22) & 0xffffff;
}

GLuint link(std::initializer_list<std::pair<GLenum, std::string>> stages,
            const char* fed_back = nullptr) {
  const GLuint program = glCreateProgram();
  for (const auto& [type, body] : stages) {
    const std::string text = "#version 450\nlayout(location = 0) uniform int at;\n" + body;
    const char* source = text.c_str();
    const GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  if (fed_back != nullptr) glTransformFeedbackVaryings(program, 1, &fed_back, GL_SEPARATE_ATTRIBS);
  glLinkProgram(program);
  GLint linked = GL_FALSE;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  require(linked == GL_TRUE, "linking");
  return program;
}

// Paints a point with the words that `expression` gives. The fragment stage reads them, since
// llvmpipe runs that long after the call.
GLuint reader(const std::string& declaration, const std::string& expression) {
  return link({{GL_VERTEX_SHADER,
                "layout(location = 1) in uvec4 given; flat out uvec4 vertex;"
                "void main() { vertex = given + 0u * at; gl_Position = vec4(0, 0, 0, 1); }"},
               {GL_FRAGMENT_SHADER,
                declaration +
                    "flat in uvec4 vertex; out vec4 color; void main() { uvec4 w = " + expression +
                    "; uint sum = w.x + 3u * w.y + 5u * w.z + 7u * w.w + 0x123456u;"
                    "color = unpackUnorm4x8(sum ^ sum >> 11 ^ sum >> 22); }"}},
              "vertex");
}

GLuint new_plain_buffer(const void* data, GLsizeiptr size) {
  GLuint buffer = 0;
  glCreateBuffers(1, &buffer);
  glNamedBufferData(buffer, size, data, GL_STATIC_DRAW);
  return buffer;
}

GLuint new_texture(GLenum target) {
  GLuint texture = 0;
  glCreateTextures(target, 1, &texture);
  return texture;
}

struct Slot {
  Store& store;
  std::size_t number;

  GLuint buffer() const { return store.name(); }
  GLintptr offset() const { return static_cast<GLintptr>(number * Store::kSlotBytes); }
  const void* pointer() const { return reinterpret_cast<const void*>(offset()); }
  GLint vector_index() const { return static_cast<GLint>(offset() / sizeof(Words)); }
};

class Mixer {
 public:
  explicit Mixer(bool shaders_write) {
    for (int kind = 0; kind < static_cast<int>(MapKind::kCount); ++kind) {
      // Less than a page, more than is simply compared, and enough for long searches.
      constexpr std::size_t kSlots[] = {50, 1500, 40'000};
      stores_.emplace_back(static_cast<MapKind>(kind), kSlots[pick(3)]);
    }
    glCreateVertexArrays(2, arrays_);
    glTextureStorage2D(image_, 1, GL_RGBA32UI, 1, 1);
    glTextureParameteri(image_, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTextureParameteri(image_, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glBindTextureUnit(1, image_);
    glBindTextureUnit(0, texture_buffer_);
    if (!shaders_write) return;
    const std::string block = "layout(binding = 1) buffer B { uvec4 all[]; };";
    adds_in_compute_ = link({{GL_COMPUTE_SHADER, "layout(local_size_x = 1) in;" + block +
                                                     "void main() { all[at] += 1u; }"}});
    adds_in_fragment_ = reader(block, "all[at] += 1u");
    stores_to_image_ = reader("layout(rgba32ui, binding = 0) uniform uimageBuffer image;",
                              "imageLoad(image, at) + 1u; imageStore(image, at, w)");
  }

  // Gives the colour that the pixel should have.
  GLuint step() {
    const Slot slot = pick_slot();
    for (std::size_t writes = pick(3); writes > 0; --writes)
      change(pick(2) == 0 ? slot : pick_slot());
    if (!slot.store.is_defined(slot.number)) write_words(slot);
    if (pick(16) == 0) slot.store.check(slot.number);
    const GLuint expected = fold(slot.store.words(slot.number));
    paint(slot);
    slot.store.gl_reads(slot.number);
    return expected;
  }

 private:
  Slot pick_slot() {
    Store& store = stores_[pick(stores_.size())];
    return {store, store.pick_slot()};
  }

  // From few values, so that a write often changes nothing, or undoes what GL wrote.
  static Words pick_words() {
    Words words{};
    for (GLuint& word : words) word = pick(4) == 0 ? pick(1U << 31) : pick(2);
    return pick(3) == 0 ? Words{} : words;
  }
  static void write_words(const Slot& slot) { slot.store.write(slot.number, pick_words()); }

  // Puts indices or a command in a mapping that is not the one of `data`, and binds its buffer.
  const void* bind_arguments(GLenum target, std::initializer_list<GLuint> words, const Slot& data,
                             const Store* also_not = nullptr, const Store** used = nullptr) {
    for (;;) {
      const Slot slot = pick_slot();
      if (&slot.store == &data.store || &slot.store == also_not) continue;
      slot.store.write(slot.number, words);
      slot.store.gl_reads(slot.number);
      glBindBuffer(target, slot.buffer());
      if (used != nullptr) *used = &slot.store;
      return slot.pointer();
    }
  }

  // Sets the shader's `at` to where the slot is in what was bound.
  void bind_storage(GLuint binding, const Slot& slot) {
    const bool is_whole = pick(2) == 0;
    if (is_whole) {
      glBindBufferBase(GL_SHADER_STORAGE_BUFFER, binding, slot.buffer());
    } else {
      glBindBufferRange(GL_SHADER_STORAGE_BUFFER, binding, slot.buffer(), slot.offset(), 16);
    }
    glUniform1i(0, is_whole ? slot.vector_index() : 0);
  }
  void attach_to_texture(const Slot& slot) const {
    const bool is_whole = pick(2) == 0;
    if (is_whole) {
      glTextureBuffer(texture_buffer_, GL_RGBA32UI, slot.buffer());
    } else {
      glTexBufferRange(GL_TEXTURE_BUFFER, GL_RGBA32UI, slot.buffer(), slot.offset(), 16);
    }
    glUniform1i(0, is_whole ? slot.vector_index() : 0);
  }

  static void draw_point() {
    glBindVertexArray(0);
    glDrawArrays(GL_POINTS, 0, 1);
  }

  void change(const Slot& slot) {
    const std::size_t way = pick(16);
    if (way < 4) return write_words(slot);
    if (way < 6) return slot.store.write_byte(slot.number);
    if (way == 6) return slot.store.write_many(slot.number, 1 + pick(3000));
    // llvmpipe 22.3 lets these overtake a fragment shader that reads the buffer.
    slot.store.wait_until_idle(slot.number);
    if (way >= 12 && adds_in_compute_ != 0 && slot.store.is_defined(slot.number)) {
      return add_one(slot, way);
    }
    const Words words = pick_words();
    if (way == 7) {
      glNamedBufferSubData(slot.buffer(), slot.offset(), sizeof words, words.data());
    } else if (way == 8) {
      glClearNamedBufferSubData(slot.buffer(), GL_RGBA32UI, slot.offset(), sizeof words,
                                GL_RGBA_INTEGER, GL_UNSIGNED_INT, words.data());
    } else if (way == 9) {
      glNamedBufferSubData(plain_, 0, sizeof words, words.data());
      glCopyNamedBufferSubData(plain_, slot.buffer(), 0, slot.offset(), sizeof words);
    } else if (way == 10) {
      glTextureSubImage2D(image_, 0, 0, 0, 1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, words.data());
      glBindBuffer(GL_PIXEL_PACK_BUFFER, slot.buffer());
      glGetTextureImage(image_, 0, GL_RGBA_INTEGER, GL_UNSIGNED_INT, sizeof words,
                        const_cast<void*>(slot.pointer()));
      glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    } else {
      glUseProgram(reads_vertex_);
      glVertexAttribI4uiv(1, words.data());
      glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, slot.buffer(), slot.offset(),
                        sizeof words);
      glBeginTransformFeedback(GL_POINTS);
      draw_point();
      glEndTransformFeedback();
    }
    slot.store.gl_wrote(slot.number, words);
  }

  void add_one(const Slot& slot, std::size_t way) {
    glUseProgram(way == 12 ? stores_to_image_ : way == 13 ? adds_in_fragment_ : adds_in_compute_);
    if (way == 12) {
      attach_to_texture(slot);
      glBindImageTexture(0, texture_buffer_, 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA32UI);
    } else {
      bind_storage(1, slot);
    }
    if (way <= 13) {
      draw_point();
    } else if (way == 14) {
      glDispatchCompute(1, 1, 1);
    } else {
      const void* command = bind_arguments(GL_DISPATCH_INDIRECT_BUFFER, {1, 1, 1}, slot);
      glDispatchComputeIndirect(reinterpret_cast<GLintptr>(command));
    }
    Words words = slot.store.words(slot.number);
    for (GLuint& word : words) ++word;
    slot.store.gl_wrote(slot.number, words);
    // llvmpipe 22.3 does not order a fragment shader's writes before other kinds of reads.
    if (way <= 13) Store::wait_for_gl();
  }

  void paint(const Slot& slot) {
    const std::size_t way = pick(10);
    if (way >= 5) return paint_from_vertex(slot);
    glUseProgram(way < 2    ? reads_block_
                 : way == 2 ? reads_storage_
                 : way == 3 ? reads_texels_
                            : reads_image_);
    if (way == 0) {
      glBindBufferRange(GL_UNIFORM_BUFFER, 0, slot.buffer(), slot.offset(), sizeof(Words));
    } else if (way == 1) {
      glCopyNamedBufferSubData(slot.buffer(), plain_, slot.offset(), 0, sizeof(Words));
      glBindBuffersBase(GL_UNIFORM_BUFFER, 0, 1, &plain_);
    } else if (way == 2) {
      bind_storage(0, slot);
    } else if (way == 3) {
      attach_to_texture(slot);
    } else {
      glBindBuffer(GL_PIXEL_UNPACK_BUFFER, slot.buffer());
      glTextureSubImage2D(image_, 0, 0, 0, 1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, slot.pointer());
      glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    }
    draw_point();
  }

  // The array begins one slot in, and its elements are the slots.
  void paint_from_vertex(const Slot& slot) {
    glUseProgram(reads_vertex_);
    const GLuint array = arrays_[pick(2)];
    const auto element = static_cast<GLint>(slot.number - 1);
    const auto index = static_cast<GLuint>(element);
    const std::size_t way = pick(8);
    glBindVertexArray(array);
    glEnableVertexAttribArray(1);
    if (pick(2) == 0) {
      glBindBuffer(GL_ARRAY_BUFFER, slot.buffer());
      glVertexAttribIPointer(1, 4, GL_UNSIGNED_INT, Store::kSlotBytes,
                             Slot{slot.store, 1}.pointer());
      glVertexAttribDivisor(1, way == 0 ? 1 : 0);
    } else {
      glVertexArrayAttribIFormat(array, 1, 4, GL_UNSIGNED_INT, 24);
      glVertexArrayAttribBinding(array, 1, 3);
      glVertexArrayVertexBuffer(array, 3, slot.buffer(), Store::kSlotBytes - 24, Store::kSlotBytes);
      glVertexArrayBindingDivisor(array, 3, way == 0 ? 1 : 0);
    }
    const GLsizei one = 1;
    if (way == 0) return glDrawArraysInstancedBaseInstance(GL_POINTS, 0, 1, 1, index);
    if (way == 1) return glDrawArrays(GL_POINTS, element, 1);
    if (way == 2) return glMultiDrawArrays(GL_POINTS, &element, &one, 1);
    if (way == 3) {
      glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, sevens_);
      return glDrawElementsBaseVertex(GL_POINTS, 1, GL_UNSIGNED_INT, nullptr, element - 7);
    }
    if (way == 4) {
      return glDrawArraysIndirect(GL_POINTS,
                                  bind_arguments(GL_DRAW_INDIRECT_BUFFER, {1, 1, index, 0}, slot));
    }
    const Store* index_store = nullptr;
    const void* indices =
        bind_arguments(GL_ELEMENT_ARRAY_BUFFER, {index}, slot, nullptr, &index_store);
    if (way == 5) return glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, indices);
    const auto first =
        static_cast<GLuint>(reinterpret_cast<std::uintptr_t>(indices) / sizeof index);
    const void* command =
        bind_arguments(GL_DRAW_INDIRECT_BUFFER, {1, 1, first, 0, 0}, slot, index_store);
    if (way == 6) return glMultiDrawElementsIndirect(GL_POINTS, GL_UNSIGNED_INT, command, 1, 0);
    // The command's first word is also a count of draws.
    GLint commands = 0;
    glGetIntegerv(GL_DRAW_INDIRECT_BUFFER_BINDING, &commands);
    glBindBuffer(GL_PARAMETER_BUFFER, commands);
    glMultiDrawElementsIndirectCountARB(GL_POINTS, GL_UNSIGNED_INT, command,
                                        reinterpret_cast<GLintptr>(command), 1, 0);
    // Mesa 22.3 would take a count from it in every indirect draw.
    glBindBuffer(GL_PARAMETER_BUFFER, 0);
  }

  std::vector<Store> stores_;
  GLuint arrays_[2] = {};
  GLuint plain_ = new_plain_buffer(nullptr, sizeof(Words));
  GLuint sevens_ = new_plain_buffer(Words{7, 7, 7, 7}.data(), sizeof(Words));
  GLuint image_ = new_texture(GL_TEXTURE_2D);
  GLuint texture_buffer_ = new_texture(GL_TEXTURE_BUFFER);
  GLuint reads_vertex_ = reader("", "vertex");
  GLuint reads_block_ = reader("layout(binding = 0) uniform B { uvec4 block; };", "block");
  GLuint reads_storage_ =
      reader("layout(binding = 0) readonly buffer B { uvec4 all[]; };", "all[at]");
  GLuint reads_texels_ =
      reader("layout(binding = 0) uniform usamplerBuffer texels;", "texelFetch(texels, at)");
  GLuint reads_image_ =
      reader("layout(binding = 1) uniform usampler2D image;", "texelFetch(image, ivec2(0), 0)");
  GLuint adds_in_compute_ = 0;
  GLuint adds_in_fragment_ = 0;
  GLuint stores_to_image_ = 0;
};

void run(unsigned seed) {
  seed_picks(seed);
  const GlxWindow window({.width = kWidth, .height = kHeight});
  Mixer mixer(seed % 2 == 1);
  for (int frame = 0; frame < 4; ++frame) {
    std::vector<GLuint> expected;
    for (int pixel = 0; pixel < kWidth * kHeight; ++pixel) {
      glViewport(pixel % kWidth, pixel / kWidth, 1, 1);
      expected.push_back(mixer.step());
    }
    std::vector<GLuint> pixels(expected.size());
    glReadPixels(0, 0, kWidth, kHeight, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    for (std::size_t i = 0; i < pixels.size(); ++i) {
      const std::string what = "pixel " + std::to_string(i) + " of frame " + std::to_string(frame);
      require((pixels[i] & 0xffffff) == expected[i], what.c_str());
    }
    window.present();
  }
}

}  // namespace
}  // namespace glreel::apps

int main(int argc, char** argv) {
  glreel::apps::require(argc == 2, "being given a seed");
  glreel::apps::run(std::atoi(argv[1]));
}
