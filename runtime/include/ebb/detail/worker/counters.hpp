#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace ebb::detail {

/// What seldom happens. It is counted so that tests can prove that it did.
enum class Rare : std::uint8_t {
  deferred_fault,
  deferred_stop,
  deferred_loop,
  deferred_recursion,
  deferred_allocation,
  deferred_pause,
  anti_message_overtook,
  anti_message_met_twins,
  timer_rolled_back,
  publication_rolled_back,
  publication_crossed,
  noncore_copy_restored,
  coasted_on_rebuilt_state,
  recovery_faulted,
  way_changed,
  entity_borrowed,
  window_closed_by_straggler,
  pack_rolled_back,
  budget_full,  // The last.
};

struct Counters {
  std::uint64_t committed = 0;
  /// The time of the latest committed event.
  std::uint64_t last_time_bits = 0;
  std::uint64_t rolled_back = 0;
  std::uint64_t stragglers = 0;
  std::uint64_t anti_messages = 0;
  std::uint64_t cascaded_rollbacks = 0;
  std::uint64_t deferred = 0;
  std::uint64_t null_messages = 0;
  std::uint64_t checkpoints = 0;
  std::uint64_t events_replayed = 0;
  std::uint64_t approximate_rollbacks = 0;
  std::uint64_t saved_bytes_max = 0;
  /// How many events the time spent coasting and in `restore` would have run. It is not merged.
  std::uint64_t recovery_in_events = 0;
  /// Simulated time, summed over the entities.
  double time_approximate = 0;
  std::array<std::uint64_t, static_cast<std::size_t>(Rare::budget_full) + 1> rare{};

  std::uint64_t& operator[](Rare what) { return rare[static_cast<std::size_t>(what)]; }
  void merge(const Counters& other);
};

/// Unwinds a speculative handler that must wait until its event is certain.
struct Deferred {
  Rare why;
};

}  // namespace ebb::detail
