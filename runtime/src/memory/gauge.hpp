// Holds a simulation to its memory limit.
//
// What counts is how far the process's resident memory has grown since the simulation was created, so nothing escapes:
// not the allocator's waste, nor memory that a pool keeps. Reading that takes a system call, so workers say roughly
// what they allocate, and it is read whenever that adds up.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>

#include "ebb/errors.hpp"

namespace ebb::detail {

/// Those who catch it on its way out add what they know, a line each.
class MemoryExhausted : public ResourceError {
 public:
  using ResourceError::ResourceError;

  [[nodiscard]] MemoryExhausted with(const std::string& line) const {
    return MemoryExhausted{std::string(what()) + "\n  " + line};
  }
};

class MemoryGauge {
 public:
  /// Zero takes the limit from the machine, which so many processes share.
  explicit MemoryGauge(std::uint64_t limit, unsigned sharers = 1);
  MemoryGauge(const MemoryGauge&) = delete;
  MemoryGauge& operator=(const MemoryGauge&) = delete;
  ~MemoryGauge();

  /// Notes that use has `grown`, or is about to, and throws MemoryExhausted unless `wanted` more bytes fit.
  void check(std::uint64_t grown, std::uint64_t wanted);
  /// When use was last read.
  [[nodiscard]] std::uint64_t headroom() const;

 private:
  [[nodiscard]] std::uint64_t resident() const;
  std::uint64_t measure();

  int statm_;
  std::uint64_t baseline_;
  std::uint64_t limit_;
  std::atomic<std::uint64_t> used_ = 0;
  alignas(64) std::atomic<std::uint64_t> unseen_ = 0;
};

/// The least limit of this process's control group and those above it, in either version. `root` is `/`, but for tests.
std::uint64_t cgroup_memory_limit(const std::filesystem::path& root);

/// Such as `1.5 GiB`.
std::string bytes_text(std::uint64_t bytes);

}  // namespace ebb::detail
