#include "verify/lockstep.hpp"

#include <deque>
#include <vector>

#include <fmt/core.h>

#include "results/snapshot.hpp"
#include "results/trace.hpp"

namespace ebb::detail {
namespace {

struct Seen {
  explicit Seen(const TracedEvent& event) : output_hash(event.output_hash) {
    snapshot.assign(event.append_json(json), event.effect.data() + event.effect.size);
  }

  std::string json;
  std::vector<std::byte> snapshot;
  std::uint64_t output_hash;
};

/// The sequential run, which goes only as far as it is asked to.
class Oracle {
 public:
  explicit Oracle(const Subject& subject) : trial_(subject, {.harness = {.tracing = Tracing::states}}) {
    trial_.simulator().on_event([this](const TracedEvent& event) {
      ahead_.emplace_back(event);
      trial_.simulator().cancel();
    });
  }

  std::optional<Seen> next() {
    if (ahead_.empty()) trial_.advance();
    if (ahead_.empty()) return std::nullopt;
    Seen seen = std::move(ahead_.front());
    ahead_.pop_front();
    return seen;
  }

 private:
  Trial trial_;
  std::deque<Seen> ahead_;
};

std::string divergence(const TracedEvent& event, const std::optional<Seen>& expected) {
  const Seen actual(event);
  if (!expected || expected->json != actual.json) {
    return fmt::format("is {}\n  where the sequential run has {}", shortened(actual.json),
                       expected ? shortened(expected->json) : "no more");
  }
  const auto after = [&](const std::string& what) {
    return fmt::format("is {}\n  {}: after it, in {}, {}", shortened(actual.json),
                       event.world.position(event.handler().site), event.world.entity_name(event.entity()), what);
  };
  if (actual.snapshot != expected->snapshot) {
    if (const auto found = compare_snapshots(event.world.model, event.handler().type, actual.snapshot.data(),
                                             expected->snapshot.data()))
      return after(fmt::format("{} is {}, where the sequential run has {}", found->path, found->left, found->right));
  }
  return actual.output_hash != expected->output_hash ? after("the lines or rows differ") : "";
}

}  // namespace

std::string first_divergence(const Subject& subject, Method method) {
  Oracle oracle(subject);
  method.harness.tracing = Tracing::states;
  Trial trial(subject, method);
  std::uint64_t number = 1;
  trial.simulator().on_event([&](const TracedEvent& event) {
    const std::string found = divergence(event, oracle.next());
    if (!found.empty()) throw Mismatch(fmt::format("event {} {}", grouped(number), found));
    ++number;
  });
  try {
    trial.advance();
  } catch (const Mismatch& mismatch) {
    return mismatch.what();
  }
  const std::optional<Seen> missing = oracle.next();
  return missing ? fmt::format("event {} is missing\n  where the sequential run has {}", grouped(number),
                               shortened(missing->json))
                 : "";
}

}  // namespace ebb::detail
