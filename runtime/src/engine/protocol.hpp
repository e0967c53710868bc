#pragma once

#include <memory>
#include <span>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/worker/worker.hpp"
#include "ebb/report.hpp"
#include "engine/world.hpp"
#include "results/output.hpp"
#include "threads/scheduler.hpp"

namespace ebb::detail {

/// How workers agree on what may run.
class Protocol : public Job {
 public:
  /// Prepares to run the events before `limit`.
  virtual void begin(const Position& limit) = 0;
  /// Called when every worker is done, and after `init`. It leaves no event in transit, and no output from before the
  /// limit undelivered.
  virtual void end() = 0;

  /// As worker 0 knows it.
  [[nodiscard]] virtual Progress progress() const = 0;
  /// Whether the last run ended early because it was asked to halt.
  [[nodiscard]] virtual bool interrupted() const = 0;
};

/// What a protocol works on.
struct Crew {
  World& world;
  std::span<const std::unique_ptr<WorkerBase>> workers;
  Output& output;
};

/// How the workers stand.
struct Formation {
  auto operator<=>(const Formation&) const = default;

  [[nodiscard]] bool speculates() const {
    return engine == Engine::timewarp || engine == Engine::racer || engine == Engine::hybrid;
  }

  /// Never `automatic`.
  Engine engine = Engine::sequential;
  unsigned width = 0;
  /// The first so many run Window Racer.
  unsigned racers = 0;
};

std::unique_ptr<Protocol> make_sequential(const Crew& crew);
std::unique_ptr<Protocol> make_protocol(const Crew& crew, const Formation& formation);

}  // namespace ebb::detail
