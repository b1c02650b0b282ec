#include "format/open/any_trace.h"

#include "format/apitrace/import.h"
#include "format/open/foreign_files.h"
#include "format/spool/log.h"

namespace glreel::format {

AnyTrace open_any_trace(File given, bool salvage, const std::function<File()>& new_file) {
  std::string name = given.path();
  refuse_foreign_file(given);
  std::optional<File> unpacked = unpack_trace(given, new_file);
  File file = std::move(unpacked ? *unpacked : given);
  const bool is_log = spool::is_log(file);
  if (!is_log && !apitrace::is_apitrace(file)) return {std::move(file), std::move(name)};
  File converted = new_file();
  if (is_log) {
    spool::convert_log(file, converted.duplicate(), salvage);
  } else {
    apitrace::import_trace(file, converted.duplicate(), {.level = 1});
  }
  return {std::move(converted), std::move(name), !is_log};
}

}  // namespace glreel::format
