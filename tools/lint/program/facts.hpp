// What outlives a file's syntax tree. A ROSS model's senders, receivers and table of handlers are often in different
// files, and so are a handler and its helpers, so those checks wait until every file has been read.
#pragma once

#include <map>
#include <set>

#include "lint/report/finding.hpp"

namespace ebb::lint {

enum class Role : std::uint8_t {
  /// Runs speculatively.
  handler,
  /// A ROSS forward handler.
  receiver,
  /// A ROSS reverse handler.
  reverser,
  /// A ROSS commit handler.
  committer,
  /// Implements an `extern fn`.
  pure,
};

/// The values that a field of a message has, or must have.
struct FieldValues {
  Range field;
  Ranges values;

  bool operator==(const FieldValues&) const = default;
};

/// One path's send of a message that is judged by its fields.
struct Message {
  /// Names a struct across files.
  std::string type;
  /// The calls that lead to the send, outermost first, and the names of what they call.
  std::vector<Note> calls;
  Ranges unset;
  std::vector<FieldValues> known;
  /// For bits that another path does set, the branches that part this one from it.
  std::vector<std::pair<Ranges, std::vector<Note>>> paths;
};

struct FieldRead {
  Range bits;
  std::string field;
  Place place;
  /// The read happens only for messages like this.
  std::vector<FieldValues> guards;
  /// Fields that it also depends on, in ways that are not understood.
  std::vector<Range> conditions;
};

struct Receiver {
  std::string function;
  std::string name;
  std::string type;
  std::vector<FieldRead> reads;
  /// The field that it switches on, and the values that have a case.
  std::optional<FieldValues> tag;
};

/// A change to shared state, or a call that could lead to one.
struct Effect {
  enum class Kind : std::uint8_t { write, hidden_state, input_or_output, call };

  Kind kind;
  Place place;
  /// The variable, with what it is; or the function.
  std::string subject;
  Place declaration{};
};

struct FunctionFacts {
  std::string name;
  Place place;
  std::vector<Effect> effects{};
};

struct Facts {
  std::vector<Finding> findings;
  /// Functions are keyed by their linker's name, or by their place if they have none.
  std::multimap<std::string, Role> roles;
  /// What a signature and a name suggest. A table of handlers overrules it.
  std::map<std::string, Role> likely_roles;
  std::map<std::string, FunctionFacts> functions;
  std::vector<Message> messages;
  std::vector<Receiver> receivers;
  /// The names from the settings that some function has.
  std::set<std::string> matched_names;
};

class Program {
 public:
  explicit Program(const std::vector<Facts>& all_files);

  [[nodiscard]] bool has_role(const Facts& file, const std::string& function, Role role) const;

  const std::vector<Facts>& files;

 private:
  std::map<std::string, std::set<Role>> roles_;
};

/// Fields that a receiver reads and a sender never set.
void match_messages(const Program& program, std::vector<Finding>& findings);
/// Effects that a handler or an `extern fn` can reach.
void find_shared_state(const Program& program, std::vector<Finding>& findings);

}  // namespace ebb::lint
