#include "ranks/link.hpp"

#include <algorithm>
#include <utility>

#include "ebb/detail/language/fault.hpp"
#include "ebb/errors.hpp"
#include "ranks/notice.hpp"

namespace ebb::detail {

std::shared_ptr<Link> make_link(std::unique_ptr<Network> network) {
  return network->layout().ranks > 1 ? std::make_shared<Link>(std::move(network)) : nullptr;
}

Link::Link(std::unique_ptr<Network> network)
    : network_(std::move(network)), layout_(network_->layout()), sent_(ranks()), counted_(ranks()) {
  network_->on_closing = [this] {
    leave(std::make_exception_ptr(UsageError("MPI was finalised during the simulation")));
  };
}

void Link::send(unsigned to, Purpose purpose, Parcel parcel) {
  if (to == rank()) return inboxes_[static_cast<std::size_t>(purpose)].push_back({to, std::move(parcel)});
  parcel.push_back(static_cast<std::uint64_t>(purpose) * epochs + (round_ + 1) % epochs);
  network_->send(to, std::move(parcel));
  ++sent_[to];
}

bool Link::receive() {
  bool any = false;
  for (; std::optional<Arrival> arrival = network_->receive(); any = true) {
    const std::uint64_t label = pop_word(arrival->parcel);
    ++received_[label % epochs];
    if (!is_leaving_) inboxes_[label / epochs].push_back(std::move(*arrival));
  }
  return any;
}

void Link::raise_notice() const {
  if (const auto& notices = inboxes_.back(); !notices.empty()) throw_notice(notices.front().parcel);
}

bool Link::poll() {
  const bool any = receive();
  raise_notice();
  return any;
}

std::optional<Arrival> Link::take(Purpose purpose) {
  auto& inbox = inboxes_[static_cast<std::size_t>(purpose)];
  if (inbox.empty()) return std::nullopt;
  Arrival arrival = std::move(inbox.front());
  inbox.pop_front();
  return arrival;
}

// Rank 0 may answer the last meeting and leave at once, so what is awaited comes before any notice.
void Link::wait_until(const std::function<bool()>& is_done) {
  for (unsigned idle = 0;; network_->idle(++idle)) {
    if (receive()) idle = 0;
    if (is_done()) return;
    raise_notice();
  }
}

void Link::vote(Vote vote) {
  vote_ = std::move(vote);
  voted_to_leave_ = is_leaving_;
  counted_.swap(sent_);
  std::ranges::fill(sent_, 0);
  ++round_;
  begin_round();
}

void Link::begin_round() {
  ballot_.fill(vote_, voted_to_leave_, counted_);
  network_->begin_reduction(ballot_.words());
  stage_ = Stage::reducing;
}

bool Link::has_round_ended() {
  if (stage_ == Stage::reducing && network_->is_reduced()) {
    stage_ = Stage::counting;
    if (!ballot_.had_room()) begin_round();
  }
  if (stage_ != Stage::counting || received_[round_ % epochs] != ballot_.parcels_for(rank())) return false;
  received_[round_ % epochs] = 0;
  stage_ = Stage::idle;
  return true;
}

// A leaver's vote does not cover its events, so such a round has no result. Its notice is on the way.
std::optional<Vote> Link::result() {
  return has_round_ended() && ballot_.leavers() == 0 ? std::optional(ballot_.vote()) : std::nullopt;
}

void Link::flush() {
  vote({});
  wait_until([&] { return result().has_value(); });
}

Parcel Link::meet(Parcel mine, const std::function<Parcel(std::span<const Parcel>)>& decide) {
  if (is_leaving_) throw UsageError("MPI has been finalised");
  const auto& inbox = inboxes_[static_cast<std::size_t>(Purpose::meeting)];
  send(0, Purpose::meeting, std::move(mine));
  wait_until([&] { return inbox.size() == (rank() == 0 ? ranks() : 1); });
  if (rank() != 0) return take(Purpose::meeting)->parcel;
  std::vector<Parcel> all(ranks());
  while (std::optional<Arrival> arrival = take(Purpose::meeting)) all[arrival->from] = std::move(arrival->parcel);
  Parcel answer = decide(all);
  for (unsigned other = 1; other < ranks(); ++other) send(other, Purpose::meeting, answer);
  return answer;
}

std::uint64_t Link::sum(std::uint64_t mine) {
  return meet({mine},
              [](std::span<const Parcel> all) {
                Parcel total{0};
                for (const Parcel& one : all) total.front() += one.front();
                return total;
              })
      .front();
}

// Notices go through rank 0, which passes on only the first.
void Link::leave(const std::exception_ptr& error) noexcept {
  if (std::exchange(is_leaving_, true)) return;
  try {
    const std::optional<Arrival> told = take(Purpose::notice);
    inboxes_ = {};
    const Parcel notice = told ? told->parcel : notice_of(error, rank());
    for (unsigned other = 1; rank() == 0 && other < ranks(); ++other) send(other, Purpose::notice, notice);
    if (rank() != 0 && !told) send(0, Purpose::notice, notice);
    do {
      if (stage_ == Stage::idle) vote({});
      wait_until([&] { return has_round_ended(); });
    } while (ballot_.leavers() != ranks());
  } catch (...) {
    invariant_broken("memory ran out while this rank was leaving the others");
  }
  network_.reset();
}

}  // namespace ebb::detail
