#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

namespace glreel::software::gl {

class Context;

// Holds one object of each type that is asked for, made on first use. This is how a context holds
// the state of every topic while depending on none of their headers.
class StateSlots {
 public:
  StateSlots() = default;
  StateSlots(const StateSlots&) = delete;
  StateSlots& operator=(const StateSlots&) = delete;
  ~StateSlots() {
    for (const Slot& slot : slots_) {
      if (slot.object != nullptr) slot.destroy(slot.object);
    }
  }

  // T is made from the context if it has such a constructor. Its destructor must not use other
  // state: the order of destruction is not defined.
  template <typename T>
  T& get(Context& context) {
    Slot& slot = slots_[kIndex<T>];
    if (slot.object == nullptr) [[unlikely]] {
      make<T>(slot, context);
    }
    return *static_cast<T*>(slot.object);
  }

 private:
  static constexpr size_t kCapacity = 96;

  struct Slot {
    void* object = nullptr;
    void (*destroy)(void*) = nullptr;
  };

  template <typename T>
  [[gnu::noinline]] static void make(Slot& slot, Context& context) {
    if constexpr (!std::is_aggregate_v<T> && std::is_constructible_v<T, Context&>) {
      slot.object = new T(context);
    } else {
      slot.object = new T();
    }
    slot.destroy = [](void* object) { delete static_cast<T*>(object); };
  }

  static size_t next_index() noexcept;
  template <typename T>
  static inline const size_t kIndex = next_index();

  std::array<Slot, kCapacity> slots_{};
};

}  // namespace glreel::software::gl
