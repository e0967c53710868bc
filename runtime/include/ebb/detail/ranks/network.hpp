// All that the runtime needs of MPI. Only a header implements it, so the library is built without MPI and serves any.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace ebb::detail {

using Parcel = std::vector<std::uint64_t>;

struct Arrival {
  unsigned from;
  Parcel parcel;
};

/// One thread uses it. No call waits for another rank.
class Network {
 public:
  struct Layout {
    unsigned rank = 0;
    unsigned ranks = 1;
    /// How many share this machine's memory.
    unsigned ranks_here = 1;
  };

  Network() = default;
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  virtual ~Network() = default;

  [[nodiscard]] virtual Layout layout() const = 0;

  /// Parcels from one rank to another keep their order.
  virtual void send(unsigned to, Parcel parcel) = 0;
  virtual std::optional<Arrival> receive() = 0;

  /// Starts to replace every rank's `ballot` with what `merge_ballots` makes of them all. They are of one length.
  virtual void begin_reduction(std::span<std::uint64_t> ballot) = 0;
  virtual bool is_reduced() = 0;

  /// The caller has found nothing to do, so many times running.
  virtual void idle(unsigned times) = 0;

  /// Called if the host is about to shut the network down. It must destroy this.
  std::function<void()> on_closing;
};

/// It is associative and commutative.
void merge_ballots(std::span<const std::uint64_t> from, std::span<std::uint64_t> into);

class Link;
/// Null for a network of one rank.
std::shared_ptr<Link> make_link(std::unique_ptr<Network> network);

}  // namespace ebb::detail
