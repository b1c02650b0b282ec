# glslang's package file names these two without looking for them.
find_package(SPIRV-Tools REQUIRED)
find_package(SPIRV-Tools-opt REQUIRED)
find_package(glslang REQUIRED)

# source/ turns text into SPIR-V, link/ joins the stages, and translate/ writes the IR.
file(GLOB steps CONFIGURE_DEPENDS */*.cpp)
glreel_library(glreel_glsl
  PUBLIC glreel_shader
  PRIVATE glslang::SPIRV glslang::glslang glslang::glslang-default-resource-limits
  SOURCES ${steps})
glreel_unity_by_folder(glreel_glsl)
if(GLREEL_SANITIZERS)
  # Debian's glslang has no type information.
  target_compile_options(glreel_glsl PRIVATE -fno-sanitize=vptr)
endif()
