#include "interceptor/shim/fact.h"

#include <cstring>

#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {
namespace {

constinit Lock noted_lock;
constinit LastingVector<const char*> noted_names;

}  // namespace

Fact& Fact::add_text(const char* text) {
  const std::size_t size = text == nullptr ? 0 : std::strlen(text);
  void* room = size == 0 ? nullptr : add_bytes(size);
  if (room == nullptr) return add(0);
  std::copy_n(text, size, static_cast<char*>(room));
  return *this;
}

void* Fact::add_bytes(std::uint64_t size) {
  const std::size_t start = words_.size();
  if (!words_.try_resize(start + 1 + spool::words_for(size))) return nullptr;
  words_[start] = size;
  return words_.begin() + start + 1;
}

void Fact::record() const {
  RecordWriter writer(kind_, 0, words_.size());
  writer.put_bytes(words_.begin(), words_.size() * sizeof(spool::Word));
}

void record_uncaptured(const char* name, const char* reason) {
  if (!spool_writer.is_open()) return;
  const Locked locked(noted_lock);
  if (noted_names.contains(name)) return;
  noted_names.push_back(name);
  Fact(spool::Kind::kUncaptured).add_text(name).add_text(reason).record();
}

void forget_uncaptured() {
  noted_lock.unlock();
  noted_names.clear();
}

}  // namespace glreel::shim
