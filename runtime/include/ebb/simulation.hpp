#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ebb/detail/events/payload.hpp"
#include "ebb/detail/ranks/terms.hpp"
#include "ebb/detail/simulator.hpp"
#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/values/repeat.hpp"
#include "ebb/encoding.hpp"
#include "ebb/errors.hpp"
#include "ebb/options.hpp"
#include "ebb/ranks.hpp"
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
  using Stats = typename Model::Stats;

  /// `params` holds the inputs too. Throws UsageError if one of them or an option is unacceptable. `init` runs later,
  /// when something first needs it.
  explicit Simulation(Params params = {}, const Options& options = {})
      : simulator_(Model::info(), checked(std::move(params)), options) {}
  /// One simulation across several ranks. All must make it alike, and then make the same calls of `run_until`, `run`,
  /// `inject`, `stats` and `finish`. Output reaches only the callbacks of rank 0.
  explicit Simulation(Ranks ranks, Params params = {}, const Options& options = {})
      : Simulation(checked(std::move(params)), options, std::move(ranks.link_)) {}

  /// Runs the events before `time`. Any number of calls give the result of one. Returns false if it was cancelled.
  bool run_until(double time) { return simulator_.run_until(time); }
  /// Runs to the model's `until`, or until nothing is left to do.
  bool run() { return run_until(simulator_.default_until()); }
  /// Runs the `finish` blocks, unless the last run was cancelled, and ends the simulation. State stays readable.
  Report finish() { return simulator_.finish(); }
  /// Makes the current or next `run_until` return early, with all that is certain committed. Safe in a signal handler.
  void cancel() noexcept { simulator_.cancel(); }

  /// No event from this time on has run, so it is the earliest that `inject` takes. After `stop`, the time of that.
  [[nodiscard]] double time() const { return simulator_.time(); }
  /// Whether the model has run `stop`.
  [[nodiscard]] bool stopped() const { return simulator_.stopped(); }
  /// Of the first pending event or timer. Empty if none will ever run.
  [[nodiscard]] std::optional<double> next_event_time() { return simulator_.next_event_time(); }

  /// Receives each `print`, without its newline.
  void on_print(std::function<void(std::string_view line)> callback) { simulator_.on_print(std::move(callback)); }

  template <class Row>
  void on_output(std::function<void(double time, const Row& row)> callback) {
    static_assert(detail::OutputOf<Row, Model>, "this is not an output of this model");
    if (!callback) return simulator_.on_row(detail::Schema<Row>::table, nullptr);
    simulator_.on_row(detail::Schema<Row>::table, [callback = std::move(callback)](double time, const std::byte* row) {
      callback(time, detail::deserialise<Row>(row));
    });
  }

  /// Called about ten times a second during a run.
  void on_progress(std::function<void(const Progress&)> callback) { simulator_.on_progress(std::move(callback)); }

  template <class Entity>
  [[nodiscard]] std::uint32_t count() const {
    return simulator_.count(id_of<Entity>());
  }

  template <class Entity>
  [[nodiscard]] unsigned rank_of(std::uint64_t index = 0) const {
    return simulator_.rank_of(id_of<Entity>(), index);
  }

  /// An entity's committed state, on the rank that holds it. It changes with the next `run_until`.
  template <class Entity>
  const Entity& state(std::uint64_t index = 0) {
    return *static_cast<const Entity*>(simulator_.state(id_of<Entity>(), index));
  }

  /// The statistics so far, each a member named as in the model. A level is averaged up to the time reached.
  [[nodiscard]] Stats stats() {
    std::vector<Stat> all = simulator_.stats();
    return [&]<std::size_t... Ids>(std::index_sequence<Ids...>) {
      return Stats{std::move(all[Ids])...};
    }(std::make_index_sequence<sizeof(Stats) / sizeof(Stat)>{});
  }

  /// Sends an event from outside, with its declared priority. Throws UsageError if the time has passed, if the
  /// target does not exist or has no handler for it, or if the model has stopped.
  template <class Entity, class Payload>
  void inject(Ref<Entity> to, double time, const Payload& payload) {
    static_assert(detail::EventOf<Payload, Model>, "this is not an event of this model");
    detail::refuse_flaw("cannot inject the event", detail::first_flaw(payload));
    simulator_.inject(id_of<Entity>(), to.index, detail::Schema<Payload>::kind, detail::Schema<Payload>::name, time,
                      [&](detail::Key key, detail::BoxPool& boxes) {
                        key |= detail::is_boxed<Payload> ? 1U : 0U;
                        return detail::make_event<detail::payload_words_max>(key, payload, boxes);
                      });
  }

 private:
  Simulation(const std::shared_ptr<const Params>& params, const Options& options, std::shared_ptr<detail::Link> link)
      : simulator_(Model::info(), params, options,
                   {.link = std::move(link), .terms = [params] { return detail::terms_of(*params); }}) {}

  template <class Entity>
  static constexpr std::uint32_t id_of() {
    static_assert(detail::EntityOf<Entity, Model>, "this is not an entity of this model");
    return detail::Schema<Entity>::id;
  }

  static std::shared_ptr<const Params> checked(Params params) {
    detail::Schema<Params>::fields([&](const char* name, auto member) {
      detail::refuse_flaw(std::string("cannot use '") + name + "'", detail::first_flaw(params.*member));
    });
    return std::make_shared<const Params>(std::move(params));
  }

  detail::Simulator simulator_;
};

}  // namespace ebb
