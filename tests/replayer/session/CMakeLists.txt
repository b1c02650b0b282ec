glreel_test(session_tests glreel_check glreel_test_support rapidcheck)
add_dependencies(session_tests glreel faulty_worker)
target_compile_definitions(session_tests PRIVATE
  GLREEL_PROGRAM="$<TARGET_FILE:glreel>" FAULTY_WORKER="$<TARGET_FILE:faulty_worker>")
# Each case starts a driver.
set_tests_properties(session_tests PROPERTIES ENVIRONMENT "RC_PARAMS=seed=20 max_success=20")
