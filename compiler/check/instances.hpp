// Generic structs and functions are templates: each list of types that the model uses gets a copy, which is then
// checked as any other code is. So later phases know nothing of generics.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "diagnostics/budget.hpp"
#include "model/model.hpp"
#include "parse/syntax.hpp"

namespace ebb::compiler {

class Globals;

class Instances {
 public:
  Instances(Globals& globals, Diagnostics& diagnostics);

  /// Adds the type parameters of a declaration, all null.
  static Bindings unbound(const Syntax& generic, Bindings outer = {});
  /// Whether a written type mentions no parameter that is still null.
  [[nodiscard]] static bool is_bound(const Syntax& pattern, const Bindings& bindings);
  /// Sets those that are null so that `pattern` names `type`, as far as their shapes agree.
  void deduce(const Syntax& pattern, const Type& type, Bindings& bindings) const;

  const Type* of_struct(const Syntax& generic, const Bindings& bindings, Span use);
  /// Returns the place in Model::functions. A function without type parameters, in a struct without any, has one
  /// instance, which must have been given to `add`. `user` is the function that calls it.
  std::size_t of_function(const Syntax& syntax, const Record* owner, const Bindings& bindings, Span use,
                          const Function& user);
  void add(const Syntax& syntax, const Record* owner, std::size_t function);

  /// The instances whose bodies have yet to be checked.
  std::deque<std::pair<Function*, const Syntax*>> unchecked;

 private:
  Globals& globals_;
  /// Instances can ask for others without end.
  Budget budget_;
  std::map<std::pair<const Syntax*, Bindings>, const Type*> structs_;
  std::map<std::tuple<const Syntax*, const Record*, Bindings>, std::size_t> functions_;
};

/// Says which instance a mistake is in. It has no place for any other function.
InstanceContext context_of(const Function& function);

}  // namespace ebb::compiler
