glreel_library(glreel_test_support PUBLIC glreel_native glreel_software GTest::gtest)
