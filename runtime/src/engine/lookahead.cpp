#include "engine/lookahead.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/core.h>

#include "engine/world.hpp"
#include "ranks/link.hpp"

namespace ebb::detail {

void Lookahead::Weakest::lower(const Weakest& other) {
  const auto rank = [](const Weakest& one) {
    return std::tuple(one.delay, std::uint64_t{one.site.file}, std::uint64_t{one.site.line},
                      std::uint64_t{one.site.column});
  };
  if (rank(other) < rank(*this)) *this = other;
}

Lookahead::Lookahead(const World& world)
    : world_(world), inferred_(world.model.channels.size()), declared_(inferred_.size()) {}

void Lookahead::add_subscription(std::size_t channel, const Weakest& subscription) {
  inferred_[channel].lower(subscription);
  least_subscription_delay_ = std::min(least_subscription_delay_, subscription.delay);
}

void Lookahead::merge_other_ranks(Link& link) {
  const auto pack = [&] {
    Parcel parcel;
    put_value(parcel, least_subscription_delay_);
    for (const Weakest& weakest : inferred_) put_value(parcel, weakest);
    return parcel;
  };
  const auto merge = [&](const Parcel& parcel) {
    ParcelReader in(parcel);
    least_subscription_delay_ = std::min(least_subscription_delay_, in.value<double>());
    for (Weakest& weakest : inferred_) weakest.lower(in.value<Weakest>());
  };
  merge(link.meet(pack(), [&](std::span<const Parcel> each) {
    std::ranges::for_each(each, merge);
    return pack();
  }));
}

void Lookahead::declare(std::size_t channel, double delay) { declared_[channel] = std::max(declared_[channel], delay); }

double Lookahead::of(std::size_t channel) const {
  const auto [from, to] = world_.model.channels[channel];
  const bool joins_two = world_.types[from].count > 0 && world_.types[to].count > (from == to ? 1U : 0U);
  return joins_two ? std::max(inferred_[channel].delay, declared_[channel]) : Weakest{}.delay;
}

double Lookahead::least() const {
  double least = Weakest{}.delay;
  for (std::size_t channel = 0; channel < inferred_.size(); ++channel) least = std::min(least, of(channel));
  return least;
}

std::string Lookahead::obstacle() const {
  for (std::size_t channel = 0; channel < inferred_.size(); ++channel) {
    if (of(channel) > 0) continue;
    const auto [from, to] = world_.model.channels[channel];
    return fmt::format(
        "{0}: this can reach {1}{2} from {3} with no delay, as far as Ebb can tell\n"
        "  if it cannot, say so with 'lookahead DELAY from {3} to {2};'",
        world_.position(inferred_[channel].site), from == to ? "another " : "", world_.model.entities[to].name,
        world_.model.entities[from].name);
  }
  return stop_ ? world_.position(*stop_) +
                     ": this 'stop' reaches every entity with no delay\n  end the run with 'until' instead"
               : "";
}

std::vector<double> Lookahead::from_worker(unsigned worker) const {
  const auto owners = [&](std::uint32_t type) {
    const EntityArray& array = world_.types[type];
    return std::span(array.block_owners, array.blocks(array.block_shift));
  };
  std::vector<double> least(world_.owner_count(), Weakest{}.delay);
  for (std::size_t channel = 0; channel < inferred_.size(); ++channel) {
    const auto [from, to] = world_.model.channels[channel];
    if (std::ranges::find(owners(from), worker) == owners(from).end()) continue;
    for (const unsigned other : owners(to)) {
      if (other != worker) least[other] = std::min(least[other], of(channel));
    }
  }
  return least;
}

}  // namespace ebb::detail
