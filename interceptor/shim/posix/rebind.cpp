#include "interceptor/shim/posix/rebind.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <span>
#include <utility>

#include "interceptor/shim/lock.h"
#include "interceptor/shim/posix/libraries.h"
#include "interceptor/shim/unknown_functions.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim::posix {
namespace {

#if defined(__i386__)
using Relocation = ElfW(Rel);
constexpr ElfW(Sxword) kTableTag = DT_REL;
constexpr ElfW(Sxword) kTableSizeTag = DT_RELSZ;
constexpr int kSymbolShift = 8;
#else
using Relocation = ElfW(Rela);
constexpr ElfW(Sxword) kTableTag = DT_RELA;
constexpr ElfW(Sxword) kTableSizeTag = DT_RELASZ;
constexpr int kSymbolShift = 32;
#endif

// One loaded ELF object.
class Image {
 public:
  explicit Image(const link_map& map) : map_(map) {
    dl_iterate_phdr(
        [](dl_phdr_info* library, std::size_t /*size*/, void* data) {
          auto& self = *static_cast<Image*>(data);
          if (library->dlpi_name != self.map_.l_name) return 0;
          self.segments_ = {library->dlpi_phdr, library->dlpi_phnum};
          return 1;
        },
        this);
  }

  ElfW(Addr) value(ElfW(Sxword) tag) const {
    for (const ElfW(Dyn)* entry = map_.l_ld; entry->d_tag != DT_NULL; ++entry) {
      if (entry->d_tag == tag) return entry->d_un.d_val;
    }
    return 0;
  }

  // The dynamic linker has usually added the load address already.
  template <typename T>
  const T* table(ElfW(Sxword) tag) const {
    const ElfW(Addr) address = value(tag);
    return reinterpret_cast<const T*>(address < map_.l_addr ? address + map_.l_addr : address);
  }

  bool holds(const void* address) const {
    return segment_with(reinterpret_cast<ElfW(Addr)>(address), PT_LOAD) != nullptr;
  }

  void store(void** slot, void* pointer) const {
    const auto address = reinterpret_cast<ElfW(Addr)>(slot);
    const ElfW(Phdr)* segment = segment_with(address, PT_LOAD);
    if (segment == nullptr || (segment->p_flags & PF_W) == 0) return;
    // Of the part that is read-only after loading, the last partial page stays writable.
    const ElfW(Addr) page_size = getpagesize();
    const ElfW(Addr) page = address & ~(page_size - 1);
    const bool sealed = segment_with(page + page_size - 1, PT_GNU_RELRO) != nullptr;
    auto* start = reinterpret_cast<void*>(page);
    if (sealed && mprotect(start, page_size, PROT_READ | PROT_WRITE) != 0) return;
    *slot = pointer;
    if (sealed) mprotect(start, page_size, PROT_READ);
  }

 private:
  const ElfW(Phdr) * segment_with(ElfW(Addr) address, ElfW(Word) type) const {
    for (const ElfW(Phdr) & segment : segments_) {
      const ElfW(Addr) offset = address - map_.l_addr - segment.p_vaddr;
      if (segment.p_type == type && offset < segment.p_memsz) return &segment;
    }
    return nullptr;
  }

