#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "ebb/detail/events/event.hpp"
#include "ebb/detail/harness.hpp"
#include "ebb/options.hpp"
#include "ebb/report.hpp"

namespace ebb::detail {

struct ModelInfo;
struct Counters;
struct TracedEvent;

/// The part of ebb::Simulation that does not depend on the model's types.
class Simulator {
 public:
  /// Adds a payload to a key.
  using MakeEvent = std::function<Event<payload_words_max>(Key key, BoxPool& boxes)>;

  Simulator(const ModelInfo& model, std::shared_ptr<const void> params, const Options& options,
            const Harness& harness = {});
  Simulator(Simulator&& other) noexcept;
  Simulator& operator=(Simulator&& other) noexcept;
  ~Simulator();

  bool run_until(double time);
  Report finish();
  void cancel() noexcept;

  /// The model's `until`, or infinity; or the time reached, if that is later.
  [[nodiscard]] double default_until() const;

  [[nodiscard]] double time() const;
  [[nodiscard]] bool stopped() const;
  std::optional<double> next_event_time();
  std::vector<Stat> stats();

  void on_print(std::function<void(std::string_view)> callback);
  void on_row(std::uint32_t table, std::function<void(double, const std::byte*)> callback);
  void on_progress(std::function<void(const Progress&)> callback);

  /// Called only if the harness traces.
  void on_event(std::function<void(const TracedEvent&)> callback);

  // These hold even after a fault.
  [[nodiscard]] std::uint64_t output_hash() const;
  [[nodiscard]] Counters counters() const;
  [[nodiscard]] bool has_lookahead() const;

  [[nodiscard]] std::uint32_t count(std::uint32_t type) const;
  [[nodiscard]] unsigned rank_of(std::uint32_t type, std::uint64_t index) const;
  const void* state(std::uint32_t type, std::uint64_t index);
  void inject(std::uint32_t type, std::uint32_t index, std::uint32_t kind, const char* name, double time,
              const MakeEvent& make);

 private:
  class Run;

  void check_index(std::uint32_t type, std::uint64_t index) const;

  std::unique_ptr<Run> run_;
};

}  // namespace ebb::detail
