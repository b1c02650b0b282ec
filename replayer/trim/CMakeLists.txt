add_subdirectory(snapshot)
add_subdirectory(reduce)

glreel_library(glreel_trim PUBLIC glreel_player PRIVATE glreel_snapshot)
