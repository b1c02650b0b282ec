#pragma once

// What it takes to record a Windows program under Wine.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace glreel::recorder {

// The Windows program that a command starts, if it names one that exists.
std::optional<std::filesystem::path> windows_program_in(const std::vector<std::string>& command);

// Puts our opengl32.dll beside a Windows program for as long as this object lives.
class PlacedDll {
 public:
  // Throws Error if the folder has another opengl32.dll, or cannot be written.
  explicit PlacedDll(const std::filesystem::path& program);
  ~PlacedDll();
  PlacedDll(const PlacedDll&) = delete;
  PlacedDll& operator=(const PlacedDll&) = delete;

 private:
  std::filesystem::path placed_;  // Empty if the user had put it there.
};

// The value of WINEDLLOVERRIDES that makes Wine load it.
std::string wine_overrides();

}  // namespace glreel::recorder
