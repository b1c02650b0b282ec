#pragma once

// What the capture test programs share. Each saves every frame as it reads it back itself, and the
// tests compare a replay with those files.

#include <string>
#include <vector>

namespace glreel::apps {

// Ends the program with status 99 unless `condition` holds.
void require(bool condition, const char* what);

// Later frames are saved under this name.
void name_frames(const std::string& name);
// Writes NUMBER.NAME.ppm in the folder $FRAMES, or else the current one. `rgba` is as glReadPixels
// gives it.
void save_frame(int width, int height, const std::vector<unsigned char>& rgba);
// For a process that has just forked.
void restart_frame_numbers();

}  // namespace glreel::apps
