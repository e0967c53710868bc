// All that the built library knows about a model. Generated code fills these tables through describe.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ebb/detail/events/key.hpp"
#include "ebb/detail/language/fault.hpp"
#include "ebb/detail/memory/erased.hpp"
#include "ebb/detail/memory/tape.hpp"
#include "ebb/detail/values/type_info.hpp"
#include "ebb/report.hpp"

namespace ebb::detail {

class BoxPool;
class Rewind;
class WorkerBase;
struct Approximation;
struct Box;
struct Timer;

enum class Mode : std::uint8_t {
  init,
  safe,
  speculative,
  silent,  ///< Nothing reaches outside the entity: its event has had those effects already.
};

/// Copies one part of an entity out of its slot, and back.
struct Copier {
  Erased (*save)(const std::byte* slot) = nullptr;
  void (*load)(std::byte* slot, const void* copy) = nullptr;
  /// Without that of keyed timers.
  std::size_t (*footprint)(const std::byte* slot) = nullptr;
};

struct EntityInfo {
  const char* name;
  bool single;
  std::size_t slot_size;
  void (*construct)(std::byte* slot);
  /// Null if there is nothing to destroy.
  void (*destroy)(std::byte* slot);
  void (*serialise_state)(const std::byte* slot, Tape<std::byte>& bytes);
  TypeLink state_type;
  std::size_t (*footprint)(const std::byte* slot);
  /// Null where the model has nothing to run. The key holds the time and the entity.
  void (*init)(WorkerBase& worker, Key key);
  void (*finish)(WorkerBase& worker, Key key);
  Copier whole;

  // These are null unless it has non-core state.
  Copier core;
  Copier noncore;
  const Approximation& (*approximation)(const std::byte* slot);
  void (*restore)(WorkerBase& worker, Key key);
  /// Whether its core state, timers and random stream never depend on its non-core state.
  bool can_coast;

  [[nodiscard]] bool has_noncore() const { return restore != nullptr; }
};

/// Each function takes an Event of the worker's width.
struct HandlerInfo {
  const char* name;
  Site site;
  std::uint32_t type;
  /// The event's or timer's place among the model's declarations.
  std::uint32_t kind;
  std::int64_t priority;
  std::uint32_t priority_rank;
  /// A guess, if it varies.
  std::size_t payload_bytes;
  TypeLink payload_type;
  void (*undo)(WorkerBase& worker, const void* event, Rewind& journal);
  /// These run it without a journal, and with the worker's. A timer must be due, and its hint is used up.
  void (*run_unlogged)(WorkerBase& worker, const void* event, Mode mode);
  void (*run_logged)(WorkerBase& worker, const void* event, Mode mode);
  bool acts_in_loop;
  bool writes_noncore;
  std::string (*describe)(const void* event);
  void (*serialise_payload)(const void* event, Tape<std::byte>& bytes);
  /// From the serialised payload. Null unless its box holds the C++ object.
  Box* (*box_natively)(const std::byte* payload, BoxPool& boxes) = nullptr;

  // These are null unless it handles a timer.
  /// Returns null if the entity has no timer with the event's key.
  Timer* (*find_timer)(WorkerBase& worker, const void* event) = nullptr;
  /// Those that are armed, as a map from key to Deadline.
  void (*serialise_timers)(std::byte* slot, Tape<std::byte>& bytes, bool with_order) = nullptr;
  std::size_t (*timer_bytes)(std::byte* slot) = nullptr;
  /// Takes them out of the entity.
  Erased (*lift_timers)(std::byte* slot) = nullptr;
  /// Gives each armed timer a hint: the one that it had among the `lifted`, if that is early enough.
  void (*renew_hints)(WorkerBase& worker, Key entity, void* lifted) = nullptr;

  [[nodiscard]] bool is_timer() const { return find_timer != nullptr; }
};

struct StatInfo {
  const char* name;
  StatKind kind;
  /// The entity types whose code can record it.
  std::span<const std::uint32_t> recorders = {};
  double low = 0;
  double high = 0;
  std::uint32_t bins = 0;
};

struct Cell {
  std::string text;
  /// False for a number or boolean.
  bool is_text;
};

struct OutputInfo {
  const char* name;
  std::vector<std::string> (*columns)();
  void (*cells)(const std::byte* row, std::vector<Cell>& cells);
};

/// Two entity types, of which the first can send or publish to the second.
struct ChannelInfo {
  std::uint32_t from;
  std::uint32_t to;
};

/// Why a speculative batch ended.
enum class BatchEnd : std::uint8_t { fenced, full, straggler };

/// What a model works out from its parameters before the run.
class Setup;

struct ModelInfo {
  const char* name;
  /// A hash of the generated code.
  std::uint64_t fingerprint;
  /// The main file's name, then the modules' paths from its folder, for fault messages.
  std::span<const char* const> files;
  KeyLayout layout;
  std::size_t payload_words;
  bool has_boxes;
  bool has_output;
  std::span<const EntityInfo> entities;
  std::span<const HandlerInfo> handlers;
  std::span<const StatInfo> stats;
  std::span<const OutputInfo> outputs;
  /// For each topic, the type of its publishers. A topic is an event that is subscribed to from one entity type.
  std::span<const std::uint32_t> topics;
  std::span<const ChannelInfo> channels;
  /// Makes room for the values of the model's top-level `let`s, which `configure` sets.
  std::shared_ptr<void> (*make_shared)();
  void (*configure)(WorkerBase& worker, Setup& setup);
  /// Both run at most `count` events, up to the pending set's fence. The first returns whether it ran that many.
  bool (*run_safe)(WorkerBase& worker, std::size_t count);
  BatchEnd (*run_speculative)(WorkerBase& worker, std::size_t count);
};

}  // namespace ebb::detail
