find_package(Protobuf REQUIRED)

set(schema ${GLREEL_GENERATED}/replayer/session/session.pb)
add_custom_command(
  OUTPUT ${schema}.cc ${schema}.h
  COMMAND protobuf::protoc --proto_path=${PROJECT_SOURCE_DIR} --cpp_out=${GLREEL_GENERATED}
          replayer/session/session.proto
  DEPENDS session.proto
  COMMENT "Compiling session.proto")

# The side that asks. worker/ is the side that answers.
glreel_library(glreel_session
  SOURCES ${schema}.cc ${schema}.h
  PUBLIC glreel_analysis glreel_process glreel_state
  PRIVATE protobuf::libprotobuf-lite)
target_compile_definitions(glreel_session PRIVATE NDEBUG)
# It waits for the worker, not for itself.
target_compile_options(glreel_session PRIVATE $<$<CONFIG:Release>:-O1>)
glreel_unity_by_folder(glreel_session session.pb.cc session.pb.h messages.cpp)

add_subdirectory(worker)
