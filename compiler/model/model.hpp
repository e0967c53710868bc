// A checked model. Its parts point at each other, so they lie in deques and the model does not move.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ebb/report.hpp"
#include "model/module.hpp"
#include "model/node.hpp"
#include "model/path.hpp"

namespace ebb::compiler {

struct Declaration {
  /// As messages show it, such as `link.Packet` or `queueing.Fifo<u32>`.
  std::string name;
  std::string doc;
  Span span;
  /// Null unless it is at the top level of an imported file.
  const Module* module = nullptr;
  /// Set if `name` is not one word.
  std::string word = {};

  /// What its C++ name is made from.
  [[nodiscard]] const std::string& identifier() const { return word.empty() ? name : word; }
};

/// What the type parameters of a generic struct or function stand for in one instance of it.
using Bindings = std::map<std::string, const Type*, std::less<>>;

struct Enumeration : Declaration {
  std::vector<Declaration> values;
};

struct Field : Declaration {
  const Type* type = nullptr;
  /// The bytes that a C++ compiler would leave unset before it.
  std::uint64_t padding_before = 0;
  bool is_noncore = false;
  /// A parameter's `where`, as it is written.
  std::string condition = {};
};

struct Record : Declaration {
  enum class Role : std::uint8_t { structure, event, output, state, params };

  Role role = Role::structure;
  const Type* type = nullptr;
  std::vector<Field> fields;
  /// An event's kind, an output's table or the state's entity.
  std::size_t number = 0;
  std::int64_t priority = 0;
  Layout layout;
  std::uint64_t padding_after = 0;
  Bindings bindings;

  [[nodiscard]] bool has_noncore() const { return std::ranges::any_of(fields, &Field::is_noncore); }
  /// The path is of a place in this record.
  [[nodiscard]] bool is_noncore(const Path& path) const {
    return path.root == Path::owner && !path.steps.empty() && fields[path.steps.front()].is_noncore;
  }
};

struct Timer : Declaration {
  /// Null if it has none.
  const Type* key = nullptr;
  std::int64_t priority = 0;
  std::size_t kind = 0;
  std::size_t handler = 0;
};

struct Constant : Declaration {
  /// Made of literals alone.
  Node value;
};

struct Statistic : Declaration {
  StatKind kind = StatKind::counter;
  double low = 0;
  double high = 0;
  std::uint32_t bins = 0;
};

struct Local : Declaration {
  enum class Role : std::uint8_t { let, var, parameter, payload, loop_variable };

  const Type* type = nullptr;
  Role role = Role::let;
};

/// What a function can do, itself or through its calls.
struct Effects {
  enum Flag : std::uint8_t {
    draws = 1,
    outputs = 2,
    sends = 4,
    sets_timers = 8,
    acts_in_loop = 16,
    subscribes = 32,
    approximates = 64
  };

  /// `sends` also covers publishing, scheduling, cancelling and `stop`. To act is to send, record or change the owner.
  unsigned flags = 0;
  /// Places in the owner.
  std::set<Path> writes;
  std::set<std::size_t> stats;
  /// What must be worked out before it can run: entity types' counts, and then the top-level `let`s, numbered on.
  std::set<std::size_t> needs;

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
  [[nodiscard]] bool changes_owner() const { return !writes.empty() || has(sets_timers); }
  bool operator==(const Effects&) const = default;
};

struct Function : Declaration {
  enum class Role : std::uint8_t { free, method, member, handler, init, finish, restore, setup };

  Role role = Role::free;
  /// The struct of a method, or the state of the entity that this runs in.
  const Record* owner = nullptr;
  const Entity* entity = nullptr;
  /// The parameters come first.
  std::vector<Local> locals;
  std::size_t parameter_count = 0;
  const Type* result = nullptr;
  Node body;
  Effects effects;
  bool is_recursive = false;
  /// The host defines it, so its body here is empty.
  bool is_extern = false;
  Bindings bindings;
  /// Of an instance: where the model's own code first asked for it, or for a standard function that needs it.
  Span first_use;
  /// That standard function, if any.
  const Function* needed_by = nullptr;
};

struct Handler {
  const Entity* entity;
  /// One of these is null.
  const Record* event;
  const Timer* timer;
  std::size_t function;

  [[nodiscard]] const std::string& name() const { return event != nullptr ? event->name : timer->name; }
  [[nodiscard]] std::size_t kind() const { return event != nullptr ? event->number : timer->kind; }
  [[nodiscard]] std::int64_t priority() const { return event != nullptr ? event->priority : timer->priority; }
  /// Null for a timer without a key.
  [[nodiscard]] const Type* payload() const { return event != nullptr ? event->type : timer->key; }
};

struct Entity : Declaration {
  std::size_t id = 0;
  bool is_single = false;
  Record* state = nullptr;
  const Type* ref_type = nullptr;
  std::deque<Timer> timers;
  /// Null if there is nothing to run. `init` starts with the state's initial values.
  Function* init = nullptr;
  Function* finish = nullptr;
  Function* restore = nullptr;
};

/// An event that is subscribed to from one entity type.
struct Topic {
  const Entity* publisher;
  const Record* event;
  Span first_use;
};

/// The model's promise about some sends and subscriptions.
struct DeclaredLookahead {
  [[nodiscard]] bool covers(const Entity* sender, const Entity* receiver) const {
    return (from == nullptr || from == sender) && (to == nullptr || to == receiver);
  }

  Span span;
  /// Null for any.
  const Entity* from;
  const Entity* to;
};

struct Model : Declaration {
  /// Numbered as the sources are.
  std::deque<Module> modules;
  Types types;
  std::deque<Enumeration> enumerations;
  std::deque<Record> records;
  /// Each record comes after those that it contains directly.
  std::vector<const Record*> records_in_order;
  std::deque<Constant> constants;
  /// Each input is one of these too: a list of its rows.
  Record params;
  /// `nothing` for an input that must be given.
  std::vector<Node> param_defaults;
  /// The top-level `let`s.
  Record shared;
  std::vector<Statistic> stats;
  std::deque<Entity> entities;
  std::deque<Function> functions;
  /// By entity and then by kind, which is the order that event keys need.
  std::vector<Handler> handlers;
  std::vector<Topic> topics;
  std::vector<DeclaredLookahead> lookaheads;
  /// Checks the parameters, and sets the top-level `let`s, the counts and the end time.
  Function* setup = nullptr;

  [[nodiscard]] std::optional<std::size_t> topic_of(const Entity* publisher, const Record* event) const {
    for (std::size_t id = 0; id < topics.size(); ++id) {
      if (topics[id].publisher == publisher && topics[id].event == event) return id;
    }
    return std::nullopt;
  }
};

}  // namespace ebb::compiler
