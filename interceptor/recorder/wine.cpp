#include "interceptor/recorder/wine.h"

#include <fmt/core.h>
#include <strings.h>

#include <algorithm>
#include <cctype>

#include "format/base/error.h"
#include "format/base/file.h"
#include "interceptor/recorder/program_environment.h"

namespace glreel::recorder {
namespace {

namespace fs = std::filesystem;

constexpr char kDllName[] = "opengl32.dll";

fs::path wine_prefix() {
  const std::string prefix = variable_or_empty("WINEPREFIX");
  return prefix.empty() ? fs::path(variable_or_empty("HOME")) / ".wine" : fs::path(prefix);
}

// Windows ignores case.
std::optional<fs::path> find_in_folder(const fs::path& folder, const fs::path& name) {
  std::error_code error;
  if (fs::exists(fs::symlink_status(folder / name, error))) return folder / name;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    if (strcasecmp(entry.path().filename().c_str(), name.c_str()) == 0) return entry.path();
  }
  return {};
}

// From a Unix path or a Windows one.
std::optional<fs::path> find_windows_file(std::string name) {
  std::ranges::replace(name, '\\', '/');
  const bool has_drive = name.size() > 2 && name[1] == ':' && name[2] == '/';
  const fs::path whole =
      fs::absolute(has_drive ? wine_prefix() / "dosdevices" / name : fs::path(name));
  std::optional<fs::path> found = whole.root_path();
  for (const fs::path& part : whole.relative_path()) {
    if (found) found = find_in_folder(*found, part);
  }
  return found;
}

// The PE header's number for the processor; 0 if it is not a Windows program.
std::uint16_t machine_of(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return 0;
  const format::File file = format::File::open(path);
  constexpr std::uint16_t kDosMagic = 0x5a4d;
  constexpr std::uint32_t kPeMagic = 0x4550;
  const auto start = file.read_value<std::uint32_t>(0x3c);
  const bool is_pe = file.read_value<std::uint16_t>(0) == kDosMagic &&
                     file.read_value<std::uint32_t>(start) == kPeMagic;
  return is_pe ? file.read_value<std::uint16_t>(std::uint64_t{start} + 4) : 0;
}

fs::path dll_for(const fs::path& program) {
  constexpr std::uint16_t kI386 = 0x14c;
  const int bits = machine_of(program) == kI386 ? 32 : 64;
  fs::path dll = install_prefix() / fmt::format("lib/glreel/win{}", bits) / kDllName;
  if (!fs::exists(dll)) {
    throw Error(fmt::format("{} is a {}-bit Windows program, and {} is not installed",
                            program.string(), bits, dll.string()));
  }
  return dll;
}

// A recording that was killed leaves its link behind.
bool is_leftover_link(const fs::path& path) {
  std::error_code ignored;
  const fs::path folder = fs::read_symlink(path, ignored).parent_path();
  return folder.parent_path().filename() == "glreel" &&
         folder.filename().string().starts_with("win");
}

}  // namespace

std::optional<fs::path> windows_program_in(const std::vector<std::string>& command) {
  bool follows_wine = false;
  for (const std::string& word : command) {
    const bool is_exe = strcasecmp(fs::path(word).extension().c_str(), ".exe") == 0;
    if (follows_wine || (is_exe && &word == command.data())) {
      auto path = find_windows_file(is_exe ? word : word + ".exe");
      if (path && machine_of(*path) != 0) return path;
    }
    follows_wine = follows_wine || fs::path(word).filename().string().starts_with("wine");
  }
  return {};
}

PlacedDll::PlacedDll(const fs::path& program) {
  const fs::path dll = dll_for(program);
  std::error_code error;
  if (const std::optional<fs::path> present = find_in_folder(program.parent_path(), kDllName)) {
    if (is_leftover_link(*present)) {
      fs::remove(*present, error);
    } else if (format::read_file(*present) == format::read_file(dll)) {
      return;
    } else {
      throw Error(fmt::format(
          "{} is in the way: glreel needs that name for its own DLL, and will not replace it. "
          "Rename it while you record.",
          present->string()));
    }
  }
  const fs::path place = program.parent_path() / kDllName;
  fs::create_symlink(dll, place, error);
  // Some file systems have no links.
  if (error) fs::copy_file(dll, place, error);
  if (error) {
    throw Error(fmt::format("cannot put {} beside {}: {}. Record a copy of the program's folder.",
                            kDllName, program.string(), error.message()));
  }
  placed_ = place;
}

PlacedDll::~PlacedDll() {
  std::error_code ignored;
  if (!placed_.empty()) fs::remove(placed_, ignored);
}

std::string wine_overrides() {
  std::string overrides = variable_or_empty("WINEDLLOVERRIDES");
  if (!overrides.empty()) overrides += ';';
  // Wine would stop to offer these two as downloads while it makes a new prefix.
  if (!fs::exists(wine_prefix() / "system.reg")) overrides += "mscoree,mshtml=;";
  return overrides + "opengl32=n,b";
}

}  // namespace glreel::recorder
