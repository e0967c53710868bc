#include "program/races/aftermath.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include <fmt/format.h>

#include "results/snapshot.hpp"
#include "values/json.hpp"
#include "worker/publication.hpp"

namespace ebb::detail {

Aftermath::Aftermath(const World& world, const StampedWorker& worker, const StampedEvent& one_of_them,
                     std::size_t first_effect)
    : world_(&world), type_(worker.handler_of(one_of_them).type) {
  append_snapshot(snapshot_, world, type_, worker.model.layout.entity(one_of_them.tie()));
  for (const StampedEvent& event : worker.history.sent) {
    // A timer that is set for this very instant could fire between the two, so how it ends up is not all that counts.
    const bool is_timer = !worker.is_publication(event) && worker.handler_of(event).is_timer();
    if (!is_timer || Stamper::instant_of(event.place()) == Stamper::instant_of(one_of_them.place()))
      add_send(worker, event);
  }
  const EffectTape& effects = worker.effects;
  for (const std::byte* next = effects.begin() + first_effect; next != effects.end(); next = effect_at(next).end())
    add_effect(effect_at(next));
  if (worker.rehearsal->has_stopped) deeds_.push_back({Deed::Kind::stop});
  std::sort(deeds_.begin(), deeds_.end());
}

void Aftermath::add_send(const StampedWorker& worker, const StampedEvent& event) {
  const HandlerInfo& handler = handler_for_payload(worker, event);
  const std::size_t size = snapshot_.size();
  handler.serialise_payload(&event, snapshot_);
  deeds_.push_back({worker.is_publication(event) ? Deed::Kind::publication : Deed::Kind::send,
                    static_cast<std::uint32_t>(&handler - worker.model.handlers.data()),
                    worker.model.layout.entity(event.tie()),
                    event.words[0],
                    {reinterpret_cast<const char*>(snapshot_.begin() + size), snapshot_.size() - size},
                    0,
                    event,
                    event.boxed() ? handler.describe(&event) : ""});
  snapshot_.truncate(size);
}

void Aftermath::add_effect(const Effect& effect) {
  const std::uint32_t target = effect.target;
  if (effect.kind() == EffectKind::line || effect.kind() == EffectKind::row) {
    deeds_.push_back({effect.kind() == EffectKind::line ? Deed::Kind::line : Deed::Kind::row, target, 0, 0,
                      std::string(reinterpret_cast<const char*>(effect.data()), effect.size)});
  }
  if (effect.kind() != EffectKind::sample) return;
  // Only a counter's sum counts, and a level's last value.
  const StatKind kind = world_->model.stats[target].kind;
  const auto bits = effect.read<std::uint64_t>();
  const auto earlier = std::ranges::find_if(
      deeds_, [&](const Deed& deed) { return deed.kind == Deed::Kind::sample && deed.target == target; });
  if (earlier != deeds_.end() && (kind == StatKind::counter || kind == StatKind::level)) {
    earlier->bits = kind == StatKind::counter ? earlier->bits + bits : bits;
  } else {
    deeds_.push_back({.kind = Deed::Kind::sample, .target = target, .bits = bits});
  }
}

bool Aftermath::matches(const Deed& ours, const Deed& theirs) const {
  if (ours.kind != Deed::Kind::sample || theirs.kind != ours.kind || theirs.target != ours.target ||
      world_->model.stats[ours.target].kind == StatKind::counter || ours.bits == theirs.bits)
    return ours == theirs;
  return differ_by_rounding(std::bit_cast<double>(ours.bits), std::bit_cast<double>(theirs.bits));
}

std::string Aftermath::describe_send(const Deed& deed) const {
  const HandlerInfo& handler = world_->model.handlers[deed.target];
  const std::string text = shortened(deed.sent.boxed() ? deed.boxed_text : handler.describe(&deed.sent));
  if (deed.kind == Deed::Kind::publication) return "publishes " + text;
  if (handler.is_timer()) return fmt::format("schedules {} for now", text.substr(std::strlen("timer ")));
  return fmt::format("sends {} to {} for time {}", text, world_->entity_name(deed.entity),
                     std::bit_cast<double>(deed.time_bits));
}

std::string Aftermath::describe(const Deed& deed) const {
  const ModelInfo& model = world_->model;
  std::string text;
  switch (deed.kind) {
    case Deed::Kind::send:
    case Deed::Kind::publication: return describe_send(deed);
    case Deed::Kind::line: append_quoted(text, deed.bytes); return "prints " + shortened(text);
    case Deed::Kind::row: {
      const OutputInfo& output = model.outputs[deed.target];
      std::vector<Cell> cells;
      output.cells(reinterpret_cast<const std::byte*>(deed.bytes.data()), cells);
      for (std::size_t i = 0; const std::string& column : output.columns()) {
        text += (i == 0 ? " " : ", ") + column + ": ";
        cells[i].is_text ? append_quoted(text, cells[i].text) : void(text += cells[i].text);
        ++i;
      }
      return fmt::format("emits {} {{{} }}", output.name, shortened(text));
    }
    case Deed::Kind::sample: {
      const StatInfo& stat = model.stats[deed.target];
      return stat.kind == StatKind::counter
                 ? fmt::format("adds {} to {}", static_cast<std::int64_t>(deed.bits), stat.name)
                 : fmt::format("records {}({})", stat.name, std::bit_cast<double>(deed.bits));
    }
    case Deed::Kind::stop: break;
  }
  return "runs stop";
}

std::optional<Contrast> Aftermath::contrast(const Aftermath& other) const {
  if (!fault_.empty() || !other.fault_.empty()) {
    if (!fault_.empty() && !other.fault_.empty()) return std::nullopt;
    return Contrast{fault_.empty() ? "no fault" : fault_, fault_.empty() ? other.fault_ : "no fault"};
  }
  if (!std::ranges::equal(snapshot_, other.snapshot_)) {
    const auto found =
        compare_snapshots(world_->model, type_, snapshot_.begin(), other.snapshot_.begin(), Rounding::ignored);
    if (found) return Contrast{found->path + " is " + found->left, found->path + " is " + found->right};
  }
  const auto [ours, theirs] =
      std::ranges::mismatch(deeds_, other.deeds_, [&](const Deed& a, const Deed& b) { return matches(a, b); });
  const bool we_have = ours != deeds_.end();
  const bool they_have = theirs != other.deeds_.end();
  if (!we_have && !they_have) return std::nullopt;
  // The lesser of the two is the one that the other side lacks. A deed of the same sort is what it did instead.
  const bool are_alike = we_have && they_have && ours->kind == theirs->kind && ours->target == theirs->target &&
                         deeds_.size() == other.deeds_.size();
  if (are_alike) return Contrast{"it " + describe(*ours), "it " + describe(*theirs)};
  if (!they_have || (we_have && *ours < *theirs))
    return Contrast{"it " + describe(*ours), "it never " + describe(*ours)};
  return Contrast{"it never " + describe(*theirs), "it " + describe(*theirs)};
}

}  // namespace ebb::detail
