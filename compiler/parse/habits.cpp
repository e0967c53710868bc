#include "parse/habits.hpp"

#include <array>

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace ebb::compiler {
namespace {

/// A pattern is tokens parted by spaces. `a|b` is either, and NAME, NUMBER and STRING are any of their kind. An empty
/// pattern always holds.
struct Habit {
  /// How the parser's expectation begins.
  std::string_view expected;
  /// The start of the statement or declaration.
  std::string_view opening;
  /// The tokens around the mistake, which follows the `@`.
  std::string_view around;
  std::string_view advice;
};

constexpr std::string_view in_file = "a declaration";
constexpr std::string_view in_entity = "'state', 'timer'";
constexpr std::string_view in_block = "a statement";

constexpr std::string_view function_form = "a function is written 'fn name(x: Type) -> Result { ... }'";
constexpr std::string_view global_form =
    "there are no global variables; use 'const', 'param', 'let' or an entity's 'state'";
constexpr std::string_view state_form = "an entity's variable is declared by 'state name: Type;'";
constexpr std::string_view variable_form =
    "a variable is declared by 'let x = 1;', or 'var x: u32 = 1;' if it will change";
constexpr std::string_view top_level_only = "this belongs at the top level, outside any entity";
constexpr std::string_view public_by_default = "every name is public unless it starts with '_'";
constexpr std::string_view loop_forms =
    "a loop is written 'for i in 0..n', 'for x in xs' or 'for key, value in m', without brackets";
constexpr std::string_view conditional_form = "a conditional value is written 'if c { a } else { b }'";
constexpr std::string_view braces_needed = "a body goes in braces, even if it is one statement";
constexpr std::string_view record_form = "a struct or event is written 'Name { a: 1, b: 2 }', with every field";
constexpr std::string_view container_form =
    "a list or set is written [a, b]; a map starts as [] and is filled by 'm[key] = value;'";
constexpr std::string_view no_tuples = "there are no tuples; declare a struct";
constexpr std::string_view no_references =
    "there are no references or pointers: a value is copied, so return the changed one";
constexpr std::string_view no_closures = "there are no closures; declare a 'fn', or pass a struct with a method";
constexpr std::string_view implicit_self = "leave 'self' out: a function of a struct or entity sees its fields by name";
constexpr std::string_view cast_form = "a conversion is written 'x as f64'";
constexpr std::string_view sequence_types = "the types are written list<Element> and [Element; length]";

// The first that fits is used.
constexpr auto habits = std::to_array<Habit>({
    {in_file, "class", "", "what has state and handles events is an 'entity', and a plain value is a 'struct'"},
    {in_file, "use|using|from|include|mod|namespace", "",
     "a module is brought in by 'import std.random;' or 'import \"link.ebb\";'"},
    {in_file, "impl", "", "a struct's functions go inside its own braces, after its fields"},
    {in_file, "trait|interface|template", "",
     "generic code is written 'fn f<T>(x: T)' or 'struct S<T>', and needs no traits"},
    {in_file, "type|typedef", "", "there are no type aliases"},
    {in_file, "pub|public|private", "", public_by_default},
    {in_file, "NAME NAME (", "", function_form},
    {in_file, "var|static|global", "", global_form},
    {in_file, "NAME =", "", global_form},
    {in_file, "NAME NAME =", "", global_form},
    {in_file, "send|schedule|for|while|if|print", "",
     "statements go inside an entity; a run starts with each 'init { ... }'"},
    {"';'", "import std . NAME .", "", "a module is imported whole, and its names are used as 'module.name'"},
    {"an expression", "until =", "", "the form is 'until 100;'"},
    {"'=' and a value", "param", "@ ;", "a parameter needs a default, which '-p name=value' replaces"},
    {"'{'", "enum class", "", "the form is 'enum Name { a, b }'"},
    {"',' or '}'", "enum", "@ =|(|{", "an enum's values are plain names, numbered from 0"},
    {"'{'", "event NAME (", "", "the form is 'event Name { field: Type }'"},
    {"'{'", "entity NAME (", "",
     "the form is 'entity Name[count] { ... }'; an entity reads 'param's and 'index', and takes no arguments"},
    {"'{'", "entity|struct|event NAME :|extends", "@ :|extends",
     "there is no inheritance; put what is shared in a struct, and hold that"},
    {"',' or '}'", "struct|event|output|input",
     "@ =", "a field has no default; every value is given where the whole is made"},
    {"',' or '}'", "struct|event|output|input", "@ ;", "fields are parted by commas"},

    {in_entity, "const|param|enum|struct|event|input|output|entity|import NAME", "", top_level_only},
    {in_entity, "stat NAME : counter|tally|level|histogram", "", top_level_only},
    {in_entity, "pub|public|private", "", public_by_default},
    {in_entity, "send|schedule|for|while|if|print", "", "statements go in 'init { ... }', a handler or a function"},
    {in_entity, "let|var", "", state_form},
    {in_entity, "NAME :|=", "", state_form},
    {in_entity, "NAME NAME ;|=", "", state_form},
    {in_entity, "def|void|func|function NAME (", "", function_form},
    {"'{'", "init|finish|restore (", "", "it takes no brackets: the '{' comes next"},
    {"a name for the payload", "", "( @ )", "leave out the brackets if the payload needs no name"},
    {"')'", "on", "( NAME @ :", "the payload's type is known, so only its name goes here"},
    {"')'", "on", "( NAME @ ,",
     "one name stands for the whole event, as in 'on Name(e)', and its fields are 'e.field'"},

    {"a name", "", "( @ self", implicit_self},
    {"a name", "", "( @ & self|mut", implicit_self},
    {"':'", "", "pub @ NAME", public_by_default},
    {"':'", "", "mut @ NAME", "a parameter is read-only; to change a copy, write 'var x = x;'"},
    {"':'", "struct|event|output|input|fn|extern|timer", "NAME @ NAME|,|)",
     "a field or parameter is written 'name: Type'"},
    {"',' or ')'", "fn", "@ =", "a parameter has no default"},
    {"'{'", "fn", ") @ :|NAME", function_form},
    {"'>'", "fn|struct",
     "NAME @ :", "a type parameter has no bounds; the code is checked for each type that it is used with"},
    {"a type", "", "@ (", no_tuples},
    {"a type", "", "@ &|*", no_references},
    {"", "", ": NAME @ [", sequence_types},
    {"';'", "", ":|> [ NAME @ ]", sequence_types},
    {"'=' and a value", "let", "@ ;", "only a 'var' may start without one"},

    {in_block, "fn|on|state|noncore|timer|init|finish|restore", "",
     "this goes directly inside an entity, not in a body"},
    {"", "yield|await", "",
     "a handler cannot wait: set a timer with 'schedule t after delay;', and go on in 'on t { ... }'"},
    {"", "loop {", "", "an endless loop is written 'while true { ... }'"},
    {"", "do {", "", "there is no 'do'; write 'while true { ... }' with a 'break'"},
    {"", "switch", "", "write 'match x { 1 => { ... } _ => { ... } }'"},
    {"", "elif|elsif|elseif", "", "write 'else if'"},
    {"", "try|throw|raise", "", "there are no exceptions; assert(condition, \"text\") ends the run"},
    {"", "panic|unreachable|todo !", "", "assert(false, \"text\") ends the run"},
    {"", "", "println|print|eprintln @ !", "there are no macros; write print(\"{}\", x)"},
    {"", "", "vec @ !", container_form},
    {"", "", "NAME @ ! (", "there are no macros; leave out the '!'"},
    {"", "std :: cout|cerr", "", "a line is written by print(\"{}\", x)"},
    {"", "", "NAME @ :: MAX|MIN", "a type has no constants; write the number"},
    {"", "", "NAME @ :: new", "a container starts as [], and a struct is written 'Name { a: 1 }'"},
    {"", "", "std @ ::", "leave out 'std::': the containers and the common functions are built in"},
    {"';'", "assert", "assert @", "the form is assert(condition) or assert(condition, \"text {}\", x)"},
    {"';'", "del|delete NAME", "", "an element is taken out by a method, such as m.remove(key)"},
    {"';'", "NAME NAME =|;", "", variable_form},
    {"';'", "NAME :", "", variable_form},
    {"';'", "record", "NAME @ NAME|NUMBER", "the form is 'record name(value);'"},
    {"';'", "schedule NAME {", "",
     "only a timer is scheduled; for an event, write 'send Event { ... } to self after delay;'"},
    {"'to'", "send", "@ ;|after|at",
     "the form is 'send Event { ... } to target after delay;', and the target may be 'self'"},
    {"a name", "for (", "", loop_forms},
    {"a name", "let|var (", "", no_tuples},
    {"'{'", "for", "@ step|by", "a range goes up by one; use 'while' for any other step"},
    {"", "for", ".. @ .", "a range is 'a..b', or 'a..=b' to include b"},
    {"'{'", "if|while|for", "@ :", "a body goes in braces, with no ':' before it"},
    {"'{'", "", "else @", braces_needed},
    {"'{'", "if|while (", ") @ NAME|return|break|continue", braces_needed},
    {"'=>'", "", "@ ..|..=|if", "a pattern is a constant, or several joined by '|'; use 'if' for anything else"},
    {"an expression", "", "if|while @ let", "there is no 'if let'; test first, as with is_empty() or contains(key)"},

    {"", "", "@ and|or", "the logical operators are '&&', '||' and '!'"},
    {"", "", "not @ NAME", "the logical operators are '&&', '||' and '!'"},
    {"'{'", "if|while", "@ in|not", "write xs.contains(x)"},
    {"", "", "lambda @", no_closures},
    {"an expression", "", "=|(|, @ |", no_closures},
    {"", "", "new @ NAME", record_form},
    {"", "", "f @ STRING", "text is made by format(\"x is {}\", x), and print takes the same arguments"},
    {"", "", "( i32|i64|u32|u64|f32|f64|int|float|double ) @", cast_form},
    {"", "", "static_cast < NAME @ >", cast_form},
    {"';'", "", "NAME @ ->", "a field or method is selected with '.'"},
    {"';'", "", "self @ ->", "a field or method is selected with '.'"},
    {"';'", "let|var|return", "@ if", conditional_form},
    {"';'", "NAME =", "@ if", conditional_form},
    {"an expression", "", "+ @ +", "there is no '++'; write '+= 1'"},
    {"an expression", "", "@ + +", "there is no '++'; write '+= 1'"},
    {"an expression", "", "- - @", "there is no '--'; write '-= 1'"},
    {"an expression", "", "* @ *", "a power is written pow(x, y)"},
    {"an expression", "", "=|(|,|in @ &|*", no_references},
    {"an expression", "", "@ . NUMBER", "a number starts with a digit, as in 0.5"},
    {"')'", "",
     "@ ..|..=", "a range stands only in 'for i in a..b', and goes up by one; use 'while' for any other step"},
    {"')'", "", "( NAME|NUMBER|STRING @ ,", no_tuples},
    {"']'", "", "@ ..|..=|:", "there are no slices; loop over the indices"},
    {"',' or ']'", "", "@ for", "there are no comprehensions; 'push' each element in a loop"},
    {"',' or ')'", "", "(|, NAME @ =|:", "arguments go by position, without names"},
    {"';'", "", "= { NAME|NUMBER|STRING @ ,|:", container_form},
    {"a field", "", "{|, @ NUMBER|STRING|.|..", record_form},
    {"':'", "", "{|, NAME @ =", record_form},
});

bool fits_token(llvm::StringRef pattern, const Token& token) {
  if (pattern == "|") return token.text() == "|";
  const llvm::StringRef kind = token.kind == TokenKind::identifier                                 ? "NAME"
                               : token.kind == TokenKind::string                                   ? "STRING"
                               : token.kind == TokenKind::integer || token.kind == TokenKind::real ? "NUMBER"
                                                                                                   : "";
  const auto choices = llvm::split(pattern, '|');
  return llvm::is_contained(choices, kind) || llvm::is_contained(choices, llvm::StringRef(token.text()));
}

/// `place` is the token after the pattern's `@`, or else its first.
bool fits_tokens(llvm::StringRef pattern, const Tokens& tokens, std::size_t place) {
  if (pattern.empty()) return true;
  const std::size_t before = pattern.contains('@') ? pattern.split('@').first.count(' ') : 0;
  if (before > place) return false;
  std::size_t next = place - before;
  for (const llvm::StringRef word : llvm::split(pattern, ' ')) {
    if (word == "@") continue;
    if (next == tokens.size() || !fits_token(word, tokens[next])) return false;
    ++next;
  }
  return true;
}

}  // namespace

std::string_view advice_for(const Stumble& stumble) {
  for (const Habit& habit : habits) {
    if (stumble.expected.starts_with(habit.expected) && fits_tokens(habit.opening, stumble.tokens, stumble.start) &&
        fits_tokens(habit.around, stumble.tokens, stumble.mistake))
      return habit.advice;
  }
  return {};
}

}  // namespace ebb::compiler
