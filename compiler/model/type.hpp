#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>

namespace ebb::compiler {

/// Holds any value of any integer type.
__extension__ using Integer = __int128;
std::string to_string(Integer value);

struct Entity;
struct Enumeration;
struct Record;

enum class TypeKind : std::uint8_t {
  error,  ///< Agrees with everything, so that one mistake is reported once.
  never,  ///< Of code that does not finish, such as a block that returns.
  unit,
  boolean,
  integer,
  real,
  enumeration,
  ref,
  string,
  record,
  array,
  list,
  queue,
  heap,
  set,
  map,
};

/// Types are interned, so two are the same if their addresses are.
struct Type {
  TypeKind kind = TypeKind::error;
  /// Of a scalar.
  unsigned bits = 0;
  bool is_signed = false;
  /// A map's values, or the elements of anything else.
  const Type* element = nullptr;
  const Type* key = nullptr;
  std::uint64_t length = 0;
  const Record* record = nullptr;
  const Enumeration* enumeration = nullptr;
  const Entity* entity = nullptr;

  [[nodiscard]] bool is(TypeKind other) const { return kind == other; }
  [[nodiscard]] bool is_number() const { return is(TypeKind::integer) || is(TypeKind::real); }
  [[nodiscard]] bool is_scalar() const { return kind >= TypeKind::boolean && kind <= TypeKind::ref; }
  [[nodiscard]] bool has_values() const { return kind > TypeKind::unit; }
  [[nodiscard]] bool has_elements() const { return kind >= TypeKind::array; }

  [[nodiscard]] Integer least() const { return is_signed ? -(Integer{1} << (bits - 1)) : 0; }
  [[nodiscard]] Integer greatest() const { return (Integer{1} << (is_signed ? bits - 1 : bits)) - 1; }
  [[nodiscard]] bool holds(Integer value) const { return value >= least() && value <= greatest(); }

  /// What an array holds, through any nesting; otherwise the type itself.
  [[nodiscard]] const Type& innermost() const { return is(TypeKind::array) ? element->innermost() : *this; }

  /// As the user would write it.
  [[nodiscard]] std::string name() const;
};

/// Whether some value of one scalar type does not fit in another.
bool cast_can_fault(const Type& from, const Type& to);

class Types {
 public:
  Types() = default;
  Types(const Types&) = delete;
  Types& operator=(const Types&) = delete;
  ~Types() = default;

  const Type* get(const Type& type);

 private:
  using Identity = std::tuple<TypeKind, unsigned, bool, const Type*, const Type*, std::uint64_t, const void*,
                              const void*, const void*>;
  std::map<Identity, Type> interned_;

 public:
  const Type* const error = get({TypeKind::error});
  const Type* const never = get({TypeKind::never});
  const Type* const unit = get({TypeKind::unit});
  const Type* const boolean = get({TypeKind::boolean, 8});
  const Type* const u32 = get({TypeKind::integer, 32});
  const Type* const i64 = get({TypeKind::integer, 64, true});
  const Type* const f64 = get({TypeKind::real, 64});
  const Type* const string = get({TypeKind::string});
};

/// How a value lies in memory, and how long its serialised form is.
struct Layout {
  /// For a type that owns memory this is typical only, but it is always a multiple of 8.
  std::uint64_t size = 0;
  std::uint64_t alignment = 1;
  /// Empty if it varies.
  std::optional<std::uint64_t> serialised_size = 0;
  bool owns_memory = false;

  /// Whether such a payload lies beside its event and not inside it.
  [[nodiscard]] bool is_boxed() const;
};

/// A larger array lives on the heap.
inline constexpr std::uint64_t inline_array_bytes_max = 512;

/// The records in `type` have been laid out.
Layout layout_of(const Type& type);
/// Sets the record's layout and its fields' padding.
void lay_out(Record& record);

}  // namespace ebb::compiler
