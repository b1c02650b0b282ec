#pragma once

// Bytes between the window and its workers. Both ends are the same program, so plain values go as
// they lie in memory.

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "format/base/error.h"

namespace glreel::ui {

template <typename T>
concept Plain = std::is_trivially_copyable_v<T>;

// A type that is not plain takes part by having a function `transfer(wire, value)`, which lists its
// members once for both directions.
class WireWriter {
 public:
  template <typename... T>
  void operator()(T&... values) {
    (put(values), ...);
  }
  std::string bytes;

 private:
  template <typename T>
  void put(T& value) {
    if constexpr (Plain<T>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (requires { value.resize(0); }) {
      std::uint64_t count = value.size();
      put(count);
      if constexpr (Plain<typename T::value_type>) {
        bytes.append(reinterpret_cast<const char*>(value.data()), count * sizeof value[0]);
      } else {
        for (auto& item : value) put(item);
      }
    } else {
      transfer(*this, value);
    }
  }
};

class WireReader {
 public:
  explicit WireReader(std::string_view bytes) : rest_(bytes) {}

  template <typename... T>
  void operator()(T&... values) {
    (get(values), ...);
  }

 private:
  void require(std::uint64_t size) const {
    if (size > rest_.size()) throw Error("a worker's message is cut short");
  }
  void copy(void* into, std::size_t size) {
    require(size);
    if (size != 0) std::memcpy(into, rest_.data(), size);
    rest_.remove_prefix(size);
  }

  template <typename T>
  void get(T& value) {
    if constexpr (Plain<T>) {
      copy(&value, sizeof value);
    } else if constexpr (requires { value.resize(0); }) {
      std::uint64_t count = 0;
      get(count);
      require(count);
      value.resize(count);
      if constexpr (Plain<typename T::value_type>) {
        copy(value.data(), count * sizeof value[0]);
      } else {
        for (auto& item : value) get(item);
      }
    } else {
      transfer(*this, value);
    }
  }

  std::string_view rest_;
};

template <typename T>
std::string to_wire(const T& value) {
  WireWriter writer;
  writer(const_cast<T&>(value));  // transfer() serves both directions, and this one only reads.
  return std::move(writer.bytes);
}

template <typename T>
T from_wire(std::string_view bytes) {
  T value{};
  WireReader reader(bytes);
  reader(value);
  return value;
}

}  // namespace glreel::ui
