glreel_library(glreel_test_support PUBLIC glreel_native GTest::gtest)
if(TARGET glreel_software)
  target_link_libraries(glreel_test_support PUBLIC glreel_software)
endif()
