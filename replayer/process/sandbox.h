#pragma once

#include <string>
#include <vector>

namespace glreel::process {

// Whether the user has switched the sandbox off, for this process and those that it starts.
bool is_sandbox_off();
void switch_sandbox_off();

// From now on this process can compute, start threads, and use the descriptors that it has or is
// sent. It cannot open a file, make a socket, start a program or reach another process. It must
// have one thread. Returns what the kernel lacks for that: "Landlock", "seccomp", both or neither.
std::vector<std::string> enter_sandbox(bool may_fork);

}  // namespace glreel::process
