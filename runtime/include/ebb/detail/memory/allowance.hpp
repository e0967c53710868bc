#pragma once

#include <cstddef>
#include <cstdint>

namespace ebb::detail {

/// A handler says here what it is about to allocate, before it has changed anything. Small amounts only lower a count.
class Allowance {
 public:
  Allowance() = default;
  Allowance(const Allowance&) = delete;
  Allowance& operator=(const Allowance&) = delete;
  virtual ~Allowance() = default;

  /// Throws Deferred if a speculative event may not have that much, or MemoryExhausted if a certain one cannot.
  [[gnu::always_inline]] void take(std::size_t bytes, bool speculative) {
    taken_ += bytes;
    if (taken_ > unseen_max) [[unlikely]] {
      taken_ = 0;
      grant(bytes > unseen_max ? bytes : unseen_max, speculative);
    }
  }

 protected:
  static constexpr std::size_t unseen_max = std::size_t{64} << 10;

 private:
  virtual void grant(std::size_t bytes, bool speculative) = 0;

  std::size_t taken_ = 0;
};

}  // namespace ebb::detail
