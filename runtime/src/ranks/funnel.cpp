// A parcel is records, then a bound, its length and a Rest. A record is a place and then an Effect with its data.
//
// A place is how many words it shares with the one before it in the parcel, how many others it has, and those. So the
// output of a chain of zero delays takes linear memory under `--ties random`.
#include "ranks/funnel.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "ties/spelling.hpp"

namespace ebb::detail {
namespace {

// A bound with little output is worth a parcel only now and then, since rank 0 must read every rank's.
constexpr unsigned bound_changes_per_parcel = 16;
constexpr std::size_t backlog_parcels_max = 4;

enum Credit : std::uint8_t { send_more, send_no_more };

}  // namespace

Funnel::Funnel(Link& link, Output& output, MemoryGauge& memory, std::size_t parcel_bytes)
    : link_(link),
      output_(output),
      memory_(memory),
      parcel_words_(parcel_bytes / sizeof(std::uint64_t)),
      lanes_(link.rank() == 0 ? link.ranks() : 0),
      order_(lanes_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
}

void Funnel::add(const Position& place, const Effect& effect) {
  spelled_.clear();
  spell_place(spelled_, place);
  if (backlog_.empty() || backlog_.back().size() > parcel_words_ + 2 * spelled_.size()) {
    if (!backlog_.empty()) memory_.check(backlog_.back().capacity() * sizeof(std::uint64_t), 0);
    backlog_.emplace_back();
    last_place_.clear();
  }
  Parcel& parcel = backlog_.back();
  const auto others = std::ranges::mismatch(spelled_, last_place_).in1;
  parcel.push_back(static_cast<std::uint64_t>(others - spelled_.begin()));
  parcel.push_back(static_cast<std::uint64_t>(spelled_.end() - others));
  parcel.insert(parcel.end(), others, spelled_.end());
  last_place_.swap(spelled_);
  put_raw(parcel, &effect, sizeof effect + effect.size);
}

bool Funnel::pump(const Position& bound) {
  spelled_.clear();
  spell_place(spelled_, bound);
  if (spelled_ != bound_) ++bound_changes_;
  bound_.swap(spelled_);
  return advance();
}

bool Funnel::advance() {
  while (const std::optional<Arrival> credit = link_.take(Purpose::credit)) {
    is_asked_ = true;
    if (credit->parcel.front() == send_no_more) has_enough_.store(true, std::memory_order_relaxed);
  }
  const bool has_sent = offer();
  is_backed_up_.store(backlog_.size() > backlog_parcels_max, std::memory_order_relaxed);
  const bool has_received = accept();
  if (has_received && !is_merged_) merge();
  return has_sent || has_received;
}

bool Funnel::offer() {
  const bool is_due =
      is_ending_ || told_ == Rest::ready || backlog_.size() > 1 || bound_changes_ >= bound_changes_per_parcel;
  if (!is_asked_ || !is_due || has_enough()) return false;
  Parcel parcel;
  if (!backlog_.empty()) {
    parcel = std::move(backlog_.front());
    backlog_.pop_front();
  }
  const WordSpan bound = backlog_.empty() ? WordSpan(bound_) : first_place(WordSpan(backlog_.front()).subspan(2));
  told_ = !backlog_.empty() ? Rest::ready : is_ending_ ? Rest::none : Rest::unknown;
  parcel.insert(parcel.end(), bound.begin(), bound.end());
  parcel.insert(parcel.end(), {bound.size(), static_cast<std::uint64_t>(told_)});
  link_.send(0, Purpose::output, std::move(parcel));
  is_asked_ = false;
  bound_changes_ = 0;
  return true;
}

bool Funnel::accept() {
  bool any = false;
  for (; std::optional<Arrival> arrival = link_.take(Purpose::output); any = true) {
    Lane& lane = lanes_[arrival->from];
    Parcel& parcel = arrival->parcel;
    lane.rest = static_cast<Rest>(pop_word(parcel));
    const std::size_t length = pop_word(parcel);
    lane.bound.assign(parcel.end() - static_cast<std::ptrdiff_t>(length), parcel.end());
    parcel.resize(parcel.size() - length);
    if (!parcel.empty()) {
      lane.parcels.push_back(std::move(parcel));
      if (lane.parcels.size() == 1) lane.read_place();
    }
    lane.is_asked = false;
    ask(arrival->from);
  }
  return any;
}

void Funnel::ask(unsigned rank) {
  Lane& lane = lanes_[rank];
  if (lane.is_asked || lane.rest == Rest::none || lane.parcels.size() > 1 || is_merged_) return;
  lane.is_asked = true;
  link_.send(rank, Purpose::credit, {send_more});
}

void Funnel::Lane::read_place() {
  ParcelReader in(WordSpan(parcels.front()).subspan(offset));
  place.resize(in.word());
  const WordSpan others = in.words(in.word());
  place.insert(place.end(), others.begin(), others.end());
  offset += 2 + others.size();
}

void Funnel::merge() {
  // A bound comes before a record at its place.
  const auto is_later = [&](unsigned a, unsigned b) {
    const auto order = lanes_[a].head() <=> lanes_[b].head();
    return std::is_neq(order) ? std::is_gt(order) : !lanes_[a].parcels.empty() && lanes_[b].parcels.empty();
  };
  std::ranges::make_heap(order_, is_later);
  while (!lanes_[order_.front()].parcels.empty()) {
    std::ranges::pop_heap(order_, is_later);
    Lane& lane = lanes_[order_.back()];
    const auto* start = reinterpret_cast<const std::byte*>(lane.parcels.front().data() + lane.offset);
    output_.deliver(effect_at(start));
    lane.offset += static_cast<std::size_t>(effect_at(start).end() - start) / sizeof(std::uint64_t);
    if (lane.offset == lane.parcels.front().size()) {
      lane.parcels.pop_front();
      lane.offset = 0;
      ask(order_.back());
    }
    if (!lane.parcels.empty()) lane.read_place();
    std::ranges::push_heap(order_, is_later);
  }
  if (lanes_[order_.front()].rest != Rest::none) return;
  is_merged_ = true;
  for (unsigned rank = 0; rank < lanes_.size(); ++rank) link_.send(rank, Purpose::credit, {send_no_more});
}

bool Funnel::is_behind() const { return !is_merged_ && !lanes_.empty() && lanes_[order_.front()].rest == Rest::ready; }

void Funnel::end(const Position& bound) {
  is_ending_ = true;
  pump(bound);
  link_.wait_until([&] {
    while (advance()) {
    }
    return has_enough();
  });
  link_.flush();
  advance();

  is_ending_ = is_merged_ = false;
  has_enough_.store(false, std::memory_order_relaxed);
  is_asked_ = true;
  told_ = Rest::unknown;
  for (Lane& lane : lanes_) lane = {std::move(lane.parcels), lane.offset, std::move(lane.place)};
}

}  // namespace ebb::detail
