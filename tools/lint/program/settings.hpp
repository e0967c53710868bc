#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ebb::lint {

/// A function that sends a payload. Arguments count from 0.
struct Sink {
  enum class Kind : std::uint8_t {
    /// Every byte matters.
    bytes,
    /// Only the fields that a receiver reads matter.
    fields,
    /// Ebb's own, which copies a plain payload's bytes and serialises any other.
    value,
  };

  enum class Use : std::uint8_t {
    reads,
    reads_and_writes,
    /// A broadcast. A path that has set none of the payload is taken to be a receiver's.
    reads_or_writes,
  };

  /// Matches the end of a qualified name, or all of it after a leading `::`.
  std::string name;
  Kind kind = Kind::bytes;
  unsigned payload = 0;
  /// Without it, the size is that of the payload's type.
  std::optional<unsigned> size{};
  /// The call is a send only if this is MPI_BYTE.
  std::optional<unsigned> datatype{};
  Use use = Use::reads;
};

/// A function that returns a new ROSS event.
struct EventSource {
  std::string name;
  /// Receives the address of the event's message.
  std::optional<unsigned> message{};
};

struct Settings {
  Settings();

  std::vector<Sink> sinks;
  std::vector<EventSource> event_sources;
  std::vector<std::string> handlers;
};

/// From `NAME:PAYLOAD[:SIZE]`, where arguments count from 1.
std::optional<Sink> parse_sink(std::string_view text, Sink::Kind kind);
/// From `NAME[:MESSAGE]`.
std::optional<EventSource> parse_event_source(std::string_view text);
bool name_matches(std::string_view pattern, std::string_view qualified_name);

}  // namespace ebb::lint
