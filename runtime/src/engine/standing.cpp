#include "engine/standing.hpp"

#include "ranks/link.hpp"
#include "ties/spelling.hpp"

namespace ebb::detail {
namespace {

void keep_first(std::optional<Failure>& first, const std::optional<Failure>& other) {
  if (other && (!first || other->place < first->place)) first = other;
}

Parcel pack_standing(const Standing& standing) {
  Parcel parcel{standing.is_interrupted ? 1U : 0U};
  put_value(parcel, standing.totals);
  for (const Position& place : {standing.limit, standing.pause, standing.next}) spell_place(parcel, place);
  for (const std::optional<Failure>* failure : {&standing.failure, &standing.pauser}) {
    parcel.push_back(failure->has_value() ? 1 : 0);
    if (!*failure) continue;
    spell_place(parcel, (*failure)->place);
    put_text(parcel, (*failure)->message);
  }
  return parcel;
}

Standing unpack_standing(const Parcel& parcel, Stamper* stamper) {
  ParcelReader in(parcel);
  const auto next_place = [&] { return read_place(in.words(first_place(in.rest()).size()), stamper); };
  Standing standing;
  standing.is_interrupted = in.word() != 0;
  standing.totals = in.value<Counters>();
  for (Position* place : {&standing.limit, &standing.pause, &standing.next}) *place = next_place();
  for (std::optional<Failure>* failure : {&standing.failure, &standing.pauser}) {
    if (in.word() != 0) *failure = Failure{next_place(), in.text()};
  }
  return standing;
}

}  // namespace

Standing Standing::of(std::span<const std::unique_ptr<WorkerBase>> workers) {
  Standing all;
  for (const auto& worker : workers)
    all.merge({worker->counters, worker->limit, worker->failure, worker->pause, worker->pauser});
  return all;
}

void Standing::merge(const Standing& other) {
  totals.merge(other.totals);
  limit = earlier(limit, other.limit);
  keep_first(failure, other.failure);
  pause = earlier(pause, other.pause);
  keep_first(pauser, other.pauser);
  next = earlier(next, other.next);
  is_interrupted |= other.is_interrupted;
}

Standing Standing::with_other_ranks(Link& link, Stamper* stamper) const {
  const auto merge_all = [&](std::span<const Parcel> each) {
    Standing all;
    for (const Parcel& one : each) all.merge(unpack_standing(one, stamper));
    return pack_standing(all);
  };
  return unpack_standing(link.meet(pack_standing(*this), merge_all), stamper);
}

}  // namespace ebb::detail
