// A subscription stays on its subscriber's rank. The publisher's rank knows only which others have some.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace ebb::detail {

class World;

/// One other rank's subscribers to one publisher.
struct Audience {
  std::uint32_t topic;
  std::uint32_t publisher;
  /// Any of theirs.
  std::uint32_t handler;
  std::uint32_t subscribers;
  double least_delay;
  std::uint32_t rank;
  /// Where a worker puts what is for that rank.
  std::uint32_t outbox;
};

class Audiences {
 public:
  /// Every rank calls it, once its subscriptions are closed.
  void exchange(World& world);

  [[nodiscard]] std::span<const Audience> of(std::uint32_t topic, std::uint32_t publisher) const {
    if (all_.empty()) return {};
    const Index& index = indexes_[topic];
    const std::size_t* start = &index.starts[publisher - index.first_publisher];
    return {all_.data() + start[0], all_.data() + start[1]};
  }

 private:
  /// Of the publishers that this rank holds.
  struct Index {
    std::uint32_t first_publisher;
    std::vector<std::size_t> starts;
  };

  /// By topic, then publisher.
  std::vector<Audience> all_;
  std::vector<Index> indexes_;
};

}  // namespace ebb::detail
