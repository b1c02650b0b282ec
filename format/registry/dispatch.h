#pragma once

// Calling GL functions by description, through a FunctionTable ("format/function_table.h").

#include <cstring>

#include "format/registry/description.h"
#include "format/registry/slots.h"

namespace glreel::format {

struct FunctionTable;

using Entry = void (*)();

inline Entry entry_of(const FunctionTable& table, FunctionId id) {
  Entry entry = nullptr;
  std::memcpy(&entry, reinterpret_cast<const char*>(&table) + id * sizeof entry, sizeof entry);
  return entry;
}

inline void set_entry(FunctionTable& table, FunctionId id, Entry entry) {
  std::memcpy(reinterpret_cast<char*>(&table) + id * sizeof entry, &entry, sizeof entry);
}

// Gives each null entry that of another name for the same function, if there is one.
void fill_aliases(FunctionTable& table);

// Calls `entry`, which has the signature of `function`. A void function gives 0.
Slot invoke(const Function& function, Entry entry, const Slot* args);

}  // namespace glreel::format
