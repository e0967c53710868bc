// A checked model. Its parts point at each other, so they lie in deques and the model does not move.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <set>
#include <string>
#include <vector>

#include "ebb/report.hpp"
#include "model/node.hpp"
#include "model/path.hpp"

namespace ebb::compiler {

struct Declaration {
  std::string name;
  std::string doc;
  Span span;
};

struct Enumeration : Declaration {
  std::vector<Declaration> values;
};

struct Field : Declaration {
  const Type* type = nullptr;
  /// The bytes that a C++ compiler would leave unset before it.
  std::uint64_t padding_before = 0;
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
  enum Flag : std::uint8_t { draws = 1, outputs = 2, sends = 4, sets_timers = 8, acts_in_loop = 16 };

  /// `sends` also covers scheduling, cancelling and `stop`. To act is to send, record or change the owner.
  unsigned flags = 0;
  /// Places in the owner.
  std::set<Path> writes;
  std::set<std::size_t> stats;
  /// The entity types whose count it reads.
  std::set<std::size_t> counts;

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
  [[nodiscard]] bool changes_owner() const { return !writes.empty() || has(sets_timers); }
  bool operator==(const Effects&) const = default;
};

struct Function : Declaration {
  enum class Role : std::uint8_t { free, method, member, handler, init, finish, setup };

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
};

struct Model : Declaration {
  Types types;
  std::deque<Enumeration> enumerations;
  std::deque<Record> records;
  /// Each record comes after those that it contains directly.
  std::vector<const Record*> records_in_order;
  std::deque<Constant> constants;
  /// Each input is one of these too: a list of its rows, with no default.
  Record params;
  std::vector<Node> param_defaults;
  std::vector<Statistic> stats;
  std::deque<Entity> entities;
  std::deque<Function> functions;
  /// By entity and then by kind, which is the order that event keys need.
  std::vector<Handler> handlers;
  /// Checks the parameters, and sets the counts and the end time.
  Function* setup = nullptr;
};

}  // namespace ebb::compiler
