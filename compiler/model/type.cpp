#include "model/type.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <llvm/Support/MathExtras.h>

#include "ebb/detail/events/event.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

std::string to_string(Integer value) { return fmt::format("{}", value); }

std::string Type::name() const {
  switch (kind) {
    case TypeKind::error: return "an unknown type";
    case TypeKind::never:
    case TypeKind::unit: return "no value";
    case TypeKind::boolean: return "bool";
    case TypeKind::integer: return fmt::format("{}{}", is_signed ? 'i' : 'u', bits);
    case TypeKind::real: return fmt::format("f{}", bits);
    case TypeKind::enumeration: return enumeration->name;
    case TypeKind::ref: return fmt::format("ref<{}>", entity->name);
    case TypeKind::string: return "string";
    case TypeKind::record: return record->name;
    case TypeKind::array: return fmt::format("[{}; {}]", element->name(), length);
    case TypeKind::list: return fmt::format("list<{}>", element->name());
    case TypeKind::queue: return fmt::format("queue<{}>", element->name());
    case TypeKind::heap: return fmt::format("heap<{}>", element->name());
    case TypeKind::set: return fmt::format("set<{}>", element->name());
    case TypeKind::map: break;
  }
  return fmt::format("map<{}, {}>", key->name(), element->name());
}

bool cast_can_fault(const Type& from, const Type& to) {
  if (&from == &to || from.is(TypeKind::boolean)) return false;
  if (to.is(TypeKind::real)) return from.is(TypeKind::real) && to.bits < from.bits;
  return from.is(TypeKind::real) || to.is(TypeKind::enumeration) || !to.holds(from.least()) ||
         !to.holds(from.greatest());
}

const Type* Types::get(const Type& type) {
  const Identity identity{type.kind,   type.bits,   type.is_signed,   type.element, type.key,
                          type.length, type.record, type.enumeration, type.entity};
  return &interned_.try_emplace(identity, type).first->second;
}

bool Layout::is_boxed() const { return !serialised_size || *serialised_size > 8 * detail::payload_words_max; }

Layout layout_of(const Type& type) {
  if (type.is_scalar()) return {type.bits / 8, type.bits / 8, type.bits / 8, false};
  if (type.is(TypeKind::record)) return type.record->layout;
  if (!type.is(TypeKind::array))
    return {type.is(TypeKind::set) || type.is(TypeKind::map) ? 48U : 24U, 8, std::nullopt, true};
  Layout layout = layout_of(*type.element);
  if (layout.serialised_size) layout.serialised_size = llvm::SaturatingMultiply(*layout.serialised_size, type.length);
  layout.size = llvm::SaturatingMultiply(layout.size, type.length);
  return layout.size <= inline_array_bytes_max ? layout : Layout{16, 8, layout.serialised_size, true};
}

void lay_out(Record& record) {
  Layout whole;
  for (Field& field : record.fields) {
    const Layout part = layout_of(*field.type);
    field.padding_before = llvm::alignTo(whole.size, part.alignment) - whole.size;
    whole.size += field.padding_before + part.size;
    whole.alignment = std::max(whole.alignment, part.alignment);
    whole.owns_memory |= part.owns_memory;
    whole.serialised_size = whole.serialised_size && part.serialised_size
                                ? std::optional(llvm::SaturatingAdd(*whole.serialised_size, *part.serialised_size))
                                : std::nullopt;
  }
  // Even an empty C++ struct has a byte.
  record.padding_after = llvm::alignTo(std::max<std::uint64_t>(whole.size, 1), whole.alignment) - whole.size;
  whole.size += record.padding_after;
  record.layout = whole;
}

}  // namespace ebb::compiler
