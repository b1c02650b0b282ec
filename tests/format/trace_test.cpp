#include <gmock/gmock.h>
#include <malloc.h>
#include <zstd.h>

#include <list>
#include <random>
#include <set>

#include <cstring>
#include "format/base/error.h"
#include "format/call_text.h"
#include "format/trace_reader.h"
#include "tests/support/trace_builder.h"

namespace glreel::format {
namespace {

using testing::Arg;
using ::testing::HasSubstr;
using testing::ScratchFile;
using ::testing::ThrowsMessage;
using testing::TraceBuilder;

std::vector<std::uint8_t> noise(std::size_t size, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<std::uint8_t> bytes(size);
  for (std::uint8_t& byte : bytes) byte = random();
  return bytes;
}

// Everything that the reader gives from here on, in a form that can be compared.
std::vector<std::string> transcript(TraceReader& reader) {
  std::vector<std::string> lines;
  while (const Event* event = reader.next()) {
    const Position& at = event->position;
    std::string line =
        ::testing::PrintToString(std::tuple(at.call, at.frame, at.thread, at.context));
    if (event->kind == EventKind::kRecord) line += std::to_string(event->record->index());
    if (event->kind == EventKind::kCall) {
      line += call_text(event->call);
      for (const Value& value : event->call.args) {
        line.append(reinterpret_cast<const char*>(value.data().data()), value.data().size());
      }
    }
    lines.push_back(line);
  }
  return lines;
}

std::vector<std::string> transcript(const ScratchFile& file, const ReaderOptions& options = {}) {
  TraceReader reader(file.path(), options);
  return transcript(reader);
}

// Ten frames in four chunks, on two threads.
void write_game(const ScratchFile& file) {
  TraceBuilder trace(file.path());
  trace.open_window(8, 8);
  for (int frame = 0; frame < 10; ++frame) {
    trace.call("glViewport", {frame, 0, 8, 8});
    trace.writer().set_thread(2);
    trace.call("glBufferData", {GL_ARRAY_BUFFER, 300, noise(300, frame % 4), GL_STATIC_DRAW});
    if (frame % 3 == 2) trace.writer().flush();
    trace.writer().set_thread(1);
    trace.call("glDrawArrays", {GL_TRIANGLES, 0, 3});
    trace.swap();
  }
  trace.finish();
}

// A call of any function, with values of any kind that its parameters can hold.
class RandomCall {
 public:
  explicit RandomCall(std::mt19937_64& random) : random_(random) {
    call.function = &all_functions()[random() % all_functions().size()];
    for (const Parameter& each : call.function->parameters()) args_.push_back(value_for(each));
    call.args = args_;
    if (call.function->has_result()) call.result = value_for(call.function->result);
    call.unfinished = random() % 50 == 0;
  }

  Call call;

 private:
  Value value_for(const Parameter& parameter) {
    if (!parameter.is_pointer()) {
      // Below 128, so that it fits any type; floats take any bits, NaN included.
      const bool is_wide = parameter.type == Type::kDouble || parameter.type == Type::kUint64;
      const std::uint64_t bits = random_();
      return {ValueKind::kScalar,
              is_wide ? bits : bits >> (parameter.type == Type::kFloat ? 32 : 57)};
    }
    if (random_() % 8 != 0) return pointer();
    std::vector<Value>& items = lists_.emplace_back(random_() % 4);
    for (Value& item : items) item = pointer();
    return Value::of_list(items);
  }

  Value pointer() {
    switch (random_() % 6) {
      case 0: return {ValueKind::kNull};
      case 1: return {ValueKind::kOffset, random_()};
      case 2: return {ValueKind::kAddress, random_()};
      default:
        const auto& bytes = data_.emplace_back(noise(random_() % 12 * 61, random_() % 20));
        return Value::of_data(std::as_bytes(std::span(bytes)));
    }
  }

