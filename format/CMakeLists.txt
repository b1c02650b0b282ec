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

file(GLOB parts CONFIGURE_DEPENDS codec/*.cpp apitrace/*.cpp spool/*.cpp)
glreel_library(glreel_format
  SOURCES ${schema} ${parts}
  PUBLIC glreel_registry fmt::fmt
  PRIVATE protobuf::libprotobuf-lite PkgConfig::ZSTD PkgConfig::XXHASH
          PkgConfig::APITRACE_CONTAINERS)
# Without it protobuf checks every access to a column.
target_compile_definitions(glreel_format PRIVATE NDEBUG)
glreel_unity_by_folder(glreel_format trace.pb.cc trace.pb.h)
