add_executable(faulty_worker faulty_worker.cpp)
target_link_libraries(faulty_worker PRIVATE glreel_worker)

add_executable(save_replies save_replies.cpp)
target_link_libraries(save_replies PRIVATE glreel_session)
set_target_properties(save_replies PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/apps)
