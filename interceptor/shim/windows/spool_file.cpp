// Under `glreel record` and Wine, a spool for its collector. Anywhere else, a log.

#include <cstdio>
#include <cwchar>

#include "format/spool/environment.h"
#include "interceptor/shim/log_compressor.h"
#include "interceptor/shim/log_file.h"
#include "interceptor/shim/windows/process.h"

namespace glreel::shim {
namespace {

using windows::kLongestPath;
using windows::Path;

constinit HANDLE spool_file = nullptr;
constinit spool::Header* spool_header = nullptr;
constinit bool is_log = false;

bool create(const wchar_t* path) {
  HANDLE file = CreateFileW(path, GENERIC_READ | GENERIC_WRITE,
                            FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                            CREATE_NEW, FILE_ATTRIBUTE_NORMAL, nullptr);
  spool_file = file != INVALID_HANDLE_VALUE ? file : nullptr;
  return spool_file != nullptr;
}

// All space is taken first: a store to a hole in a full file system would crash the program.
void* fill_and_map(std::size_t size) {
  static constinit char zeros[64 << 10] = {};
  for (std::size_t done = 0; done < size; done += sizeof zeros) {
    DWORD written = 0;
    if (!WriteFile(spool_file, zeros, sizeof zeros, &written, nullptr) || written != sizeof zeros) {
      return nullptr;
    }
  }
  HANDLE mapping = CreateFileMappingW(spool_file, nullptr, PAGE_READWRITE, 0, 0, nullptr);
  if (mapping == nullptr) return nullptr;
  void* memory = MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, size);
  CloseHandle(mapping);
  return memory;
}

OVERLAPPED place_at(std::uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

// Wine's locks are the system's own, so the collector sees them, and they end with the process.
bool lock_byte(DWORD byte) {
  OVERLAPPED place = place_at(byte);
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
  spool_header = static_cast<spool::Header*>(fill_and_map(size));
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
  if (!map_header(spool::kLogStreamOffset, spool::kLogMagic)) {
    const windows::KeptError kept;
    CloseHandle(spool_file);
    DeleteFileW(path);
    return false;
  }
  // Windows moves what an old program writes under Program Files to the user's VirtualStore.
  static constinit Path real = {};
  const DWORD length = GetFinalPathNameByHandleW(spool_file, real, kLongestPath, 0);
  const bool has_drive = length > 6 && length < kLongestPath && real[5] == L':';
  platform::report("recording to %ls", has_drive ? real + std::wcslen(L"\\\\?\\") : path);
  return true;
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

namespace platform {

spool::Header* open_spool() {
  const windows::KeptError kept;
  if (open_spool_for_launcher()) return spool_header;
  is_log = open_log_somewhere();
  if (is_log) return start_compressing(*spool_header) ? spool_header : nullptr;
  report("nothing is recorded: cannot create a file beside the program or in TEMP (error %lu)",
         GetLastError());
  return spool_header = nullptr;
}

bool start_thread(void (*run)()) {
  struct Start {
    static DWORD WINAPI thread(void* function) {
      reinterpret_cast<void (*)()>(function)();
      return 0;
    }
  };
  HANDLE thread = CreateThread(nullptr, 0, Start::thread, reinterpret_cast<void*>(run), 0, nullptr);
  return thread != nullptr && CloseHandle(thread);
}

int processor_count() {
  SYSTEM_INFO system{};
  GetSystemInfo(&system);
  return static_cast<int>(system.dwNumberOfProcessors);
}

bool write_log(std::uint64_t offset, std::span<const unsigned char> bytes) {
  OVERLAPPED place = place_at(offset);
  DWORD done = 0;
  if (WriteFile(spool_file, bytes.data(), bytes.size(), &done, &place) && done == bytes.size()) {
    return true;
  }
  report("recording stops: its file cannot grow (error %lu). It is readable up to that point.",
         GetLastError());
  return false;
}

bool read_log(std::uint64_t offset, std::span<unsigned char> bytes) {
  OVERLAPPED place = place_at(offset);
  DWORD done = 0;
  return ReadFile(spool_file, bytes.data(), bytes.size(), &done, &place) && done == bytes.size();
}

// Windows shortens no file that is mapped. A library that is torn down later may still call GL.
void detach_log() {
  UnmapViewOfFile(spool_header);
  VirtualAlloc(spool_header, spool::kLogStreamOffset, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void truncate_log(std::uint64_t size) {
  LARGE_INTEGER end{};
  end.QuadPart = static_cast<LONGLONG>(size);
  if (SetFilePointerEx(spool_file, end, nullptr, FILE_BEGIN)) SetEndOfFile(spool_file);
}

bool collector_is_alive() {
  const windows::KeptError kept;
  if (!lock_byte(spool::kCollectorLockByte)) return true;
  UnlockFile(spool_file, spool::kCollectorLockByte, 0, 1, 0);
  return false;
}

// A spool always has a launcher, which reports and waits.
void report_lost_collector() {}
void wait_for_collector() {
  if (is_log) finish_compressing(!is_exiting());
}

}  // namespace platform
}  // namespace glreel::shim
