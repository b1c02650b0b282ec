add_subdirectory(software)
