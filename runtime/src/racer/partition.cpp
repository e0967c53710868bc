#include "racer/partition.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <queue>
#include <tuple>

namespace ebb::detail {

Partition::Partition(const World& world, std::span<const std::unique_ptr<WorkerBase>> workers, unsigned width)
    : world_(world), width_(width) {
  // A dense part may be a small one, so the blocks are finer than usual.
  constexpr unsigned fineness = 16;
  std::vector<std::size_t> firsts;
  for (std::uint32_t type = 0; type < world.types.size(); ++type) {
    const std::uint64_t count = world.types[type].count;
    const std::uint32_t shift = shifts_.emplace_back(block_shift_for(world.types[type].count, fineness * width));
    firsts.push_back(blocks_.size());
    for (std::uint64_t first = 0; first < count; first += std::uint64_t{1} << shift) {
      blocks_.push_back({type, static_cast<std::uint32_t>(first >> shift),
                         static_cast<std::uint32_t>(std::min(count - first, std::uint64_t{1} << shift))});
    }
  }
  const KeyLayout layout = world.model.layout;
  for (const auto& worker : workers) {
    worker->for_each_pending([&](Key key) {
      const std::uint32_t type = world.model.handlers[layout.handler(tie_of(key))].type;
      ++blocks_[firsts[type] + ((layout.entity(tie_of(key)) - world.types[type].first) >> shifts_[type])].events;
      ++events_;
    });
  }
  std::ranges::sort(blocks_, {}, [](const Block& block) {
    return std::tuple(-static_cast<double>(block.events) / block.entities, block.type, block.number);
  });
}

// Three times the usual, and more than chance would put there.
bool Partition::is_dense(const Block& block) const {
  const double usual = static_cast<double>(events_) / world_.entity_count * block.entities;
  return static_cast<double>(block.events) > 3 * usual + 4;
}

unsigned Partition::racers_wanted() const {
  double dense = 0;
  for (const Block& block : blocks_) dense += is_dense(block) ? static_cast<double>(block.events) : 0;
  const double share = dense / static_cast<double>(std::max<std::uint64_t>(events_, 1));
  return share < 0.1 ? 0 : std::max(1U, static_cast<unsigned>(std::lround(share * width_)));
}

bool Partition::is_held_by(unsigned racers) const {
  std::uint64_t dense = 0;
  std::uint64_t held = 0;
  for (const Block& block : blocks_) {
    if (!is_dense(block)) break;
    dense += block.events;
    if (world_.types[block.type].owner(block.number << shifts_[block.type]) < racers) held += block.events;
  }
  return 5 * held >= 4 * std::min(dense, events_ * racers / width_);
}

World::Deal Partition::deal(unsigned racers) const {
  using Load = std::pair<double, std::uint16_t>;
  std::array<std::priority_queue<Load, std::vector<Load>, std::greater<>>, 2> sides;
  for (unsigned worker = 0; worker < width_; ++worker) sides.at(worker < racers ? 0 : 1).emplace(0, worker);
  // An entity with nothing pending will still have work.
  const auto load_of = [](const Block& block) { return static_cast<double>(block.events) + 0.05 * block.entities; };
  double left = 0;
  for (const Block& block : blocks_) left += load_of(block) * racers / width_;

  World::Deal deal{width_, shifts_, std::vector<std::vector<std::uint16_t>>(shifts_.size())};
  for (const Block& block : blocks_) deal.owners[block.type].push_back(0);
  for (const Block& block : blocks_) {
    auto& side = sides.at(racers == width_ || (racers > 0 && left > 0) ? 0 : 1);
    left -= load_of(block);
    const auto [load, worker] = side.top();
    side.pop();
    side.emplace(load + load_of(block), worker);
    deal.owners[block.type][block.number] = worker;
  }
  return deal;
}

}  // namespace ebb::detail
