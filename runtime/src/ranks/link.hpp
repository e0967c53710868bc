// One rank's dealings with the others: parcels, rounds, meetings and leaving.
//
// Invariant: when a rank has the result of a round, it has every parcel that any rank sent it before voting. Each
// ballot counts its rank's parcels, and the result is held back until that many have come.
//
// Rounds are the only collective. So a rank that fails, at whatever point, can go on voting until all have left, and no
// other waits for it in vain.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "ebb/detail/harness.hpp"
#include "ranks/ballot.hpp"

namespace ebb::detail {

/// Owners of entities are numbered in 16 bits: first a rank's own workers, then the ranks.
inline constexpr unsigned ranks_max = 64'000;

enum class Purpose : std::uint8_t { events, output, credit, audiences, meeting, notice };

/// Whatever polls or waits throws the error of a rank that has failed. Only the caller's thread uses it.
class Link {
 public:
  explicit Link(std::unique_ptr<Network> network);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() { leave(nullptr); }

  [[nodiscard]] unsigned rank() const { return layout_.rank; }
  [[nodiscard]] unsigned ranks() const { return layout_.ranks; }
  [[nodiscard]] unsigned ranks_here() const { return layout_.ranks_here; }

  void send(unsigned to, Purpose purpose, Parcel parcel);
  /// Takes in what has arrived, and returns whether anything had.
  bool poll();
  std::optional<Arrival> take(Purpose purpose);
  /// Polls until `is_done`.
  void wait_until(const std::function<bool()>& is_done);

  /// Starts a round, once the last has given its result.
  void vote(Vote vote);
  /// The votes merged, once. It needs polling.
  std::optional<Vote> result();
  /// Waits for all ranks, and for all that they have sent.
  void flush();

  /// Waits for all ranks. On rank 0 `decide` gets their parcels, in order of rank, and every rank gets its answer.
  Parcel meet(Parcel mine, const std::function<Parcel(std::span<const Parcel>)>& decide);
  /// Modulo 2^64.
  std::uint64_t sum(std::uint64_t mine);

  /// Ends the link, and waits until all ranks have. Those that are still at work get `error`, or one that says that
  /// this rank has gone.
  void leave(const std::exception_ptr& error) noexcept;

 private:
  bool receive();
  void begin_round();
  bool has_round_ended();
  void raise_notice() const;

  std::unique_ptr<Network> network_;
  const Network::Layout layout_;
  std::array<std::deque<Arrival>, static_cast<std::size_t>(Purpose::notice) + 1> inboxes_;

  enum class Stage : std::uint8_t { idle, reducing, counting };
  Stage stage_ = Stage::idle;
  /// The last in which it voted.
  std::uint64_t round_ = 0;
  Vote vote_;
  bool is_leaving_ = false;
  bool voted_to_leave_ = false;
  Ballot ballot_;
  /// To each rank: since the last vote, and before it.
  Parcel sent_;
  Parcel counted_;
  /// By the round that counts them. While this rank awaits round r, another can have voted in r + 1, but no further.
  static constexpr std::uint64_t epochs = 3;
  std::array<std::uint64_t, epochs> received_{};
};

}  // namespace ebb::detail
