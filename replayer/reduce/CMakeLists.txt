glreel_library(glreel_reduce PUBLIC glreel_session PRIVATE glreel_trim Threads::Threads)
