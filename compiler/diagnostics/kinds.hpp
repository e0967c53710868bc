// Every diagnostic, as data. A test fails if one of them is never triggered.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace ebb::compiler {

enum class Severity : std::uint8_t { error, warning };

struct DiagnosticKind {
  Severity severity;
  /// Shown with hyphens for underscores.
  std::string_view identifier;
  std::string_view format;
};

// clang-format off
#define EBB_DIAGNOSTICS(X) \
  X(error, unknown_encoding, "this file is not UTF-8, and rewriting it from a guess could damage its text; save it as UTF-8") \
  X(warning, not_utf8, "this file is not UTF-8, so it is read as Windows-1252") \
  X(error, bad_character, "{} cannot appear here") \
  X(error, unterminated, "this {} never ends") \
  X(error, bad_escape, "'{}' is not an escape; use \\n, \\t, \\r, \\0, \\\\, \\\" or \\u{{1F30A}}") \
  X(error, bad_number, "'{}' is not a number") \
  X(error, syntax, "expected {}, found {}") \
  X(error, chained_comparison, "comparisons cannot be chained; join them with '&&'") \
  X(error, missing_model, "a model starts with 'model name;'") \
  X(error, bad_import, "{}") \
  X(error, limit, "{} is over the limit of {}") \
  X(error, duplicate, "{} appears twice") \
  X(error, unknown_name, "there is no {} named '{}'") \
  X(error, unknown_member, "{} has no {} '{}'") \
  X(error, wrong_kind, "'{}' is {}, not {}") \
  X(error, private_name, "'{}' starts with '_', so only its own file can use it") \
  X(error, type_arguments, "'{}' is written {}") \
  X(error, recursive_type, "'{}' contains itself, so it has no finite size") \
  X(error, cycle, "the {} of '{}' depends on itself") \
  X(error, not_constant, "this must be known at compile time") \
  X(error, bad_constant, "{}") \
  X(error, bad_declaration, "{}") \
  X(error, out_of_range, "{} does not fit in {}") \
  X(error, type_mismatch, "expected {}, found {}") \
  X(error, needs_type, "the type of {} is not known; state it, as in 'let xs: list<u32> = [];'") \
  X(error, unknown_type_argument, "nothing here says what '{}' is in '{}'") \
  X(error, bad_operand, "'{}' does not apply to {}") \
  X(error, bad_cast, "cannot convert {} to {}") \
  X(error, argument_count, "'{}' takes {}, not {}") \
  X(error, missing_field, "{} needs a value for {}") \
  X(error, bad_format, "bad format string: {}") \
  X(error, not_exhaustive, "this match does not cover {}") \
  X(warning, unreachable_arm, "an earlier arm already covers this") \
  X(warning, unused_value, "this value is not used") \
  X(error, missing_return, "'{}' can reach its end without returning {}") \
  X(error, misplaced, "{} cannot be used {}") \
  X(error, no_handler, "{} has no handler for {}") \
  X(error, no_restore, "{} has noncore state, but no 'restore' to rebuild it") \
  X(error, no_publisher, "{} never publishes {}") \
  X(error, not_assignable, "this is a temporary value, so changing it would have no effect") \
  X(error, assign_to_immutable, "cannot change '{}', which is {}") \
  X(error, assign_to_payload, "cannot change '{}': a payload is read-only") \
  X(error, change_while_iterating, "this changes '{}' while a loop walks it")

#define EBB_DEFINE(severity, name, format) inline constexpr DiagnosticKind name{Severity::severity, #name, format};
#define EBB_LIST(severity, name, format) &diag::name,
namespace diag { EBB_DIAGNOSTICS(EBB_DEFINE) }
inline constexpr std::array all_diagnostic_kinds{EBB_DIAGNOSTICS(EBB_LIST)};
// clang-format on
#undef EBB_DEFINE
#undef EBB_LIST
#undef EBB_DIAGNOSTICS

}  // namespace ebb::compiler
