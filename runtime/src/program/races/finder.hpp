#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "engine/protocol.hpp"
#include "program/races/aftermath.hpp"

namespace ebb::detail {

/// Two simultaneous events that do not commute.
struct RaceExample {
  struct Party {
    const HandlerInfo* handler;
    /// Such as `bank.ebb:12:3`.
    std::string position;
    /// With its payload.
    std::string event;
  };

  double time;
  std::string entity;
  /// In the order that the run took.
  std::array<Party, 2> parties;
  Contrast contrast;
  /// False if the first was raised to its sender's.
  bool is_at_declared_priority;
};

/// What is known of two handlers, or of one with itself.
struct HandlerPair {
  std::uint64_t tried = 0;
  std::uint64_t races = 0;
  std::optional<RaceExample> first;
};

struct RaceSurvey {
  /// By the numbers of the handlers, the lesser first.
  std::map<std::pair<std::uint32_t, std::uint32_t>, HandlerPair> pairs;
  /// Those for which some order ran too long, and where the first was.
  std::uint64_t skipped = 0;
  std::string first_skipped;
  /// How often an entity had too many events in an instant for all their pairs to be tried.
  std::uint64_t crowds = 0;
};

/// A sequential run that journals each instant, and then tries its pairs in both orders. The harness must follow
/// causes.
std::unique_ptr<Protocol> make_race_finder(const Crew& crew, RaceSurvey& survey);

}  // namespace ebb::detail
