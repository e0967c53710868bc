// Declares a model in three passes: names, then types and signatures, then code.
#pragma once

#include <utility>
#include <vector>

#include "check/globals.hpp"

namespace ebb::compiler {

class Declarer {
 public:
  explicit Declarer(Globals& globals)
      : globals_(globals), model_(globals.model), types_(globals.types), diagnostics_(globals.diagnostics) {}

  void declare_names(const Program& program);
  void resolve_signatures();
  void check_bodies();

 private:
  template <class T>
  using Declared = std::vector<std::pair<T*, const Syntax*>>;

  // declarations.cpp
  void declare_modules(const Program& program);
  void declare(const Syntax& syntax);
  /// Of a parameter or statistic, which is a member of one C++ struct whatever its module.
  Declaration flattened(const Syntax& syntax, ByName<Span>& seen);
  void check_type_parameters(const Syntax& syntax);
  void declare_param(const Syntax& syntax, const Type* type);
  bool declare_type_name(const Syntax& syntax);
  void declare_enumeration(const Syntax& syntax);
  void declare_record(const Syntax& syntax, Record::Role role);
  void declare_function(const Syntax& syntax, const Record* owner);
  void declare_members(const Syntax& syntax, const Record* owner);

  // signatures.cpp
  void resolve_record(Record& record, const Syntax& syntax);
  void resolve_input(const Syntax& syntax);
  void resolve_param(const Syntax& syntax);
  void resolve_stat(const Syntax& syntax);
  std::int64_t priority(const Syntax& syntax);

  // code.cpp
  void check_instances();
  void check_setup();

  // entities.cpp
  void declare_entity(const Syntax& syntax);
  void resolve_state(Entity& entity, const Syntax& syntax);
  void resolve_timers(Entity& entity, const Syntax& syntax);
  void resolve_handlers(Entity& entity, const Syntax& syntax);
  void add_handler(const Entity& entity, const Syntax& syntax);
  void check_blocks(Entity& entity, const Syntax& syntax);

  Globals& globals_;
  Model& model_;
  Types& types_;
  Diagnostics& diagnostics_;

  ByName<Span> param_members_;
  ByName<Span> stat_members_;
  std::size_t kinds_ = 0;
  std::size_t tables_ = 0;

  Declared<Record> records_;
  Declared<Entity> entities_;
  Declared<Function> functions_;
  Declared<Function> handlers_;
  std::vector<const Syntax*> constants_;
  std::vector<const Syntax*> params_;
  std::vector<const Syntax*> stats_;
  const Syntax* until_ = nullptr;
  std::vector<const Syntax*> lookaheads_;
};

}  // namespace ebb::compiler
