// Reading a manifest, and the edits of `check --update`.

#include "replayer/check/manifest.h"

#include "format/base/error.h"
#include "replayer/check/text_file.h"
#include "replayer/check/yaml_edit.h"
#include "tests/fuzz/scratch.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace glreel;
  fuzz::write_input(fuzz::text_of(data, size));
  try {
    const check::TextFile file(fuzz::input_path());
    std::vector<check::Assignment> checksums;
    for (const check::Entry& entry :
         check::parse_manifest(file.text(), "m.yml", "software", true)) {
      checksums.push_back({{"traces", entry.name, "software", "checksum"}, std::string(32, 'a')});
    }
    check::parse_manifest(check::assign(file.text(), checksums), "m.yml", "software", false);
  } catch (const Error&) {
  }
  return 0;
}
