#pragma once

#include <memory>
#include <utility>

#include "ebb/detail/ranks/network.hpp"

namespace ebb {

/// The processes that share one simulation. `ranks_of` in <ebb/mpi.hpp> makes it.
class Ranks {
 public:
  explicit Ranks(std::unique_ptr<detail::Network> network) : link_(detail::make_link(std::move(network))) {}
  Ranks(Ranks&&) noexcept = default;
  Ranks& operator=(Ranks&&) noexcept = default;

 private:
  template <class Model>
  friend class Simulation;

  std::shared_ptr<detail::Link> link_;
};

}  // namespace ebb
