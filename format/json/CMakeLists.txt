find_package(nlohmann_json REQUIRED)

glreel_library(glreel_json PUBLIC glreel_format nlohmann_json::nlohmann_json)
