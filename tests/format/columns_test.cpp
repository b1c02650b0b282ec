#include "format/codec/columns.h"

#include <gtest/gtest.h>

#include <limits>
#include <vector>

#include "format/base/error.h"

namespace glreel::format::codec {
namespace {

using namespace std::string_literals;

std::vector<std::int64_t> integers_of(const std::string& serialised) {
  EventChunk rest;
  std::string spare;
  Column column = split_chunk(serialised, rest, spare).integers;
  std::vector<std::int64_t> values;
  while (column.bytes_left() != 0) values.push_back(column.take_signed());
  return values;
}

std::string with_integers(const std::vector<std::int64_t>& values) {
  EventChunk chunk;
  chunk.mutable_integers()->Add(values.begin(), values.end());
  return chunk.SerializeAsString();
}

TEST(Columns, IntegersOfEveryLengthComeBack) {
  std::vector<std::int64_t> values{std::numeric_limits<std::int64_t>::min(),
                                   std::numeric_limits<std::int64_t>::max()};
  for (int bit = 62; bit >= 0; --bit) {
    const std::int64_t power = std::int64_t{1} << bit;
    values.insert(values.end(), {-power - 1, -power, power, power - 1});
  }
  EXPECT_EQ(integers_of(with_integers(values)), values);
}

TEST(Columns, TheOtherFieldsAreParsed) {
  EventChunk chunk;
  chunk.set_first_call(7);
  chunk.add_floats(1.5F);
  chunk.add_doubles(-2.25);
  chunk.add_facts();
  const std::string serialised = chunk.SerializeAsString();
  EventChunk rest;
  std::string spare;
  Columns columns = split_chunk(serialised, rest, spare);
  EXPECT_EQ(rest.first_call(), 7);
  EXPECT_EQ(rest.facts_size(), 1);
  EXPECT_EQ(rest.floats_size(), 0);
  EXPECT_EQ(columns.floats.take_float<float>(), 1.5F);
  EXPECT_EQ(columns.doubles.take_float<double>(), -2.25);
  EXPECT_THROW(columns.floats.take_float<float>(), Error);
}

// Protobuf lets another writer do either.
TEST(Columns, AColumnMayBeInPiecesOrUnpacked) {
  const std::string unpacked_three = {EventChunk::kIntegersFieldNumber << 3, 6};
  EXPECT_EQ(integers_of(with_integers({1, -2}) + with_integers({300})),
            (std::vector<std::int64_t>{1, -2, 300}));
  EXPECT_EQ(integers_of(unpacked_three + unpacked_three), (std::vector<std::int64_t>{3, 3}));
}

TEST(Columns, MalformedNumbersAreErrors) {
  const std::string whole = with_integers({1, 300});
  EXPECT_THROW(integers_of(whole.substr(0, whole.size() - 1)), Error);
  EXPECT_THROW(integers_of(whole + '\0'), Error);
  const std::string unfinished = "\x80\x80"s;
  EXPECT_THROW(Column(unfinished).take_unsigned(), Error);
  const std::string too_long = std::string(10, '\x80') + '\1';
  EXPECT_THROW(Column(too_long).take_unsigned(), Error);
}

}  // namespace
}  // namespace glreel::format::codec
