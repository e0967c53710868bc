#include "engine/entity_pass.hpp"

#include <algorithm>
#include <utility>

namespace ebb::detail {

EntityPass::EntityPass(const Crew& crew, double time, Visit visit)
    : crew_(crew),
      time_(time),
      visit_(std::move(visit)),
      cursors_(crew.workers.size()),
      merger_(static_cast<unsigned>(crew.workers.size()), crew.output) {}

Step EntityPass::step(unsigned worker, std::size_t events_max) {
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
  if (worker == 0) merger_.deliver();
  return self.failure || reached == never ? Step::done : Step::full;
}

}  // namespace ebb::detail
