#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "engine/world.hpp"
#include "worker/stamped_loops.hpp"

namespace ebb::detail {

/// One way in which two aftermaths differ, as a phrase for each, such as `state mean is 2.5`.
struct Contrast {
  std::string ours;
  std::string theirs;
};

/// All that some rehearsed events have left behind at their entity, without the order in which they did it.
class Aftermath {
 public:
  /// Reads the worker's log of sends, and its effects from `first_effect` on.
  Aftermath(const World& world, const StampedWorker& worker, const StampedEvent& one_of_them, std::size_t first_effect);
  explicit Aftermath(std::string fault) : fault_(std::move(fault)) {}

  /// Floats in state that differ only as sums taken in another order do count as equal.
  [[nodiscard]] std::optional<Contrast> contrast(const Aftermath& other) const;

 private:
  struct Deed {
    enum class Kind : std::uint8_t { send, publication, line, row, sample, stop };

    [[nodiscard]] auto key() const { return std::tie(kind, target, entity, time_bits, bytes, bits); }
    bool operator==(const Deed& other) const { return key() == other.key(); }
    bool operator<(const Deed& other) const { return key() < other.key(); }

    Kind kind;
    /// The handler, table or statistic.
    std::uint32_t target = 0;
    std::uint32_t entity = 0;
    std::uint64_t time_bits = 0;
    std::string bytes = {};
    /// For a sample.
    std::uint64_t bits = 0;
    /// Few sends are ever described, so that waits. But a box does not outlast the rehearsal, so its text is taken at
    /// once.
    StampedEvent sent = {};
    std::string boxed_text = {};
  };

  void add_send(const StampedWorker& worker, const StampedEvent& event);
  void add_effect(const Effect& effect);
  [[nodiscard]] bool matches(const Deed& ours, const Deed& theirs) const;
  [[nodiscard]] std::string describe_send(const Deed& deed) const;
  [[nodiscard]] std::string describe(const Deed& deed) const;

  const World* world_ = nullptr;
  std::uint32_t type_ = 0;
  std::string fault_;
  Tape<std::byte> snapshot_;
  /// Sorted.
  std::vector<Deed> deeds_;
};

}  // namespace ebb::detail
