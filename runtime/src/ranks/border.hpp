// Joins one rank's workers to those of the others. Worker 0 tends it between its steps.
//
// To a worker, another rank is one more mailbox. Once all the workers have reported, the border sends on what is in
// those and votes with their merged report. It gives them the result only when the mail that the round has counted is
// in their mailboxes. So the argument in parallel/gvt.hpp holds across ranks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "parallel/participant.hpp"
#include "ranks/link.hpp"
#include "ties/spelling.hpp"

namespace ebb::detail {

template <std::size_t Words>
class Border {
 public:
  using Item = Event<Words>;
  using Place = typename Item::Place;

  Border(Worker<Words>& worker, Exchange<Words>& exchange)
      : worker_(worker),
        exchange_(exchange),
        link_(*exchange.world.link),
        workers_(exchange.world.worker_count),
        is_plain_(!Item::is_stamped && !worker.model.has_boxes),
        batches_(workers_) {}

  /// Returns whether the workers have news.
  bool tend() {
    link_.poll();
    const std::optional<GvtReport<Place>> ours =
        is_voting_ || exchange_.merger.is_behind() ? std::nullopt : exchange_.gvt.result(round_ + 1);
    dispatch();
    if (ours) vote(*ours);
    const std::optional<Vote> result = link_.result();
    const bool has_mail = admit();
    if (!result) return has_mail;
    is_voting_ = false;
    exchange_.verdicts.report(
        0, round_,
        {place(result->safe), place(result->limit), result->committed, result->rolled_back, result->horizon});
    return true;
  }

  /// Waits until what any rank has posted is in its receiver's mailbox.
  void flush() {
    dispatch();
    link_.flush();
    admit();
  }

 private:
  static constexpr std::size_t parcel_words = std::size_t{1} << 15;

  void vote(const GvtReport<Place>& report) {
    Vote vote{{}, {}, report.committed, report.rolled_back, report.horizon};
    spell_place(vote.safe, report.safe);
    spell_place(vote.limit, report.limit);
    link_.vote(std::move(vote));
    is_voting_ = true;
    ++round_;
  }

  Place place(WordSpan words) { return static_cast<Place>(read_place(words, worker_.stamper.get())); }

  void dispatch() {
    for (unsigned rank = 0; rank < link_.ranks(); ++rank) {
      const auto send = [&] {
        Parcel parcel;
        parcel.reserve(packed_.size() + 1);  // With the link's label.
        parcel.assign(packed_.begin(), packed_.end());
        packed_.clear();
        link_.send(rank, Purpose::events, std::move(parcel));
      };
      exchange_.mailboxes[workers_ + rank].take([&](const Item& event) {
        pack(event);
        if (packed_.size() >= parcel_words) send();
      });
      if (!packed_.empty()) send();
    }
  }

  // An event is its words, with no addresses. A stamp is spelled out after them, and then a boxed payload.
  void pack(Item event) {
    std::uint64_t* words = packed_.extend(Item::word_count);
    std::ranges::copy(event.words, words);
    if (is_plain_) return;
    if (event.boxed()) words[2] = 0;
    extra_.clear();
    if constexpr (Item::is_stamped) {
      words[stamp_word + 1] = 0;
      spell_place(extra_, place_in_transit(event));
    }
    if (event.boxed()) pack_box(event);
    packed_.append(extra_.data(), extra_.data() + extra_.size());
  }

  void pack_box(const Item& event) {
    std::span<const std::byte> payload(event.box()->bytes(), event.box()->size);
    if (event.box()->compare != nullptr) {
      serialised_.clear();
      handler_for_payload(worker_, event).serialise_payload(&event, serialised_);
      payload = serialised_;
    }
    extra_.push_back(payload.size());
    put_raw(extra_, payload.data(), payload.size());
    worker_.release(event);
  }

  Item unpack(ParcelReader& in) {
    auto event = in.value<Item>();
    if constexpr (Item::is_stamped) event.words[stamp_word + 1] = place(in.words(first_place(in.rest()).size())).rest;
    if (!event.boxed()) return event;
    const std::size_t size = in.word();
    const std::byte* payload = in.raw(size);
    const auto box_natively = handler_for_payload(worker_, event).box_natively;
    event.set_box(box_natively != nullptr ? box_natively(payload, worker_.boxes)
                                          : worker_.boxes.copy(payload, size, nullptr));
    return event;
  }

  bool admit() {
    bool any = false;
    for (; const std::optional<Arrival> arrival = link_.take(Purpose::events); any = true) {
      if (is_plain_ && workers_ == 1) {
        exchange_.mailboxes[0].post(
            {reinterpret_cast<const Item*>(arrival->parcel.data()), arrival->parcel.size() / Item::word_count});
        continue;
      }
      for (ParcelReader in(arrival->parcel); !in.empty();) route(unpack(in));
      for (unsigned id = 0; id < workers_; ++id) {
        if (!batches_[id].empty()) exchange_.mailboxes[id].post(batches_[id]);
        batches_[id].clear();
      }
    }
    return any;
  }

  void route(const Item& event) {
    if (!worker_.is_publication(event)) return batches_[worker_.owner_of(event)].push(event);
    const Publication<Words> publication(worker_, event);
    publication.for_each_worker([&](unsigned id) { batches_[id].push(publication.copy()); });
  }

  Worker<Words>& worker_;
  Exchange<Words>& exchange_;
  Link& link_;
  const unsigned workers_;
  /// Whether every event is only its words.
  const bool is_plain_;
  /// The workers' last that it has voted in.
  std::uint64_t round_ = 0;
  bool is_voting_ = false;

  Tape<std::uint64_t> packed_;
  Parcel extra_;
  Tape<std::byte> serialised_;
  std::vector<Tape<Item>> batches_;
};

}  // namespace ebb::detail
