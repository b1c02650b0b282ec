#include "format/registry/dispatch.h"

#include "format/function_ids.h"
#include "format/function_table.h"

namespace glreel::format {

static_assert(sizeof(FunctionTable) == kFunctionCount * sizeof(Entry));

void fill_aliases(FunctionTable& table) {
  const auto fill = [&](FunctionId to, FunctionId from) {
    if (entry_of(table, to) == nullptr) set_entry(table, to, entry_of(table, from));
  };
  for (const Function& function : all_functions()) fill(function.canonical, function.id);
  for (const Function& function : all_functions()) fill(function.id, function.canonical);
}

}  // namespace glreel::format
