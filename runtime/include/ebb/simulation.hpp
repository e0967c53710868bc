#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <string_view>
#include <utility>

#include "ebb/detail/events/payload.hpp"
#include "ebb/detail/simulator.hpp"
#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/values/repeat.hpp"
#include "ebb/errors.hpp"
#include "ebb/options.hpp"
#include "ebb/report.hpp"
#include "ebb/values.hpp"
#include "ebb/version.hpp"

namespace ebb {

/// One run of a generated model. Only `cancel` may be called from another thread or from a callback.
///
/// Callbacks run on the thread that called `run_until` or `finish`, and see committed output alone, in event order.
/// After a Fault, a ResourceError or an exception from a callback, the simulation can only be destroyed.
template <class Model>
class Simulation {
 public:
  using Params = typename Model::Params;

  /// Throws UsageError if a parameter or option is unacceptable. `init` runs later, when something first needs it.
  explicit Simulation(Params params = {}, const Options& options = {})
      : simulator_(Model::info(), std::make_shared<const Params>(std::move(params)), options) {}

  /// Runs the events before `time`. Any number of calls give the result of one.
  void run_until(double time) { simulator_.run_until(time); }
  /// Runs to the model's `until`, or until nothing is left to do.
  void run() { run_until(simulator_.default_until()); }
  /// Runs the `finish` blocks, unless the last run was cancelled, and ends the simulation. State stays readable.
  Report finish() { return simulator_.finish(); }
  /// Makes the current or next `run_until` return early, with all that is certain committed. Safe in a signal handler.
  void cancel() noexcept { simulator_.cancel(); }

  /// Receives each `print`, without its newline.
  void on_print(std::function<void(std::string_view line)> callback) { simulator_.on_print(std::move(callback)); }

  template <class Row>
  void on_output(std::function<void(double time, const Row& row)> callback) {
    simulator_.on_row(detail::Schema<Row>::table, [callback = std::move(callback)](double time, const std::byte* row) {
      callback(time, detail::deserialise<Row>(row));
    });
  }

  /// Called about ten times a second during a run.
  void on_progress(std::function<void(const Progress&)> callback) { simulator_.on_progress(std::move(callback)); }

  template <class Entity>
  [[nodiscard]] std::uint32_t count() const {
    return simulator_.count(detail::Schema<Entity>::id);
  }

  /// An entity's committed state. It changes with the next `run_until`.
  template <class Entity>
  const Entity& state(std::uint64_t index = 0) {
    return *static_cast<const Entity*>(simulator_.state(detail::Schema<Entity>::id, index));
  }

  /// Sends an event from outside, with its declared priority. Throws UsageError if the time has passed, or if the
  /// target does not exist or has no handler for it.
  template <class Entity, class Payload>
  void inject(Ref<Entity> to, double time, const Payload& payload) {
    simulator_.inject(detail::Schema<Entity>::id, to.index, detail::Schema<Payload>::kind, time,
                      [&](detail::Key key, detail::BoxPool& boxes) {
                        key |= detail::is_boxed<Payload> ? 1U : 0U;
                        return detail::make_event<detail::payload_words_max>(key, payload, boxes);
                      });
  }

 private:
  detail::Simulator simulator_;
};

}  // namespace ebb
