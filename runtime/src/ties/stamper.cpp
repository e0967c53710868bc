#include "ties/stamper.hpp"

#include <algorithm>
#include <bit>

#include "engine/world.hpp"

namespace ebb::detail {
namespace {

constexpr unsigned rank_shift = 52;  // The compiler allows 256 priorities.
constexpr std::uint64_t below_rank = (std::uint64_t{1} << rank_shift) - 1;
constexpr unsigned addend_bits = 32;
static_assert((KeyLayout::steps_max + 2) << addend_bits <= below_rank);

// In the low word of a deadline. Without it the word holds the count, above the handler.
constexpr std::uint64_t appointment_tag = std::uint64_t{1} << 63;

}  // namespace

std::strong_ordering compare_rests(std::uint64_t a, std::uint64_t b) {
  if (((a | b) & count_tag) != 0) return a <=> b;
  const std::strong_ordering order = Lineage::compare(lineage_in(a), lineage_in(b));
  return std::is_neq(order) ? order : (a & after_tag) <=> (b & after_tag);
}

Stamper::Stamper(const World& world)
    : world_(world),
      layout_(world.model.layout),
      ties_(world.ties),
      slack_(std::min(world.harness.speculation_bytes / 16, std::size_t{2} << 20)) {}

Key Stamper::instant_of(const Position& place) { return place.key >> rank_shift; }

std::uint64_t Stamper::wave_mask() const { return is_seeded(ties_) ? ~std::uint64_t{0} : ~std::uint64_t{0} << 32; }

Stamp Stamper::next_wave(Stamp stamp) const {
  if (ties_ == Ties::random) return {stamp.lead, stamp.rest | after_tag};
  return {(stamp.lead | ~wave_mask()) + 1, 0};
}

std::uint64_t Stamper::draw(Origin origin) const {
  if (world_.harness.tie_value != nullptr)
    return static_cast<std::uint64_t>(world_.harness.tie_value(origin.entity, origin.count) * 0x1p64);
  const RandomStream stream = RandomStream::of_entity(world_.tie_seed, ~std::uint32_t{1}, origin.entity);
  return RandomStream::mix(stream.position + origin.count * RandomStream::increment);
}

// An event that is replayed from a checkpoint may be so old that its lineage is gone. Its timers of that instant will
// have fired by the end of the replay, so their stamps do not matter.
Stamp Stamper::wave_after(Key key, const StampedEvent* sender) const {
  return layout_.step(tie_of(key)) == 0 || time_bits_of(key) < collected_before_ ? Stamp{} : next_wave(sender->stamp());
}

Stamp Stamper::stamp_for(Key key, Origin origin, std::uint64_t value, Stamp wave) {
  const std::uint64_t rank = std::uint64_t{layout_.rank(tie_of(key))} << rank_shift;
  const std::uint64_t step = layout_.step(tie_of(key));
  switch (ties_) {
    case Ties::random:
      value >>= 64 - Lineage::value_bits;
      if (step == 0) return {rank | value, 0};
      return {rank | (wave.lead & below_rank),
              std::bit_cast<std::uint64_t>(arena_.make(time_bits_of(key), Lineage(lineage_in(wave.rest), value)))};
    case Ties::additive: return {rank | ((step == 0 ? 0 : wave.lead & below_rank) + (value >> (64 - addend_bits))), 0};
    case Ties::sender: return {rank | step << 32 | origin.entity, origin.count << 1 | count_tag};
    default: return {rank | step << 32 | layout_.entity(tie_of(key)), 0};
  }
}

void Stamper::stamp(StampedEvent& event, Origin origin, const StampedEvent* sender) {
  event.set_stamp(stamp_for(event.key(), origin, draw(origin), wave_after(event.key(), sender)), cause);
  ++events_stamped;
}

void Stamper::stamp_publication(StampedEvent& publication, Origin origin, const StampedEvent* sender) const {
  publication.set_stamp(wave_after(publication.key(), sender), origin.count);
}

void Stamper::stamp_copy(StampedEvent& copy, const StampedEvent& publication) {
  const Origin origin{layout_.entity(publication.tie()), publication.words[note_word]};
  const std::uint64_t receiver = std::uint64_t{layout_.entity(copy.tie())} << 32 | layout_.handler(copy.tie());
  const std::uint64_t value = RandomStream::mix(draw(origin) + receiver * RandomStream::increment);
  copy.set_stamp(stamp_for(copy.key(), origin, value, publication.stamp()), cause);
  ++events_stamped;
}

Key Stamper::deadline_for(Key key, Origin origin, const StampedEvent* sender) {
  const std::uint64_t slots = layout_.address(1, 0, false);
  if (layout_.step(tie_of(key)) == 0) return make_key(time_bits_of(key), origin.count * slots + tie_of(key) % slots);
  const Appointment appointment{stamp_for(key, origin, draw(origin), wave_after(key, sender)), tie_of(key), cause};
  return make_key(time_bits_of(key),
                  appointment_tag | std::bit_cast<std::uint64_t>(arena_.make(time_bits_of(key), appointment)));
}

void Stamper::stamp_hint(StampedEvent& hint, std::uint32_t entity) {
  const std::uint64_t word = hint.tie();
  if ((word & appointment_tag) != 0) {
    const auto& appointment = *std::bit_cast<const Appointment*>(word & ~appointment_tag);
    hint.words[1] = appointment.tie;
    return hint.set_stamp(appointment.stamp, word);
  }
  const std::uint64_t slots = layout_.address(1, 0, false);
  const Origin origin{entity, word / slots};
  hint.words[1] = layout_.priority(world_.model.handlers[layout_.handler(word)].priority_rank) |
                  layout_.address(entity, 0, false) | word % slots;
  hint.set_stamp(stamp_for(hint.key(), origin, draw(origin), {}), word);
}

std::uint64_t Stamper::cause_of(const StampedEvent& event) const {
  const std::uint64_t note = event.words[note_word];
  if (!world_.model.handlers[layout_.handler(event.tie())].is_timer()) return note;
  return (note & appointment_tag) != 0 ? std::bit_cast<const Appointment*>(note & ~appointment_tag)->cause : no_cause;
}

void Stamper::retrace(std::uint64_t time_bits, std::size_t depth, std::uint64_t value) {
  if (std::exchange(retraced_time_, time_bits) != time_bits) retraced_.clear();
  if (depth < retraced_.size() && retraced_[depth]->value() == value) return;
  retraced_.resize(depth);
  retraced_.push_back(arena_.make(time_bits, Lineage(depth == 0 ? nullptr : retraced_.back(), value)));
}

void Stamper::collect(std::uint64_t time_bits) {
  collected_before_ = time_bits;
  arena_.free_before(time_bits);
  retraced_.clear();
  kept_ = bytes();
}

}  // namespace ebb::detail
