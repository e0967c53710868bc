#include "check/advice.hpp"

#include <array>
#include <vector>

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include "model/builtins.hpp"
#include "model/model.hpp"

namespace ebb::compiler {
namespace {

struct ForeignName {
  std::string_view what;
  /// Parted by spaces.
  llvm::StringRef names;
  /// Either may be empty.
  std::string_view in_ebb;
  std::string_view note;
};

constexpr std::string_view no_null =
    "there is no null or optional value; keep a bool beside it, or use a list of at most one";
constexpr std::string_view no_waiting =
    "a handler cannot wait: set a timer with 'schedule t after delay;', and go on in 'on t { ... }'";
constexpr std::string_view no_sender =
    "an event does not say who sent it; give it a field of the type ref<Entity>, set to 'self'";

constexpr auto foreign_names = std::to_array<ForeignName>({
    {"type", "int long", "i64", ""},
    {"type", "usize size_t unsigned uint uint32_t", "u32", ""},
    {"type", "uint64_t", "u64", ""},
    {"type", "int32_t", "i32", ""},
    {"type", "int64_t isize", "i64", ""},
    {"type", "double float", "f64", ""},
    {"type", "boolean", "bool", ""},
    {"type", "str", "string", ""},
    {"type", "Vec vector", "list", ""},
    {"type", "deque VecDeque", "queue", ""},
    {"type", "dict HashMap BTreeMap unordered_map", "map", ""},
    {"type", "HashSet BTreeSet unordered_set", "set", ""},
    {"type", "BinaryHeap priority_queue", "heap", ""},
    {"type", "Option Optional optional", "", no_null},
    {"type", "tuple pair", "", "there are no tuples; declare a struct"},
    {"type", "void", "", "a function without a result has no '->'"},
    {"type", "Resource", "", "for servers and a waiting line, add 'import std.queueing;' and use queueing.Fifo<T>"},

    {"value", "this", "self", ""},
    {"value", "time clock", "now", ""},
    {"value", "default", "_", ""},
    {"value", "env", "",
     "there is no environment: the time is 'now', and 'schedule' and 'send' make things happen later"},
    {"value", "None null nullptr NULL nil", "", no_null},
    {"value", "sender", "", no_sender},
    {"value", "pass", "", "an empty body is written { }"},
    {"value", "pi PI M_PI", "", "for 'math.pi', add 'import std.math;'"},
    {"value", "inf infinity INFINITY", "", "for 'math.infinity', add 'import std.math;'"},
    {"value", "i8 i16 i32 i64 u8 u16 u32 u64 f32 f64", "", "a type has no constants; write the number"},

    {"function", "ln", "log", ""},
    {"function", "fabs", "abs", ""},
    {"function", "rand", "random", ""},
    {"function", "randint", "uniform_int", ""},
    {"function", "gauss normalvariate", "normal", ""},
    {"function", "expovariate", "exponential", "it takes the mean, which is 1 / rate"},
    {"function", "println puts", "print", ""},
    {"function", "stop exit quit", "stop;", ""},
    {"function", "range", "", "a range is written 'for i in 0..n'"},
    {"function", "enumerate zip reversed", "", "loop over the indices, as in 'for i in 0..xs.len()'"},
    {"function", "len", "", "it is a method: xs.len()"},
    {"function", "sorted", "", "a list is sorted in place, by xs.sort()"},
    {"function", "sum", "", "add the elements up in a loop"},
    {"function", "not", "", "the logical operators are '&&', '||' and '!'"},
    {"function", "i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 int float double", "",
     "a conversion is written 'x as f64' or 'x as u32'"},
    {"function", "str string to_string", "", "text is made by format(\"{}\", x)"},
    {"function", "list queue heap set map dict deque", "",
     "an empty container is written [], as in 'var xs: list<u32> = [];'"},
    {"function", "Some", "", no_null},
    {"function", "sleep wait delay timeout hold", "", no_waiting},
    {"function", "send", "", "the form is 'send Event { ... } to target after delay;'"},
    {"function", "schedule cancel", "", "the forms are 'schedule t after delay;' and 'cancel t;'"},
    {"function", "record emit", "", "the forms are 'record statistic(value);' and 'emit output { ... };'"},

    {"event or timer", "init start finish", "", "'init { ... }' and 'finish { ... }' are written without 'on'"},
});

/// What other languages, or other containers, call a method. The first that the receiver has is suggested.
constexpr auto method_synonyms = std::to_array<std::pair<llvm::StringRef, llvm::StringRef>>({
    {"size length count", "len"},
    {"empty", "is_empty"},
    {"erase discard delete", "remove"},
    {"add append push push_back emplace_back enqueue put", "push push_back insert"},
    {"appendleft", "push_front"},
    {"pop popleft dequeue", "pop_front"},
    {"pop_back", "pop"},
    {"peek top first", "top front"},
    {"last", "back"},
    {"contains_key has find", "contains"},
});

bool is_among(std::string_view name, llvm::StringRef names) {
  return llvm::is_contained(llvm::split(names, ' '), llvm::StringRef(name));
}

std::string_view synonym(std::string_view method, const Type& receiver) {
  for (const auto& [foreign, own] : method_synonyms) {
    if (!is_among(method, foreign)) continue;
    for (const llvm::StringRef name : llvm::split(own, ' ')) {
      if (const Builtin* builtin = find_builtin(name, &receiver)) return builtin->name;
    }
  }
  return {};
}

std::string note_on_member(const Type& receiver, std::string_view name) {
  if (receiver.is(TypeKind::ref)) return name == "now" ? "the time is plain 'now'" : "";
  if (receiver.is(TypeKind::record) && receiver.record->role == Record::Role::event && name == "sender")
    return std::string(no_sender);
  if (receiver.is_number() && find_builtin(name, nullptr) != nullptr)
    return fmt::format("it is a function: {}(x)", name);
  if (is_among(name, "clone copy")) return "assigning or passing a value copies it";
  if (is_among(name, "unwrap expect")) return "there are no optional values: what has no result is a fault";
  if (name == "to_string") return "text is made by format(\"{}\", x)";
  if (receiver.has_elements() && is_among(name, "iter into_iter begin items keys values"))
    return "a loop walks the container itself: 'for x in xs', or 'for key, value in m'";
  if (receiver.is(TypeKind::list) && is_among(name, "front first back last"))
    return "its ends are xs[0] and xs[xs.len() - 1]";
  return {};
}

}  // namespace

void advise_on_name(Diagnostic& diagnostic, std::string_view what, std::string_view name) {
  for (const ForeignName& foreign : foreign_names) {
    if (foreign.what != what || !is_among(name, foreign.names)) continue;
    diagnostic.suggestion = foreign.in_ebb;
    if (!foreign.note.empty()) diagnostic.note(std::string(foreign.note));
  }
}

void advise_on_member(Diagnostic& diagnostic, const Type& receiver, std::string_view name) {
  if (const std::string_view own = synonym(name, receiver); !own.empty()) {
    diagnostic.suggestion = own;
  } else if (const std::string note = note_on_member(receiver, name); !note.empty()) {
    diagnostic.note(note);
  } else if (diagnostic.suggestion.empty()) {
    std::vector<std::string_view> methods;
    for (const Builtin& builtin : builtins()) {
      if (builtin.applies_to(&receiver)) methods.push_back(builtin.name);
    }
    if (!methods.empty()) diagnostic.note(fmt::format("its methods are {}", fmt::join(methods, ", ")));
  }
}

void advise_on_use(Diagnostic& diagnostic, std::string_view actual, std::string_view what, std::string_view name) {
  const bool is_called = what == "function";
  if (actual == "a statistic" && what == "value") {
    diagnostic.note(fmt::format("'record {}(x);' feeds it, and a model cannot read it", name));
  } else if (actual == "an output" && (is_called || what == "value")) {
    diagnostic.note(fmt::format("'emit {} {{ field: value }};' adds a row, and a model cannot read it", name));
  } else if ((actual == "a struct" || actual == "an event") && (is_called || what == "value")) {
    diagnostic.note(fmt::format("one is made by '{} {{ field: value }}'", name));
  } else if (actual == "an entity" && is_called) {
    diagnostic.note(fmt::format("entities exist from the start, and one of several is '{}[i]'", name));
  } else if (actual == "an event" && what == "timer") {
    diagnostic.note(
        fmt::format("write 'send {} {{ ... }} to self after delay;'; only a timer can be moved or cancelled", name));
  }
}

void advise_on_conversion(Diagnostic& diagnostic, const Type& found, const Type& wanted) {
  if (wanted.is_number() && found.is_number()) {
    diagnostic.note(fmt::format("numbers are converted only by 'as', as in 'x as {}'", wanted.name()));
    if (found.is(TypeKind::real) && wanted.is(TypeKind::integer))
      diagnostic.note(fmt::format("that drops the fraction; to keep it, make the integer an {} instead", found.name()));
  } else if (wanted.is(TypeKind::boolean) && found.is_number()) {
    diagnostic.note("compare it, as in 'x != 0'");
  } else if (wanted.is(TypeKind::boolean) && found.has_elements()) {
    diagnostic.note("test it, as in '!xs.is_empty()'");
  } else if (wanted.is(TypeKind::integer) && found.is(TypeKind::ref)) {
    diagnostic.note("a ref's number is its '.index'");
  } else if (wanted.is(TypeKind::ref) && found.is(TypeKind::integer)) {
    diagnostic.note(fmt::format("the entity with that number is '{}[i]'", wanted.entity->name));
  }
}

}  // namespace ebb::compiler
