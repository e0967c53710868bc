#include "engine/entity_pass.hpp"

#include <algorithm>
#include <utility>

namespace ebb::detail {

EntityPass::EntityPass(const Crew& crew, double time, Visit visit)
    : crew_(crew),
      time_(time),
      visit_(std::move(visit)),
      cursors_(crew.workers.size()),
      merger_(crew.world, crew.output),
      unfinished_(crew.workers.size()) {}

// Worker 0 delivers for the others, so it stays until they are done.
Step EntityPass::step(unsigned worker, std::size_t events_max) {
  Cursor& cursor = cursors_[worker];
  // Output from beyond a fault is never delivered, so nobody may wait for that.
  const bool is_ending = faulted_.load(std::memory_order_relaxed) != no_entity || merger_.has_enough();
  const bool visits = !cursor.is_done && (is_ending || !merger_.is_backed_up(worker));
  if (visits && !visit_some(worker, events_max)) {
    cursor.is_done = true;
    unfinished_.fetch_sub(1, std::memory_order_relaxed);
  }
  if (worker != 0) return cursor.is_done ? Step::done : visits ? Step::full : Step::waiting;
  const bool has_mail = crew_.world.link != nullptr && crew_.world.link->poll();
  const bool has_delivered = merger_.deliver();
  if (unfinished_.load(std::memory_order_relaxed) == 0) return Step::done;
  return visits ? Step::full : has_mail || has_delivered ? Step::listened : Step::waiting;
}

bool EntityPass::visit_some(unsigned worker, std::size_t events_max) {
  if (merger_.has_enough()) return false;
  WorkerBase& self = *crew_.workers[worker];
  const KeyLayout layout = self.model.layout;
  Cursor& cursor = cursors_[worker];
  Key reached = never;
  for (; cursor.type < crew_.world.types.size(); cursor = {cursor.type + 1, 0}) {
    const EntityArray& array = crew_.world.types[cursor.type];
    const auto block_end = [&] {
      const std::uint64_t next_block = (std::uint64_t{cursor.index} >> array.block_shift) + 1;
      return static_cast<std::uint32_t>(std::min<std::uint64_t>(next_block << array.block_shift, array.count));
    };
    while (cursor.index < array.count && array.owner(cursor.index) != worker) cursor.index = block_end();
    if (cursor.index == array.count) continue;
    if (array.first + cursor.index > faulted_.load(std::memory_order_relaxed)) break;

    const auto last = static_cast<std::uint32_t>(std::min<std::size_t>(block_end(), cursor.index + events_max));
    visit_(self, cursor.type, std::exchange(cursor.index, last), last);
    reached = start_of(time_) | layout.address(array.first + last - 1, 0, false);
    break;
  }
  if (self.failure) {
    reached = self.failure->place.key;
    faulted_.store(layout.entity(tie_of(reached)), std::memory_order_relaxed);
  }
  merger_.give(worker, self.output, reached);
  return !self.failure && reached != never;
}

}  // namespace ebb::detail
