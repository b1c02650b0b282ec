add_subdirectory(image)
add_subdirectory(player)
add_subdirectory(native)
add_subdirectory(software)
