#include "interceptor/shim/visible_features.h"

#include <cstdio>
#include <string_view>

#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/hooks.h"
#include "interceptor/shim/lock.h"

namespace glreel::shim {
namespace {

using format::from_slot;
using format::Slot;

// The window systems' extensions that bring in pixels or objects from outside GL.
constexpr std::string_view kUnportableWindowExtensions[] = {
    "EGL_EXT_image_dma_buf_import",
    "EGL_EXT_image_dma_buf_import_modifiers",
    "EGL_KHR_image_pixmap",
    "EGL_KHR_stream_consumer_gltexture",
    "EGL_NOK_texture_from_pixmap",
    "EGL_WL_bind_wayland_display",
    "GLX_AMD_gpu_association",
    "GLX_EXT_texture_from_pixmap",
    "GLX_NV_copy_buffer",
    "GLX_NV_copy_image",
    "WGL_AMD_gpu_association",
    "WGL_ARB_buffer_region",
    "WGL_ARB_render_texture",
    "WGL_NV_copy_image",
    "WGL_NV_DX_interop",
    "WGL_NV_DX_interop2",
};

// Removes the first name from a list. Empty at its end.
std::string_view take_name(const char*& list) {
  constexpr char kSeparators[] = " ,";
  list += std::strspn(list, kSeparators);
  const std::string_view name(list, std::strcspn(list, kSeparators));
  list += name.size();
  return name;
}

bool hides_extensions() {
  const Settings& settings = platform::settings();
  return settings.is_portable || settings.hidden_extensions[0] != 0;
}

// "GL_" may be left out.
bool names_extension(std::string_view given, std::string_view extension) {
  return given == extension || (extension.starts_with("GL_") && extension.ends_with(given) &&
                                extension.size() == given.size() + 3);
}

bool is_hidden(std::string_view extension) {
  const Settings& settings = platform::settings();
  for (const char* rest = settings.hidden_extensions; *rest != 0;) {
    if (names_extension(take_name(rest), extension)) return true;
  }
  if (!settings.is_portable) return false;
  if (!extension.starts_with("GL_")) {
    return std::ranges::find(kUnportableWindowExtensions, extension) !=
           std::end(kUnportableWindowExtensions);
  }
  // One that is newer than the registry may have functions that cannot be recorded.
  const std::span<const char* const> portable = portable_extensions();
  return !std::binary_search(portable.begin(), portable.end(), extension,
                             [](std::string_view a, std::string_view b) { return a < b; });
}

// A misspelt name would otherwise hide nothing in silence.
void report_extensions_not_offered(const DriverOffer& offer) {
  static constinit std::atomic<bool> reported = false;
  if (reported.exchange(true)) return;
  for (const char* rest = platform::settings().hidden_extensions; *rest != 0;) {
    const std::string_view given = take_name(rest);
    bool is_offered = given.empty() || given.starts_with("GLX_") || given.starts_with("EGL_") ||
                      given.starts_with("WGL_");
    for (const char* offered = offer.extensions(); *offered != 0 && !is_offered;) {
      is_offered = names_extension(given, take_name(offered));
    }
    if (is_offered) continue;
    platform::report("the program's first context has no extension %.*s to hide",
                     static_cast<int>(given.size()), given.data());
  }
}

// Programs keep the strings that GL gives them, also after the context is gone.
const char* lasting_copy(const char* text) {
  static constinit Lock lock;
  static constinit LastingVector<const char*> copies;
  const Locked locked(lock);
  for (const char* copy : copies) {
    if (std::strcmp(copy, text) == 0) return copy;
  }
  const char* copy = strdup(text);
  if (copy == nullptr) std::abort();
  copies.push_back(copy);
  return copy;
}

// `text` with `number` in place of its first "major.minor".
const char* with_version(const char* text, const char* number) {
  constexpr char kDigits[] = "0123456789";
  const std::size_t start = std::strcspn(text, kDigits);
  const char* rest = text + start + std::strspn(text + start, kDigits);
  if (*rest == '.') rest += 1 + std::strspn(rest + 1, kDigits);
  char changed[512];
  std::snprintf(changed, sizeof changed, "%.*s%s%s", static_cast<int>(start), text, number, rest);
  return lasting_copy(changed);
}

// The highest version of the API that is not over the cap.
int capped_version(bool is_es, int cap) {
  if (!is_es) return cap;
  return cap >= 30 ? std::min(cap, 32) : cap >= 20 ? 20 : 11;
}

// As #version has it. GL 4.6, 1.3.1.
int shading_language_of(bool is_es, int version) {
  if (is_es) return version < 30 ? 100 : 10 * version;
  if (version >= 33) return 10 * version;
  return version >= 30 ? 130 + 10 * (version - 30) : version == 21 ? 120 : 110;
}

// The answer of glGet*v goes to its last parameter.
void answer_query(const Invocation& call, GLint value) {
  const std::size_t last = call.function.parameter_count - 1;
  void* const answer = from_slot<void*>(call.args[last]);
  if (answer == nullptr || call.context.inside_begin) return;
  switch (call.function.parameters()[last].type) {
    case format::Type::kBoolean: *static_cast<GLboolean*>(answer) = value != 0; break;
    case format::Type::kInt64: *static_cast<GLint64*>(answer) = value; break;
    case format::Type::kFloat: *static_cast<GLfloat*>(answer) = static_cast<GLfloat>(value); break;
    case format::Type::kDouble: *static_cast<GLdouble*>(answer) = value; break;
    default: *static_cast<GLint*>(answer) = value;
  }
}

}  // namespace

void VisibleFeatures::choose(const DriverOffer& offer) {
  report_extensions_not_offered(offer);
  filters_extensions_ = hides_extensions() && offer.version() >= 30;
  for (int i = 0, count = filters_extensions_ ? get_integer(GL_NUM_EXTENSIONS) : 0; i < count;
       ++i) {
    if (!is_hidden(get_string(GL_EXTENSIONS, i))) extensions_.push_back(i);
  }

  const int cap = platform::settings().version_cap;
  if (cap == 0 || offer.version() <= capped_version(offer.is_es(), cap)) return;
  version = capped_version(offer.is_es(), cap);
  const int language = shading_language_of(offer.is_es(), version);
  char number[32];
  std::snprintf(number, sizeof number, "%d.%d", version / 10, version % 10);
  version_text = with_version(get_string(GL_VERSION), number);
  if (offer.version() < 20) return;
  std::snprintf(number, sizeof number, "%d.%02d", language / 100, language % 100);
  shading_language_text = with_version(get_string(GL_SHADING_LANGUAGE_VERSION), number);

  filters_languages_ = offer.gl(43);
  const int count = filters_languages_ ? get_integer(GL_NUM_SHADING_LANGUAGE_VERSIONS) : 0;
  for (int i = 0; i < count; ++i) {
    if (std::atoi(get_string(GL_SHADING_LANGUAGE_VERSION, i)) <= language) languages_.push_back(i);
  }
}

std::optional<std::span<const GLuint>> VisibleFeatures::indices_of(GLenum name) const {
  if (name == GL_EXTENSIONS && filters_extensions_) return extensions_;
  if (name == GL_SHADING_LANGUAGE_VERSION && filters_languages_) return languages_;
  return {};
}

const char* visible_extensions(const char* list) {
  if (list == nullptr || !hides_extensions()) return list;
  Vector<char> visible;
  while (*list != 0) {
    const std::string_view name = take_name(list);
    if (name.empty() || is_hidden(name)) continue;
    // Old programs search for a name with its space.
    for (const char c : name) visible.push_back(c);
    visible.push_back(' ');
  }
  visible.push_back(0);
  return lasting_copy(visible.begin());
}

bool is_over_version_cap(const format::ContextCreated& request) {
  const int cap = platform::settings().version_cap;
  return cap != 0 && 10 * request.major + request.minor >
                         capped_version(request.api == format::Api::kGles, cap);
}

void ask_for_impossible_version(const int* attributes, int end, int major_name,
                                Vector<int>& changed) {
  constexpr int kImpossible = 9;
  for (; attributes != nullptr && attributes[0] != end; attributes += 2) {
    if (attributes[0] == major_name) continue;
    changed.push_back(attributes[0]);
    changed.push_back(attributes[1]);
  }
  for (const int value : {major_name, kImpossible, end}) changed.push_back(value);
}

namespace hooks {

void get_string(Invocation& call, GLenum name) {
  call.run_with([&](Invocation& running) {
    Invocation::forward(running);
    const VisibleFeatures& visible = running.context.visible;
    const auto* given = from_slot<const char*>(running.result);
    const char* text = nullptr;
    if (name == GL_VERSION) text = visible.version_text;
    if (name == GL_SHADING_LANGUAGE_VERSION) text = visible.shading_language_text;
    if (name == GL_EXTENSIONS) text = visible_extensions(given);
    if (given != nullptr && text != nullptr) running.result = format::to_slot(text);
  });
}

void get_indexed_string(Invocation& call, GLenum name, GLuint index) {
  const auto indices = call.context.visible.indices_of(name);
  if (!indices) return call.run();
  call.run_with([&](Invocation& running) {
    // An index beyond the list gets the driver's error.
    Slot args[] = {name, index < indices->size() ? (*indices)[index] : ~GLuint{0}};
    Invocation changed{running.function, args, running.context};
    Invocation::forward(changed);
    running.result = changed.result;
  });
}

void get_state(Invocation& call, GLenum name) {
  const VisibleFeatures& visible = call.context.visible;
  const auto count_of = [&](GLenum list) {
    const auto indices = visible.indices_of(list);
    return indices ? std::optional<GLint>(indices->size()) : std::nullopt;
  };
  std::optional<GLint> answer;
  switch (name) {
    case GL_MAJOR_VERSION:
    case GL_MINOR_VERSION:
      if (visible.version == 0) break;
      answer = name == GL_MAJOR_VERSION ? visible.version / 10 : visible.version % 10;
      break;
    case GL_NUM_EXTENSIONS: answer = count_of(GL_EXTENSIONS); break;
    case GL_NUM_SHADING_LANGUAGE_VERSIONS: answer = count_of(GL_SHADING_LANGUAGE_VERSION); break;
    // See program_binaries.cpp. The program has made room for no formats.
    case GL_NUM_PROGRAM_BINARY_FORMATS: answer = 0; break;
    case GL_PROGRAM_BINARY_FORMATS: return call.run_with([](Invocation& /*call*/) {});
    default: break;
  }
  answer ? answer_with(call, *answer) : call.run();
}

void answer_with(Invocation& call, GLint value) {
  call.run_with([&](Invocation& running) {
    Invocation::forward(running);
    answer_query(running, value);
  });
}

}  // namespace hooks
}  // namespace glreel::shim
