// Under `glreel record` and Wine, a spool for its collector. Anywhere else, a log.

#include <cstdio>
#include <cwchar>

#include "interceptor/shim/spool_writer.h"
#include "interceptor/shim/windows/process.h"
#include "interceptor/spool/environment.h"

namespace glreel::shim {
namespace {

using windows::kLongestPath;
using windows::Path;

constinit HANDLE spool_file = nullptr;
constinit spool::Header* spool_header = nullptr;
constinit void* log_window = nullptr;

bool create(const wchar_t* path) {
  HANDLE file = CreateFileW(path, GENERIC_READ | GENERIC_WRITE,
                            FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                            CREATE_NEW, FILE_ATTRIBUTE_NORMAL, nullptr);
  spool_file = file != INVALID_HANDLE_VALUE ? file : nullptr;
  return spool_file != nullptr;
}

// All space is taken first: a store to a hole in a full file system would crash the program.
void* append_and_map(std::uint64_t offset, std::size_t size) {
  static constinit char zeros[64 << 10] = {};
  for (std::size_t done = 0; done < size; done += sizeof zeros) {
    DWORD written = 0;
    if (!WriteFile(spool_file, zeros, sizeof zeros, &written, nullptr) || written != sizeof zeros) {
      return nullptr;
    }
  }
  HANDLE mapping = CreateFileMappingW(spool_file, nullptr, PAGE_READWRITE, 0, 0, nullptr);
  if (mapping == nullptr) return nullptr;
  void* memory = MapViewOfFile(mapping, FILE_MAP_WRITE, static_cast<DWORD>(offset >> 32),
                               static_cast<DWORD>(offset), size);
  CloseHandle(mapping);
  return memory;
}

// Wine's locks are the system's own, so the collector sees them, and they end with the process.
bool lock_byte(DWORD byte) {
  OVERLAPPED place{};
  place.Offset = byte;
  return LockFileEx(spool_file, LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0,
                    &place);
}

// Without ".exe".
const wchar_t* program_path() {
  static constinit Path path = {};
  GetModuleFileNameW(nullptr, path, kLongestPath - 1);
  if (wchar_t* extension = std::wcsrchr(path, L'.')) *extension = 0;
  return path;
}

const wchar_t* last_part(const wchar_t* path) {
  const wchar_t* slash = std::wcsrchr(path, L'\\');
  return slash != nullptr ? slash + 1 : path;
}

// A variable from outside Wine holds a Unix path.
void read_path_variable(const char* name, Path& path) {
  windows::read_variable(name, path);
  const auto convert = reinterpret_cast<wchar_t*(CDECL*)(const char*)>(reinterpret_cast<void*>(
      GetProcAddress(GetModuleHandleW(L"kernel32.dll"), "wine_get_dos_file_name")));
  if (path[0] != L'/' || convert == nullptr) return;
  char text[kLongestPath] = {};
  WideCharToMultiByte(CP_UTF8, 0, path, -1, text, sizeof text - 1, nullptr, nullptr);
  wchar_t* converted = convert(text);
  std::wcsncpy(path, converted != nullptr ? converted : L"", kLongestPath - 1);
  HeapFree(GetProcessHeap(), 0, converted);
}

bool map_header(std::size_t size, spool::Word magic) {
  spool_header = static_cast<spool::Header*>(append_and_map(0, size));
  if (spool_header == nullptr) return false;
  spool_header->process = GetCurrentProcessId();
  WideCharToMultiByte(CP_UTF8, 0, last_part(program_path()), -1, spool_header->program,
                      sizeof spool_header->program - 1, nullptr, nullptr);
  spool::begin(*spool_header, magic);
  return true;
}

bool open_spool_for_launcher() {
  static constinit Path folder = {};
  static constinit Path path = {};
  read_path_variable(spool::kLauncherFolderVariable, folder);
  _snwprintf(path, kLongestPath - 1, L"%ls\\glreel-%lu-%lx.spool", folder, GetCurrentProcessId(),
             GetTickCount());
  if (folder[0] == 0 || !create(path)) return false;
  if (lock_byte(spool::kProgramLockByte) && map_header(spool::kFileBytes, spool::kMagic)) {
    constexpr int kPatienceMs = 15'000;
    for (int waited = 0; waited < kPatienceMs; waited += 2, Sleep(2)) {
      if (spool_header->collector != spool::CollectorState::kAbsent) return true;
    }
  }
  CloseHandle(spool_file);
  DeleteFileW(path);
  return false;
}

// No file is ever replaced: game.reel is followed by game.2.reel.
bool open_log(const wchar_t* stem) {
  static constinit Path path = {};
  for (int number = 1;; ++number) {
    _snwprintf(path, kLongestPath - 1, number == 1 ? L"%ls.reel" : L"%ls.%d.reel", stem, number);
    if (create(path)) break;
    if (GetLastError() != ERROR_FILE_EXISTS) return false;
  }
  platform::report("recording to %ls", path);
  return map_header(spool::kHeaderBytes, spool::kLogMagic);
}

bool open_log_somewhere() {
  static constinit Path stem = {};
  read_path_variable(spool::kOutputVariable, stem);
  wchar_t* extension = std::wcsrchr(stem, L'.');
  if (extension != nullptr && _wcsicmp(extension, L".reel") == 0) *extension = 0;
  if ((stem[0] != 0 && open_log(stem)) || open_log(program_path())) return true;
  const DWORD length = GetTempPathW(kLongestPath / 2, stem);
  std::wcsncpy(stem + length, last_part(program_path()), kLongestPath / 2 - 1);
  return open_log(stem);
}

}  // namespace

void windows::close_log() {
  if (spool_header == nullptr || spool_header->magic != spool::kLogMagic) return;
  LARGE_INTEGER size{};
  size.QuadPart = spool::kHeaderBytes + spool_header->head * sizeof(spool::Word);
  // Windows shortens no file that is mapped. A library that is torn down later may still call GL.
  spool_writer.forget();
  UnmapViewOfFile(log_window);
  UnmapViewOfFile(spool_header);
  if (SetFilePointerEx(spool_file, size, nullptr, FILE_BEGIN)) SetEndOfFile(spool_file);
}

namespace platform {

spool::Header* open_spool() {
  const windows::KeptError kept;
  if (open_spool_for_launcher() || open_log_somewhere()) return spool_header;
  report("nothing is recorded: cannot create a file beside the program or in TEMP (error %lu)",
         GetLastError());
  return spool_header = nullptr;
}

spool::Word* extend_log(spool::Position first) {
  const windows::KeptError kept;
  void* window = append_and_map(spool::kHeaderBytes + first * sizeof(spool::Word),
                                spool::kLogWindowWords * sizeof(spool::Word));
  if (window == nullptr) {
    report("recording has stopped: its file cannot grow (error %lu)", GetLastError());
    return nullptr;
  }
  if (log_window != nullptr) UnmapViewOfFile(log_window);
  return static_cast<spool::Word*>(log_window = window);
}

bool collector_is_alive() {
  const windows::KeptError kept;
  if (!lock_byte(spool::kCollectorLockByte)) return true;
  UnlockFile(spool_file, spool::kCollectorLockByte, 0, 1, 0);
  return false;
}

// A spool always has a launcher, which does both of these.
void report_lost_collector() {}
void wait_for_collector() {}

}  // namespace platform
}  // namespace glreel::shim
