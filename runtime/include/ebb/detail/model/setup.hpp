#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <string>

#include "ebb/detail/model/info.hpp"
#include "ebb/detail/model/interval.hpp"
#include "ebb/detail/values/text.hpp"
#include "ebb/detail/worker/slot.hpp"

namespace ebb::detail {

class Lookahead;

/// Receives what a model works out from its parameters. Anything unacceptable is a UsageError.
class Setup {
 public:
  Setup(const ModelInfo& model, EntityArray* types, void* shared, Lookahead& lookahead, std::uint64_t seed)
      : random(RandomStream::of_entity(seed, ~std::uint32_t{0}, 0)),
        model_(model),
        types_(types),
        shared_(shared),
        lookahead_(lookahead) {}

  template <class Shared>
  [[nodiscard]] Shared& shared() const {
    return *static_cast<Shared*>(shared_);
  }

  template <class T>
  void require(bool holds, const char* param, const T& value, const char* condition) const {
    if (!holds) reject(param, detail::to_text(value), condition);
  }

  template <class Entity>
  void set_count(std::integral auto count) {
    set_count(Schema<Entity>::id, static_cast<std::uint64_t>(count), detail::to_text(count));
  }

  void set_until(double time);
  [[nodiscard]] double until() const { return until_; }

  // A channel is a place in ModelInfo::channels.
  void declare_lookahead(std::initializer_list<std::uint32_t> channels, double delay, Site site);
  void bound_send(std::uint32_t channel, Interval delay, Site site);
  void note_stop(Site site);

  /// What top-level `let`s draw from.
  RandomStream random;

 private:
  [[noreturn]] static void reject(const char* param, const std::string& value, const char* condition);
  void set_count(std::uint32_t type, std::uint64_t count, const std::string& text);

  const ModelInfo& model_;
  EntityArray* types_;
  void* shared_;
  Lookahead& lookahead_;
  std::uint64_t total_ = 0;
  double until_ = std::numeric_limits<double>::infinity();
};

}  // namespace ebb::detail
