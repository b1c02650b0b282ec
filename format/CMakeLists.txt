add_subdirectory(base)
add_subdirectory(registry)

find_package(Protobuf REQUIRED)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(APITRACE_CONTAINERS REQUIRED IMPORTED_TARGET snappy zlib libbrotlidec)

set(schema ${GLREEL_GENERATED}/format/trace.pb.cc ${GLREEL_GENERATED}/format/trace.pb.h)
add_custom_command(
  OUTPUT ${schema}
  COMMAND protobuf::protoc --proto_path=${PROJECT_SOURCE_DIR} --cpp_out=${GLREEL_GENERATED}
          format/trace.proto
  DEPENDS trace.proto
  COMMENT "Compiling trace.proto")

file(GLOB parts CONFIGURE_DEPENDS codec/*.cpp)
glreel_library(glreel_format
  SOURCES ${schema} ${parts}
  PUBLIC glreel_base glreel_registry
  PRIVATE protobuf::libprotobuf-lite PkgConfig::ZSTD PkgConfig::XXHASH)
# Without it protobuf checks every access to a column.
target_compile_definitions(glreel_format PRIVATE NDEBUG)
glreel_unity_by_folder(glreel_format trace.pb.cc trace.pb.h)

# Whatever is converted to a trace as it is opened.
file(GLOB converters CONFIGURE_DEPENDS apitrace/*.cpp spool/*.cpp open/*.cpp)
add_library(glreel_open STATIC ${converters})
target_link_libraries(glreel_open
  PUBLIC glreel_format
  PRIVATE PkgConfig::ZSTD PkgConfig::APITRACE_CONTAINERS)
glreel_unity_by_folder(glreel_open)

add_subdirectory(json)
