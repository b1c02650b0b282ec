#pragma once

// The child processes that play a trace for the window, so that it survives whatever they meet.

#include <string>

#include "inspector/ui/session/channel.h"

namespace glreel::ui {

// The first argument of a worker. Its role and the trace follow; its standard input is its socket.
inline constexpr const char* kWorkerFlag = "--worker";
inline constexpr const char* kAnalysisRole = "analysis";  // The others are kSourceNames.

// Returns when the work is done or the window has gone. Failures go to the window.
void run_worker(const std::string& role, const std::string& path);

void serve_analysis(Channel& channel, const std::string& path);
void serve_pictures(Channel& channel, const std::string& path, Source source);

// "was killed by signal 11 (Segmentation fault)", from a status of waitpid.
std::string death_text(int status);

}  // namespace glreel::ui
