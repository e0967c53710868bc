#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <vector>

#include "engine/protocol.hpp"
#include "results/output_merger.hpp"

namespace ebb::detail {

/// Has every worker visit its own entities, in order. What they output is delivered in entity order, up to the first
/// entity that faults.
class EntityPass final : public Job {
 public:
  /// Visits the instances of one type from `first` up to `last`. It reports a fault through the worker.
  using Visit = std::function<void(WorkerBase& worker, std::uint32_t type, std::uint32_t first, std::uint32_t last)>;

  EntityPass(const Crew& crew, double time, Visit visit);

  Step step(unsigned worker, std::size_t events_max) override;
  /// Call it when every worker is done.
  void end() { merger_.end(); }

 private:
  static constexpr std::uint32_t no_entity = ~std::uint32_t{0};

  struct alignas(64) Cursor {
    std::uint32_t type = 0;
    std::uint32_t index = 0;
    bool is_done = false;
  };

  /// Returns whether there may be more.
  bool visit_some(unsigned worker, std::size_t events_max);

  Crew crew_;
  double time_;
  Visit visit_;
  std::vector<Cursor> cursors_;
  OutputMerger merger_;
  std::atomic<std::size_t> unfinished_;
  /// Some entity that has faulted, so that later ones need not be visited.
  std::atomic<std::uint32_t> faulted_ = no_entity;
};

}  // namespace ebb::detail
