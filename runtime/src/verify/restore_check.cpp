#include "verify/restore_check.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "engine/solo.hpp"
#include "results/snapshot.hpp"
#include "saving/restore.hpp"

namespace ebb::detail {
namespace {

class RestoreCheck final : public Solo {
 public:
  explicit RestoreCheck(const Crew& crew) : Solo(crew), worker_(*crew.workers.front()) {}

  void begin(const Position& limit) override {
    Solo::begin(limit);
    for (std::uint32_t type = 0; type < crew_.world.types.size(); ++type) {
      for (std::uint32_t index = 0; index < worker_.types[type].count; ++index)
        check(type, worker_.types[type].first + index);
    }
  }

 private:
  bool run(std::size_t events_max) override {
    for (; events_max > 0; --events_max) {
      const Position next = worker_.next_place();
      if (next >= earlier(limit_, worker_.bound())) break;
      worker_.run_safe(just_after(next), 1);
      const std::uint64_t tie = tie_of(worker_.last_key());
      const KeyLayout layout = worker_.model.layout;
      if (!worker_.failure) check(worker_.model.handlers[layout.handler(tie)].type, layout.entity(tie));
    }
    return events_max == 0;
  }

  void check(std::uint32_t type, std::uint32_t entity) {
    const ModelInfo& model = worker_.model;
    const EntityInfo& info = model.entities[type];
    const std::byte* slot = worker_.types[type].slot(entity - worker_.types[type].first);
    if (!info.has_noncore() || info.approximation(slot).is_forbidden) return;

    const Key key = restore_key(worker_, type, entity);
    dropped_.clear();
    append_snapshot(dropped_, crew_.world, type, entity);
    try {
      drop_and_restore(worker_, type, entity);
    } catch (const RaisedFault& fault) {
      throw Mismatch(worker_.fault_text(key, fault, "in restore"));
    }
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
