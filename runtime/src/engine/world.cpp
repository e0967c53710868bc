#include "engine/world.hpp"

#include <bit>
#include <functional>
#include <queue>

#include <fmt/core.h>

#include "ebb/detail/model/setup.hpp"
#include "ebb/detail/values/footprint.hpp"
#include "ebb/errors.hpp"
#include "ranks/link.hpp"
#include "saving/policy.hpp"
#include "ties/ties.hpp"
#include "worker/make_worker.hpp"

namespace ebb::detail {
// Many blocks for each worker even out a hot region of the index space. Blocks of at least eight keep neighbours, and
// cache lines, with one worker.
std::uint32_t block_shift_for(std::uint32_t count, unsigned workers) {
  std::uint32_t shift = 0;
  while (shift < 3 && count >> (shift + 1) >= 4 * workers) ++shift;
  while (count >> (shift + 1) >= 32 * workers) ++shift;
  return shift;
}

void Setup::reject(const char* param, const std::string& value, const char* condition) {
  throw UsageError(fmt::format("parameter '{}' is {}, but the model requires {}", param, value, condition));
}

void Setup::set_count(std::uint32_t type, std::uint64_t count, const std::string& text) {
  const std::uint64_t most = model_.layout.entities_max();
  if (count > most - total_) {
    throw UsageError(fmt::format("cannot create {} instances of {}: this model can have from 0 to {} entities in all",
                                 text, model_.entities[type].name, most));
  }
  total_ += count;
  types_[type].count = static_cast<std::uint32_t>(count);
}

void Setup::set_until(double time) {
  if (!(time >= 0)) throw UsageError(fmt::format("the model's 'until' is {}, which is not a time", widened(time)));
  until_ = time;
}

void Setup::declare_lookahead(std::initializer_list<std::uint32_t> channels, double delay, Site site) {
  if (!(delay >= 0)) raise_fault(site, "a lookahead cannot be {}", delay);
  for (const std::uint32_t channel : channels) lookahead_.declare(channel, delay);
}

void Setup::bound_send(std::uint32_t channel, Interval delay, Site site) {
  lookahead_.add_send(channel, {delay.low > 0 ? delay.low : 0, site});
}

void Setup::note_stop(Site site) { lookahead_.add_stop(site); }

World::World(const ModelInfo& info, std::shared_ptr<const void> values, const Options& options, const Harness& how)
    : model(info),
      params(std::move(values)),
      shared(info.make_shared()),
      harness(how),
      state_saving(state_saving_for(options)),
      rollback(options.rollback),
      ties(options.ties),
      tie_seed(options.tie_seed),
      event_width(how.follows_causes || needs_stamps(ties) ? stamped : info.payload_words),
      memory(options.memory_limit, link != nullptr ? link->ranks_here() : 1),
      types(info.entities.size()),
      constructed_(types.size()) {
  Setup setup(model, types.data(), shared.get(), lookahead, options.seed);
  try {
    model.configure(*make_worker(*this, 0), setup);
  } catch (const RaisedFault& fault) {
    throw UsageError(fmt::format("{}: with these parameters and inputs: {}", position(fault.site), fault.message));
  }
  until = setup.until();
  const unsigned rank = link != nullptr ? link->rank() : 0;
  unsigned next_rank = 0;
  for (std::size_t type = 0; type < types.size(); ++type) {
    EntityArray& array = types[type];
    array.first = std::exchange(entity_count, entity_count + array.count);
    array.slot_size = model.entities[type].slot_size;
    // Small blocks, so that the ranks' shares differ by under 1%.
    holdings_.emplace_back(array.count, block_shift_for(array.count, 4 * ranks()), ranks(), next_rank);
    array.held_first = constructed_[type] = holdings_.back().first_of(rank);
    array.held_end = holdings_.back().end_of(rank);
  }
}

unsigned World::ranks() const { return link != nullptr ? link->ranks() : 1; }

World::~World() {
  for (std::size_t type = 0; type < types.size(); ++type) {
    const auto destroy = model.entities[type].destroy;
    for (std::uint32_t i = types[type].held_first; destroy != nullptr && i < constructed_[type]; ++i)
      destroy(types[type].slot(i));
  }
}

void World::make_room(std::uint32_t type, std::size_t bytes_each) {
  const std::size_t bytes = times(types[type].held(), bytes_each);
  try {
    memory.check(bytes, bytes);
  } catch (const MemoryExhausted& error) {
    throw error.with(
        fmt::format("to create {} instances of {}", grouped(types[type].held()), model.entities[type].name));
  }
}

void World::populate(std::uint64_t seed) {
  for (std::uint32_t type = 0; type < types.size(); ++type) {
    EntityArray& array = types[type];
    const EntityInfo& info = model.entities[type];
    make_room(type, info.slot_size);
    const Pages& pages = slots_.emplace_back(array.held() * array.slot_size);
    array.slots =
        std::bit_cast<std::byte*>(std::bit_cast<std::uintptr_t>(pages.data()) - array.held_first * array.slot_size);
    for (std::uint32_t& index = constructed_[type]; index < array.held_end; ++index) {
      if (index == array.held_first + 1)
        make_room(type, info.footprint(array.slot(index - 1)));  // With its large arrays.
      info.construct(array.slot(index));
      array.random(index) = RandomStream::of_entity(seed, type, index);
    }
  }
  if (event_width == stamped) send_counts = Pages((std::size_t{entity_count} + 1) * sizeof(std::uint64_t));
  for (const StatInfo& stat : model.stats) {
    levels_.emplace_back(stat.kind == StatKind::level ? entity_count * sizeof(Level) : 0);
  }
}

World::Deal World::interleaved(std::span<const double> shares) const {
  const auto workers = static_cast<unsigned>(shares.size());
  Deal deal{workers, {}, {}};
  // Each worker's turn comes round at a rate set by its share. That carries on across types, so single entities spread
  // out.
  std::priority_queue<std::pair<double, std::uint16_t>, std::vector<std::pair<double, std::uint16_t>>, std::greater<>>
      turns;
  for (unsigned worker = 0; worker < workers; ++worker) turns.emplace(1 / shares[worker], worker);
  for (std::uint32_t type = 0; type < types.size(); ++type) {
    const EntityArray& array = types[type];
    std::uint32_t& shift = deal.shifts.emplace_back(block_shift_for(array.count, workers * ranks()));
    if (link != nullptr) shift = std::min(shift, holdings_[type].block_shift());
    for (std::uint32_t block = 0; std::uint16_t& owner : deal.owners.emplace_back(array.blocks(shift))) {
      if (const std::uint32_t index = block++ << shift; !array.holds(index)) {
        owner = static_cast<std::uint16_t>(workers + rank_of(type, index));
        continue;
      }
      const auto [due, worker] = turns.top();
      turns.pop();
      turns.emplace(due + 1 / shares[worker], owner = worker);
    }
  }
  return deal;
}

void World::deal(Deal how) {
  worker_count = how.workers;
  block_owners_ = std::move(how.owners);
  for (std::size_t type = 0; type < types.size(); ++type) {
    types[type].block_shift = how.shifts[type];
    types[type].block_owners = block_owners_[type].data();
  }
  subscriptions.rearrange(worker_count);
}

std::string World::entity_name(std::uint32_t entity) const {
  std::size_t type = 0;
  while (entity - types[type].first >= types[type].count) ++type;
  const EntityInfo& info = model.entities[type];
  return info.single ? info.name : fmt::format("{}[{}]", info.name, entity - types[type].first);
}

std::string World::position(Site site) const {
  return fmt::format("{}:{}:{}", model.files[site.file], std::uint64_t{site.line}, std::uint64_t{site.column});
}

}  // namespace ebb::detail