  const link_map& map_;
  std::span<const ElfW(Phdr)> segments_;
};

constinit Lock visited_lock;
constinit LastingVector<const link_map*> visited;
constinit std::uint64_t unloads_seen = 0;

bool is_first_visit(const link_map* map) {
  std::uint64_t unloads = 0;
  dl_iterate_phdr(
      [](dl_phdr_info* library, std::size_t /*size*/, void* data) {
        *static_cast<std::uint64_t*>(data) = library->dlpi_subs;
        return 1;
      },
      &unloads);
  const Locked locked(visited_lock);
  // After an unload, a new library may have an old one's address.
  if (std::exchange(unloads_seen, unloads) != unloads) visited.clear();
  if (visited.contains(map)) return false;
  visited.push_back(map);
  return true;
}

// Null to leave it alone. `scope` finds what the name would mean to the image without the shim.
void* right_binding(const Image& image, const char* name, void* bound, void* scope) {
  const bool is_dlsym = std::strcmp(name, "dlsym") == 0;
  void* wrapper = is_dlsym ? reinterpret_cast<void*>(&dlsym) : find_wrapped(name).wrapper;
  if (wrapper == nullptr && (!is_window_system_function(name) || !needs_watching(name))) {
    return nullptr;
  }
  // A lazy binding points back into the image until its first use.
  if (image.holds(bound)) {
    if (bound == find_symbol(scope, name)) return nullptr;
    bound = find_symbol(RTLD_DEFAULT, name);
  }
  if (wrapper == nullptr) {
    return owner_of(bound) == Owner::kDriver ? wrap_driver_symbol(name, bound) : nullptr;
  }
  switch (owner_of(bound)) {
    case Owner::kShim: {
      void* own = is_dlsym ? nullptr : find_symbol(scope, name);
      return owner_of(own) == Owner::kProgram ? own : wrapper;
    }
    case Owner::kDriver:
    case Owner::kOverlay: return wrapper;
    default: return bound == reinterpret_cast<void*>(libc_dlsym()) ? wrapper : nullptr;
  }
}

void rebind_image(const link_map& map, void* scope) {
  if (map.l_ld == nullptr || owner_of(map.l_ld) != Owner::kProgram) return;
  const Image image(map);
  const auto* symbols = image.table<ElfW(Sym)>(DT_SYMTAB);
  const auto* names = image.table<char>(DT_STRTAB);
  const auto rebind_table = [&](ElfW(Sxword) tag, ElfW(Sxword) size_tag) {
    const std::size_t count = image.value(size_tag) / sizeof(Relocation);
    for (const Relocation& relocation : std::span(image.table<Relocation>(tag), count)) {
      const std::size_t symbol = relocation.r_info >> kSymbolShift;
      const char* name = names + symbols[symbol].st_name;
      if (symbol == 0 || (name[0] != 'g' && name[0] != 'e' && name[0] != 'd')) continue;
      auto** slot = reinterpret_cast<void**>(map.l_addr + relocation.r_offset);
      // A copy relocation: the slot is the variable itself.
      if (symbols[symbol].st_value == relocation.r_offset) continue;
      void* right = right_binding(image, name, *slot, scope);
      if (right != nullptr && right != *slot) image.store(slot, right);
    }
  };
  rebind_table(kTableTag, kTableSizeTag);
  rebind_table(DT_JMPREL, DT_PLTRELSZ);
}

link_map* map_of(void* handle) {
  link_map* map = nullptr;
  return dlinfo(handle, RTLD_DI_LINKMAP, &map) == 0 ? map : nullptr;
}

// Calls `visit` with the handle of each library that `map` needs.
template <typename Visit>
void for_each_needed(const link_map& map, Visit visit) {
  const auto* names = Image(map).table<char>(DT_STRTAB);
  for (const ElfW(Dyn)* entry = map.l_ld; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != DT_NEEDED) continue;
    if (void* needed = dlopen(names + entry->d_un.d_val, RTLD_LAZY | RTLD_NOLOAD)) {
      visit(needed);
      dlclose(needed);
    }
  }
}

void rebind_with_dependencies(void* handle, void* scope) {
  const link_map* map = map_of(handle);
  if (map == nullptr || !is_first_visit(map) || owner_of(map->l_ld) != Owner::kProgram) return;
  rebind_image(*map, scope);
  for_each_needed(*map, [&](void* needed) { rebind_with_dependencies(needed, scope); });
}

}  // namespace

void rebind_initial_libraries() {
  static constinit std::atomic<bool> done = false;
  if (done.exchange(true)) return;
  void* program = dlopen(nullptr, RTLD_LAZY);
  for (const link_map* map = map_of(program); map != nullptr; map = map->l_next) {
    rebind_image(*map, RTLD_NEXT);
  }
}

void rebind_library(void* handle) { rebind_with_dependencies(handle, handle); }

void* find_in_needed_libraries(const link_map& map, const char* name) {
  void* symbol = nullptr;
  for_each_needed(map, [&](void* needed) {
    if (symbol == nullptr) symbol = find_symbol(needed, name);
  });
  return symbol;
}

}  // namespace glreel::shim::posix