  std::mt19937_64& random_;
  std::vector<Value> args_;
  std::list<std::vector<Value>> lists_;
  std::list<std::vector<std::uint8_t>> data_;
};

bool is_same(const Value& a, const Value& b) {
  return a.kind == b.kind && a.bits == b.bits && std::ranges::equal(a.data(), b.data()) &&
         std::ranges::equal(a.list(), b.list(), is_same);
}

TEST(Trace, RandomCallsReadBackAsWritten) {
  constexpr int kCalls = 5000;
  const ScratchFile file;
  std::mt19937_64 random(1);
  TraceWriter writer(file.path(), {});
  for (int i = 0; i < kCalls; ++i) {
    writer.write(RandomCall(random).call);
    if (i % 700 == 0) writer.flush();
  }
  writer.finish();

  random.seed(1);
  TraceReader reader(file.path());
  for (int i = 0; i < kCalls; ++i) {
    const RandomCall expected(random);
    const Event* event = reader.next();
    ASSERT_NE(event, nullptr);
    ASSERT_EQ(event->call.function, expected.call.function);
    ASSERT_EQ(event->call.unfinished, expected.call.unfinished);
    ASSERT_TRUE(std::ranges::equal(event->call.args, expected.call.args, is_same))
        << call_text(event->call);
    ASSERT_TRUE(is_same(event->call.result, expected.call.result)) << call_text(event->call);
  }
  EXPECT_EQ(reader.next(), nullptr);
}

TEST(Trace, SummaryIsTheSameWithAndWithoutTheIndex) {
  const ScratchFile file;
  write_game(file);
  for (const std::size_t removed : {0, 20}) {
    const std::string bytes = file.read();
    file.write(bytes.substr(0, bytes.size() - removed));
    const TraceReader reader(file.path());
    const Summary& summary = reader.summary();
    EXPECT_EQ(std::tuple(summary.frames(), summary.calls, summary.draws, summary.threads),
              std::tuple(10, 30, 10, 2));
    EXPECT_EQ(summary.duration_ns, 160'000'000);
    EXPECT_THAT(summary.drawables, ::testing::ElementsAre(Drawable{1, 8, 8}));
    EXPECT_TRUE(reader.is_complete());
  }
}

TEST(Trace, OnlyDrawingAfterTheLastSwapMakesAnotherFrame) {
  const ScratchFile file;
  TraceBuilder trace(file.path());
  trace.open_window(8, 8);
  trace.swap();
  trace.call("glDeleteLists", {1, 1});
  EXPECT_EQ(trace.writer().summary().frames(), 1);
  trace.call("glClear", {GL_COLOR_BUFFER_BIT});
  EXPECT_EQ(trace.writer().summary().frames(), 2);
}

TEST(Trace, SeekingGivesWhatReadingUpToThereGives) {
  const ScratchFile file;
  write_game(file);
  const std::vector<std::string> whole = transcript(file);
  TraceReader reader(file.path());
  // Two records open the window; then each frame has three calls and a swap.
  for (int frame = 10; frame >= 0; --frame) {
    reader.seek_frame(frame);
    const auto first = whole.begin() + (frame == 0 ? 0 : 2 + 4 * frame);
    EXPECT_EQ(transcript(reader), std::vector(first, whole.end())) << frame;
  }
  for (int call = 1; call < 30; ++call) {
    reader.seek_call(call);
    EXPECT_EQ(transcript(reader),
              std::vector(whole.begin() + 2 + call + (call - 1) / 3, whole.end()));
  }
}

TEST(Trace, RepeatedDataIsStoredOnce) {
  for (const int size : {1000, 100'000, 2'000'000}) {
    const ScratchFile file;
    TraceBuilder trace(file.path());
    const Arg data = noise(size, 1);
    for (int i = 0; i < 20; ++i) {
      trace.call("glBufferData", {GL_ARRAY_BUFFER, size, data, GL_STATIC_DRAW});
      trace.writer().flush();
    }
    trace.finish();
    EXPECT_LT(file.read().size(), size + 20 * 250);
  }
}

TEST(Trace, DataLeavesMemoryAfterItsLastUse) {
  constexpr int kSize = 3 << 20;
  const ScratchFile file;
  {
    TraceBuilder trace(file.path());
    for (const int seed : {0, 1, 2, 3, 4, 0}) {
      trace.call("glBufferData", {GL_ARRAY_BUFFER, kSize, noise(kSize, seed), GL_STATIC_DRAW});
    }
    trace.finish();
  }
  const auto allocated = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  TraceReader reader(file.path());
  const std::size_t before = allocated();
  std::vector<std::size_t> held;
  while (reader.next() != nullptr) held.push_back((allocated() - before + kSize / 2) / kSize);
  EXPECT_THAT(held, ::testing::ElementsAre(1, 2, 2, 2, 2, 1, 0));
}

TEST(Trace, ReadingAheadGivesTheSameEventsAndErrors) {
  const ScratchFile file;
  write_game(file);
  const auto outcome = [&](bool reads_ahead) -> std::vector<std::string> {
    try {
      TraceReader reader(file.path());
      if (reads_ahead) reader.read_ahead();
      std::vector<std::string> lines = transcript(reader);
      reader.seek_frame(4);
      std::ranges::copy(transcript(reader), std::back_inserter(lines));
      return lines;
    } catch (const Error& error) {
      return {error.what()};
    }
  };
  EXPECT_EQ(outcome(true).size(), 43 + 25);
  const std::string bytes = file.read();
  for (std::size_t at = 0; at < bytes.size(); at += 29) {
    std::string damaged = bytes;
    damaged[at] ^= 1;
    file.write(damaged);
    EXPECT_EQ(outcome(true), outcome(false)) << at;
  }
}

TEST(Trace, ACutFileReadsUpToItsLastWholeChunk) {
  const ScratchFile file;
  write_game(file);
  const std::string bytes = file.read();
  const std::vector<std::string> whole = transcript(file);
  std::set<std::size_t> lengths;
  for (std::size_t size = 60; size < bytes.size(); size += 5) {
    file.write(bytes.substr(0, size));
    TraceReader reader(file.path());
    const std::vector<std::string> prefix = transcript(reader);
    ASSERT_TRUE(std::equal(prefix.begin(), prefix.end(), whole.begin())) << size;
    ASSERT_EQ(reader.is_cut(), prefix.size() < whole.size()) << size;
    lengths.insert(prefix.size());
  }
  EXPECT_THAT(lengths, ::testing::ElementsAre(0, 12, 24, 36, 43));
}

TEST(Trace, DamageNeverPassesForAnotherTrace) {
  const ScratchFile file;
  write_game(file);
  const std::string bytes = file.read();
  const std::vector<std::string> whole = transcript(file);
  int refused = 0;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    std::string damaged = bytes;
    damaged[at] ^= 1 << at % 8;
    file.write(damaged);
    try {
      ASSERT_EQ(transcript(file), whole) << at;
    } catch (const Error& error) {
      ASSERT_THAT(error.what(), ::testing::ContainsRegex("is damaged in frame|not a glreel trace"));
      ++refused;
    }
  }
  EXPECT_GT(refused, bytes.size() / 4);
}

TEST(Trace, SalvageKeepsWhatPrecedesDamage) {
  const ScratchFile file;
  write_game(file);
  const std::vector<std::string> whole = transcript(file);
  std::string bytes = file.read();
  std::uint64_t index_offset = 0;
  std::memcpy(&index_offset, &bytes[bytes.size() - 16], sizeof index_offset);
  bytes[index_offset * 7 / 8] ^= 1;
  file.write(bytes);
  const std::vector<std::string> prefix = transcript(file, {.salvage = true});
  EXPECT_THAT(prefix.size(), ::testing::AllOf(::testing::Ge(12), ::testing::Lt(whole.size())));
  EXPECT_TRUE(std::equal(prefix.begin(), prefix.end(), whole.begin()));
}

TEST(Trace, ANewerVersionIsRefusedByName) {
  // Trace{header{magic: "glreel", format_version: 99}}
  const std::string header = "\x0a\x0a\x0a\x06glreel\x10\x63";
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd(ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_checksumFlag, 1);
  std::string bytes(100, '\0');
  bytes.resize(ZSTD_compress2(zstd.get(), bytes.data(), 100, header.data(), header.size()));
  const ScratchFile file;
  file.write(bytes);
  EXPECT_THAT([&] { transcript(file); }, ThrowsMessage<Error>(HasSubstr("format version 99")));
}

TEST(Trace, AFunctionThatThisReleaseLacksIsStillListed) {
  const Parameter parameter{"depth", Type::kFloat};
  const Function future{"glFuture", kUnknownFunction, kUnknownFunction, 0, 0, 1, {},
                        {""},       &parameter};
  const Value half{ValueKind::kScalar, to_slot(0.5F)};
  const ScratchFile file;
  TraceWriter writer(file.path(), {});
  writer.write(Call{&future, {&half, 1}});
  writer.finish();
  EXPECT_THAT(transcript(file), ::testing::ElementsAre(HasSubstr("glFuture(depth = 0.5)")));
}

TEST(Trace, AnIntegerIsNarrowedToItsParameter) {
  const ScratchFile file;
  TraceBuilder trace(file.path());
  trace.call("glDrawArrays", {GL_POINTS, 0, -0x100000000 + 5});
  trace.finish();
  EXPECT_EQ(TraceReader(file.path()).next()->call.args[2].bits, 5);
}

}  // namespace
}  // namespace glreel::format
