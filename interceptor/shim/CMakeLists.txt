set(registry ${PROJECT_SOURCE_DIR}/format/registry)
file(GLOB generator_inputs CONFIGURE_DEPENDS ${registry}/generator/*.py ${registry}/overlay/*.toml)
set(wrappers ${GLREEL_GENERATED}/interceptor/wrappers.cpp)
set(exports ${GLREEL_GENERATED}/interceptor/exports.def)
set(windows_exports ${CMAKE_CURRENT_SOURCE_DIR}/windows/exports.def)
add_custom_command(
  OUTPUT ${wrappers} ${exports}
  COMMAND Python3::Interpreter -B ${registry}/generator/emit_wrappers.py ${GLREEL_GL_XML} ${wrappers}
          ${windows_exports} ${exports}
  DEPENDS ${generator_inputs} ${GLREEL_GL_XML} ${windows_exports}
  COMMENT "Generating the shim's wrappers")
# Thousands of functions that only store their arguments gain nothing from more.
set_source_files_properties(${wrappers} PROPERTIES COMPILE_OPTIONS "-O1;-g0")

file(GLOB sources CONFIGURE_DEPENDS *.cpp buffers/*.cpp)
add_library(glreel_shim SHARED ${sources} ${wrappers})
# A log is compressed with a hidden copy of zlib: the game may have another, or none.
target_link_libraries(glreel_shim PRIVATE glreel_registry -l:libz.a)
target_compile_options(glreel_shim PRIVATE -fno-exceptions -fno-rtti -fno-threadsafe-statics)

# The game may bring its own C++ runtime, so any use of ours must fail to link.
set(CMAKE_CXX_IMPLICIT_LINK_LIBRARIES "")
# One unit lets the compiler inline across the hot path, and parses the GL tables once. The files
# that need the system's headers stay apart.
set_target_properties(glreel_shim PROPERTIES
  LINKER_LANGUAGE C UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(${wrappers} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(GLREEL_SHIM_FOLDER)
  set_target_properties(glreel_shim PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${GLREEL_SHIM_FOLDER} RUNTIME_OUTPUT_DIRECTORY ${GLREEL_SHIM_FOLDER})
endif()

if(WIN32)
  file(GLOB platform CONFIGURE_DEPENDS windows/*.cpp)
  set_source_files_properties(${platform} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(glreel_shim PRIVATE ${platform} ${exports})
  # _GDI32_ keeps wingdi.h from declaring the WGL functions as imports.
  target_compile_definitions(glreel_shim PRIVATE _GDI32_)
  set_target_properties(glreel_shim PROPERTIES OUTPUT_NAME opengl32 PREFIX "")
  target_link_options(glreel_shim PRIVATE -s -static-libgcc LINKER:--enable-stdcall-fixup)
else()
  file(GLOB platform CONFIGURE_DEPENDS posix/*.cpp)
  set_source_files_properties(posix/glx.cpp posix/egl.cpp posix/x11.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(glreel_shim PRIVATE ${platform})
  target_compile_options(glreel_shim PRIVATE -fvisibility=hidden)
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/posix/exports.map)
  set_target_properties(glreel_shim PROPERTIES OUTPUT_NAME glreel LINK_DEPENDS ${exports})
  # -Bsymbolic-functions: the shim means its own wrappers, whatever else has their names.
  target_link_options(glreel_shim PRIVATE
    LINKER:--version-script=${exports},-Bsymbolic-functions,-z,defs,-z,nodelete,-z,now,--as-needed)
endif()

# Without it a prefetch for writing becomes one for reading. Processors that lack it ignore it.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  target_compile_options(glreel_shim PRIVATE -mprfchw)
endif()
