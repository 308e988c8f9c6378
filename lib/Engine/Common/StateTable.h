//===- StateTable.h - The discrete states seen so far -----------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_COMMON_STATETABLE_H
#define GTAC_LIB_ENGINE_COMMON_STATETABLE_H

#include "gtac/Support/Arena.h"

#include <algorithm>

namespace gtac {
/// The header of a discrete state. The packed state follows it, and then room
/// for the first record. It never moves, so threads can share it under a lock
/// of its own.
struct DiscreteState {
  const void *frame;
  /// `capacity` signatures, and then as many node numbers.
  char *records;
  uint32_t count = 0;
  uint8_t log2Capacity = 0;
  /// Whether the clocks could still make some goal true here.
  bool mayMeetGoal = true;

  const uint64_t *getKey() const {
    return reinterpret_cast<const uint64_t *>(this + 1);
  }
  uint64_t *getKey() { return reinterpret_cast<uint64_t *>(this + 1); }
};

/// Open addressing over pointers that carry 16 bits of their hash, so that a
/// probe seldom follows one in vain.
class StateTable {
public:
  explicit StateTable(unsigned numWords) : numWords(numWords) {
    resize(1U << 10);
  }
  StateTable(const StateTable &) = delete;
  ~StateTable() { freePages(slots, getBytes()); }

  uint64_t hash(const uint64_t *key) const {
    __extension__ using Product = unsigned __int128;
    uint64_t result = 0x243F6A8885A308D3;
    auto mix = [&](uint64_t word) {
      Product product = Product{result ^ word} * 0x9E3779B97F4A7C15;
      result =
          static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
    };
    for (unsigned i = 0; i < numWords; ++i)
      mix(key[i]);
    mix(0x13198A2E03707344);
    return result;
  }

  void prefetchSlot(uint64_t hash) const {
    __builtin_prefetch(&slots[hash & mask]);
  }
  void prefetchState(uint64_t hash) const {
    for (size_t at = hash & mask; slots[at] != 0; at = (at + 1) & mask) {
      if (hasTag(slots[at], hash)) {
        __builtin_prefetch(getPointer(slots[at]));
        __builtin_prefetch(reinterpret_cast<char *>(getPointer(slots[at])) +
                           64);
        return;
      }
    }
  }

  /// Calls `create` for a state that is new; it must copy the key.
  template <typename Create>
  DiscreteState &intern(const uint64_t *key, uint64_t hash, Create create) {
    size_t at = hash & mask;
    for (; slots[at] != 0; at = (at + 1) & mask)
      if (hasTag(slots[at], hash) &&
          isEqual(key, getPointer(slots[at])->getKey()))
        return *getPointer(slots[at]);
    DiscreteState *state = create();
    slots[at] = (hash & tagMask) | reinterpret_cast<uintptr_t>(state);
    if (++size * 5 > mask * 3)
      resize(2 * (mask + 1));
    return *state;
  }

  size_t getBytes() const { return (mask + 1) * sizeof(uint64_t); }

private:
  static constexpr uint64_t tagMask = uint64_t{0xFFFF} << 48;

  static bool hasTag(uint64_t slot, uint64_t hash) {
    return ((slot ^ hash) & tagMask) == 0;
  }
  static DiscreteState *getPointer(uint64_t slot) {
    return std::bit_cast<DiscreteState *>(slot & ~tagMask);
  }
  bool isEqual(const uint64_t *a, const uint64_t *b) const {
    for (unsigned i = 0; i < numWords; ++i)
      if (a[i] != b[i])
        return false;
    return true;
  }

  void resize(size_t capacity) {
    auto *larger =
        static_cast<uint64_t *>(allocatePages(capacity * sizeof(uint64_t)));
    constexpr size_t lookAhead = 16;
    for (size_t i = 0; slots && i <= mask; ++i) {
      __builtin_prefetch(getPointer(slots[(i + lookAhead) & mask]));
      if (slots[i] == 0)
        continue;
      size_t at = hash(getPointer(slots[i])->getKey()) & (capacity - 1);
      while (larger[at] != 0)
        at = (at + 1) & (capacity - 1);
      larger[at] = slots[i];
    }
    if (slots)
      freePages(slots, getBytes());
    slots = larger;
    mask = capacity - 1;
  }

  unsigned numWords;
  uint64_t *slots = nullptr;
  size_t mask = 0;
  size_t size = 0;
};
} // namespace gtac

#endif // GTAC_LIB_ENGINE_COMMON_STATETABLE_H
