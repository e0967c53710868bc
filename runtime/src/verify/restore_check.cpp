#include "verify/restore_check.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "results/snapshot.hpp"
#include "verify/check_protocol.hpp"

namespace ebb::detail {
namespace {

class RestoreCheck final : public CheckProtocol {
 public:
  explicit RestoreCheck(const Crew& crew) : CheckProtocol(crew), worker_(*crew.workers.front()) {}

  void begin(Key limit) override {
    CheckProtocol::begin(limit);
    for (std::uint32_t type = 0; type < crew_.world.types.size(); ++type) {
      for (std::uint32_t index = 0; index < worker_.types[type].count; ++index)
        check(type, worker_.types[type].first + index);
    }
  }

  Step step(unsigned /*worker*/, std::size_t events_max) override {
    for (; events_max > 0; --events_max) {
      const Key next = worker_.next_key();
      if (next >= earlier(limit_, worker_.bound())) break;
      worker_.run_safe(next + 1, 1);
      const KeyLayout layout = worker_.model.layout;
      if (!worker_.failure)
        check(worker_.model.handlers[layout.handler(tie_of(next))].type, layout.entity(tie_of(next)));
    }
    crew_.output.deliver_all(worker_.output);
    return events_max == 0 ? Step::full : Step::done;
  }

 private:
  void check(std::uint32_t type, std::uint32_t entity) {
    const ModelInfo& model = worker_.model;
    const EntityInfo& info = model.entities[type];
    std::byte* slot = worker_.types[type].slot(entity - worker_.types[type].first);
    if (!info.has_noncore() || info.approximation(slot).is_forbidden) return;

    const Key key = start_of(info.approximation(slot).last_time) | model.layout.address(entity, 0, false);
    dropped_.clear();
    append_snapshot(dropped_, crew_.world, type, entity);
    info.noncore.load(slot, nullptr);
    try {
      info.restore(worker_, key);
    } catch (const RaisedFault& fault) {
      throw Mismatch(worker_.failure_of(key, fault, "in restore").message);
    }
    ++worker_.counters.approximate_rollbacks;
    rebuilt_.clear();
    append_snapshot(rebuilt_, crew_.world, type, entity);
    if (std::ranges::equal(dropped_, rebuilt_)) return;
    if (const auto found = compare_snapshots(model, type, dropped_.begin(), rebuilt_.begin())) {
      throw InexactRestore(fmt::format("in {} at time {}, {} was {} and is rebuilt as {}",
                                       crew_.world.entity_name(entity), time_of(key), found->path, found->left,
                                       found->right));
    }
  }

  WorkerBase& worker_;
  Tape<std::byte> dropped_;
  Tape<std::byte> rebuilt_;
};

}  // namespace

std::unique_ptr<Protocol> make_restore_check(const Crew& crew) { return std::make_unique<RestoreCheck>(crew); }

}  // namespace ebb::detail
