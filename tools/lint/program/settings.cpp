#include "lint/program/settings.hpp"

#include <llvm/ADT/StringExtras.h>

namespace ebb::lint {
namespace {

/// Takes the numbers off the end of `NAME:1:2`. Returns nothing if what is left is not a name.
std::optional<std::vector<unsigned>> take_arguments(llvm::StringRef& text) {
  std::vector<unsigned> arguments;
  for (unsigned number = 0; !text.rsplit(':').second.getAsInteger(10, number) && number > 0;
       text = text.rsplit(':').first)
    arguments.insert(arguments.begin(), number - 1);
  llvm::StringRef name = text;
  name.consume_front("::");
  for (const llvm::StringRef part : llvm::split(name, "::")) {
    if (part.empty() || llvm::isDigit(part.front()) || part.find_first_of(":, ") != llvm::StringRef::npos) return {};
  }
  return arguments;
}

}  // namespace

Settings::Settings() {
  sinks.push_back({.name = "::ScheduleNewEvent", .payload = 3, .size = 4});
  const auto add_mpi = [&](Sink::Use use, llvm::StringRef names) {
    for (const llvm::StringRef name : llvm::split(names, ' '))
      sinks.push_back({.name = "::MPI_" + name.str(), .payload = 0, .size = 1, .datatype = 2, .use = use});
  };
  add_mpi(Sink::Use::reads,
          "Send Bsend Rsend Ssend Isend Ibsend Irsend Issend Sendrecv Put Gather Gatherv Allgather Allgatherv");
  add_mpi(Sink::Use::reads_and_writes, "Sendrecv_replace");
  add_mpi(Sink::Use::reads_or_writes, "Bcast Ibcast");
  sinks.push_back({.name = "::ebb::Simulation::inject", .kind = Sink::Kind::value, .payload = 2});
  sinks.push_back({.name = "::ebb::detail::Context::send", .kind = Sink::Kind::value, .payload = 0});
  sinks.push_back({.name = "::ebb::detail::Context::schedule", .kind = Sink::Kind::value, .payload = 2});
  event_sources = {{"::tw_event_new"}, {"::tw_event_new_user_prio"}};
}

std::optional<Sink> parse_sink(std::string_view text, Sink::Kind kind) {
  llvm::StringRef name = text;
  const auto arguments = take_arguments(name);
  if (!arguments || arguments->empty() || arguments->size() > 2) return {};
  Sink sink{.name = name.str(), .kind = kind, .payload = arguments->front()};
  if (arguments->size() == 2) sink.size = arguments->back();
  return sink.size == sink.payload ? std::nullopt : std::optional(sink);
}

std::optional<EventSource> parse_event_source(std::string_view text) {
  llvm::StringRef name = text;
  const auto arguments = take_arguments(name);
  if (!arguments || arguments->size() > 1) return {};
  return EventSource{name.str(), arguments->empty() ? std::nullopt : std::optional(arguments->front())};
}

bool name_matches(std::string_view pattern, std::string_view qualified_name) {
  if (pattern.starts_with("::")) return pattern.substr(2) == qualified_name;
  return qualified_name.ends_with(pattern) &&
         (qualified_name.size() == pattern.size() || qualified_name[qualified_name.size() - pattern.size() - 1] == ':');
}

}  // namespace ebb::lint
