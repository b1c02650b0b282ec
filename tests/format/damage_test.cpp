// A trace that has been cut or damaged gives its intact beginning or an Error, and never anything
// else.

#include <gtest/gtest.h>

#include <random>

#include "format/base/error.h"
#include "format/base/file.h"
#include "format/call_text.h"
#include "format/trace_writer.h"
#include "tests/support/trace_builder.h"

namespace glreel::format {
namespace {

struct Reading {
  std::vector<std::string> events;
  bool is_refused = false;
  bool is_complete = false;
};

Reading read_all(const std::string& path) {
  Reading reading;
  try {
    TraceReader reader(path);
    reading.is_complete = reader.is_complete();
    while (const Event* event = reader.next()) {
      const auto* image = event->record_as<ReferenceImage>();
      const Bytes bytes = image != nullptr                         ? image->rgb
                          : event->kind == EventKind::kMemoryWrite ? event->write.data.data()
                                                                   : Bytes();
      reading.events.push_back(event->kind == EventKind::kCall ? call_text(event->call) : "");
      reading.events.back().append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    }
  } catch (const Error&) {
    reading.is_refused = true;
  }
  return reading;
}

// A real program's trace, with a chunk for each frame, as a slow program's would have.
class Damage : public ::testing::Test {
 protected:
  Damage() {
    TraceReader reader("tests/format/fixtures/version-1.reel");
    TraceWriter writer(file_.path(), reader.header());
    while (const Event* event = reader.next()) {
      writer.write(*event);
      if (event->record_as<Swap>() != nullptr) writer.flush();
    }
    writer.finish();
    bytes_ = file_.read();
    whole_ = read_all(file_.path()).events;
  }

  Reading read_as(const std::string& bytes) {
    file_.write(bytes);
    Reading reading = read_all(file_.path());
    EXPECT_LE(reading.events.size(), whole_.size());
    EXPECT_TRUE(std::equal(reading.events.begin(), reading.events.end(), whole_.begin()));
    if (reading.is_complete && !reading.is_refused) {
      EXPECT_EQ(reading.events.size(), whole_.size());
    }
    return reading;
  }

  testing::ScratchFile file_;
  std::string bytes_;
  std::vector<std::string> whole_;
};

TEST_F(Damage, ACutAtAThousandPlacesKeepsAGrowingPrefix) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < 1000; ++i) {
    const Reading reading = read_as(bytes_.substr(0, bytes_.size() * i / 1000));
    EXPECT_GE(reading.events.size(), kept);
    EXPECT_FALSE(kept > 0 && reading.is_refused);
    kept = reading.events.size();
  }
  EXPECT_EQ(kept, whole_.size());
}

TEST_F(Damage, AtAThousandPlacesItNeverPassesAsAnotherTrace) {
  std::mt19937 random(10);
  int refused = 0;
  for (int i = 0; i < 1000; ++i) {
    std::string bytes = bytes_;
    const std::size_t at = random() % bytes.size();
    const std::size_t length = 1 + random() % 32;
    switch (i % 4) {
      case 0: bytes[at] ^= static_cast<char>(1 << random() % 8); break;
      case 1: bytes.replace(at, length, length, '\0'); break;
      case 2: bytes.erase(at, length); break;
      default: bytes.insert(at, bytes_, random() % bytes_.size(), length);
    }
    refused += read_as(bytes).is_refused ? 1 : 0;
  }
  // The rest hit the index, which is rebuilt.
  EXPECT_GT(refused, 600);
}

}  // namespace
}  // namespace glreel::format
