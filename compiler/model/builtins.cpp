#include "model/builtins.hpp"

#include <algorithm>

namespace ebb::compiler {

std::span<const Builtin> builtins() {
  using enum Operand;
  using enum Builtin::Trait;
  using K = TypeKind;
  constexpr unsigned keyed_change = changes | undo_takes_argument;
  static const std::vector<Builtin> all{
      {"random", {}, {}, f64, "random", draws},
      {"uniform", {}, {f64, f64}, f64, "uniform", draws | faults},
      {"uniform_int", {}, {same_integer, same_integer}, same_integer, "uniform_int", draws | faults},
      {"bernoulli", {}, {f64}, boolean, "bernoulli", draws | faults},
      {"exponential", {}, {f64}, f64, "exponential", draws | faults},
      {"normal", {}, {f64, f64}, f64, "normal", draws | faults},

      {"min", {}, {same_number, same_number}, same_number, "min"},
      {"max", {}, {same_number, same_number}, same_number, "max"},
      {"abs", {}, {same_number}, same_number, "abs", faults},
      // IEEE fixes these four exactly, so the C library's will do.
      {"floor", {}, {same_real}, same_real, "std::floor"},
      {"ceil", {}, {same_real}, same_real, "std::ceil"},
      {"round", {}, {same_real}, same_real, "std::round"},
      {"sqrt", {}, {same_real}, same_real, "std::sqrt"},
      {"exp", {}, {same_real}, same_real, "exp"},
      {"log", {}, {same_real}, same_real, "log"},
      {"pow", {}, {same_real, same_real}, same_real, "pow"},
      {"sin", {}, {same_real}, same_real, "sin"},
      {"cos", {}, {same_real}, same_real, "cos"},
      {"wrapping_add", {}, {same_integer, same_integer}, same_integer, "wrapping_add"},
      {"wrapping_sub", {}, {same_integer, same_integer}, same_integer, "wrapping_sub"},
      {"wrapping_mul", {}, {same_integer, same_integer}, same_integer, "wrapping_mul"},

      {"len", {K::string, K::array, K::list, K::queue, K::heap, K::set, K::map}, {}, length, "len"},
      {"is_empty", {K::string, K::array, K::list, K::queue, K::heap, K::set, K::map}, {}, boolean, "empty"},
      {"clear", {K::list, K::queue, K::heap, K::set, K::map}, {}, none, "clear", changes, "the elements"},
      {"contains", {K::array, K::list, K::queue, K::set}, {element}, boolean, "contains"},

      {"push", {K::list}, {element}, none, "push_back", changes},
      {"pop", {K::list}, {}, element, "pop_back", changes | faults, "the element"},
      {"insert", {K::list}, {any_integer, element}, none, "insert_at", keyed_change | faults},
      {"remove", {K::list}, {any_integer}, element, "remove_at", keyed_change | faults, "the element"},
      {"swap_remove", {K::list}, {any_integer}, element, "swap_remove", keyed_change | faults, "the element"},
      {"resize",
       {K::list},
       {any_integer, element},
       none,
       "resize",
       changes | faults,
       "the old length and any elements dropped"},
      {"sort", {K::list}, {}, none, "sort", changes, "the old order"},

      {"push_back", {K::queue}, {element}, none, "push_back", changes},
      {"push_front", {K::queue}, {element}, none, "push_front", changes},
      {"pop_back", {K::queue}, {}, element, "pop_back", changes | faults, "the element"},
      {"pop_front", {K::queue}, {}, element, "pop_front", changes | faults, "the element"},
      {"front", {K::queue}, {}, element, "front", faults},
      {"back", {K::queue}, {}, element, "back", faults},

      {"push", {K::heap}, {element}, none, "heap_push", changes, "its position"},
      {"pop", {K::heap}, {}, element, "heap_pop", changes | faults, "the element and a position"},
      {"top", {K::heap}, {}, element, "top", faults},

      {"insert", {K::set}, {element}, boolean, "insert_key", keyed_change, "whether it was new"},
      {"remove", {K::set}, {element}, boolean, "remove_key", keyed_change, "what was there"},

      {"insert", {K::map}, {key, element}, none, "put", keyed_change, "what was there"},
      {"remove", {K::map}, {key}, boolean, "remove_key", keyed_change, "what was there"},
      {"contains", {K::map}, {key}, boolean, "contains"},
      {"get", {K::map}, {key, element}, element, "get"},
  };
  return all;
}

bool Builtin::applies_to(const Type* receiver) const {
  if (receiver == nullptr) return receivers.empty();
  return std::find(receivers.begin(), receivers.end(), receiver->kind) != receivers.end();
}

const Builtin* find_builtin(std::string_view name, const Type* receiver) {
  for (const Builtin& builtin : builtins()) {
    if (builtin.name == name && builtin.applies_to(receiver)) return &builtin;
  }
  return nullptr;
}

}  // namespace ebb::compiler
