// glslang's SPIR-V writer can call on SPIRV-Tools, which we never ask it to. With these in place of
// its calls, the linker leaves that library out: a third of the program, and much of its start-up.

#include <glslang/build_info.h>

#include <cstdlib>
#include <iosfwd>
#include <vector>

// Other versions make other calls, and keep the library.
#if GLSLANG_VERSION_MAJOR == 12 && GLSLANG_VERSION_MINOR == 0

namespace spv {
class SpvBuildLogger;
}

// NOLINTBEGIN(readability-identifier-naming): glslang's names.
namespace glslang {

class TIntermediate;
struct SpvOptions;

void SpirvToolsDisassemble(std::ostream&, const std::vector<unsigned>&) { std::abort(); }

void SpirvToolsValidate(const TIntermediate&, std::vector<unsigned>&, spv::SpvBuildLogger*, bool) {
  std::abort();
}

void SpirvToolsTransform(const TIntermediate&, std::vector<unsigned>&, spv::SpvBuildLogger*,
                         const SpvOptions*) {
  std::abort();
}

void SpirvToolsStripDebugInfo(const TIntermediate&, std::vector<unsigned>&, spv::SpvBuildLogger*) {
  std::abort();
}

}  // namespace glslang
// NOLINTEND(readability-identifier-naming)

#endif
