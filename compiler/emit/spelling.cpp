#include "emit/spelling.hpp"

#include <cmath>
#include <limits>

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

#include "emit/reserved_names.hpp"
#include "emit/text.hpp"

namespace ebb::compiler {

std::string real_literal(double value, unsigned bits) {
  if (!std::isfinite(value)) {
    return fmt::format("{}std::numeric_limits<{}>::{}()", value < 0 ? "-" : "", bits == 32 ? "float" : "double",
                       std::isnan(value) ? "quiet_NaN" : "infinity");
  }
  std::string digits = bits == 32 ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
  if (digits.find_first_of(".e") == std::string::npos) digits += ".0";
  return bits == 32 ? digits + "F" : digits;
}

Spelling::Spelling(const Model& model, Place place)
    : model_(model), place_(place), namespace_(namespace_name(model.name)), members_{"Params", "Stats", "info", "doc"} {
  for (const Record& record : model.records) {
    for (const Field& member : record.fields) members_.insert(member.name);
  }
  for (const Field& member : model.params.fields) members_.insert(member.identifier());
  for (const Statistic& stat : model.stats) members_.insert(stat.identifier());
}

std::string Spelling::name(const Declaration& declaration) const {
  std::string own = public_name(declaration.identifier());
  if (declaration.module != nullptr) return qualified(fmt::format("{}::{}", namespace_name(*declaration.module), own));
  if (place_ == Place::in_namespace && !members_.contains(declaration.identifier()) && !own.starts_with("padding"))
    return own;
  return qualified(own);
}

std::string Spelling::qualified(const std::string& own) const {
  // Generated code has namespaces of these names, and its types start with a capital.
  const bool is_clear = place_ == Place::in_code && llvm::isLower(namespace_.front()) && namespace_ != "rt" &&
                        namespace_ != "detail" && namespace_ != "generated" && !namespace_.starts_with("on_") &&
                        namespace_.find("Code") == std::string::npos && namespace_.find("Timers") == std::string::npos;
  return fmt::format("{}{}::{}", is_clear ? "" : "::", namespace_, own);
}

std::string Spelling::type(const Type& type) const {
  switch (type.kind) {
    case TypeKind::boolean: return "bool";
    case TypeKind::integer: return fmt::format("std::{}int{}_t", type.is_signed ? "" : "u", type.bits);
    case TypeKind::real: return type.bits == 32 ? "float" : "double";
    case TypeKind::enumeration: return name(*type.enumeration);
    case TypeKind::ref: return fmt::format("ebb::Ref<{}>", name(*type.entity));
    case TypeKind::string: return "std::string";
    case TypeKind::record: return name(*type.record);
    case TypeKind::array: {
      const bool is_inline = layout_of(*type.element).size * type.length <= inline_array_bytes_max;
      return fmt::format("{}<{}, {}>", is_inline ? "std::array" : "ebb::LargeArray", this->type(*type.element),
                         type.length);
    }
    case TypeKind::list: return fmt::format("ebb::List<{}>", this->type(*type.element));
    case TypeKind::queue: return fmt::format("ebb::Queue<{}>", this->type(*type.element));
    case TypeKind::heap: return fmt::format("ebb::Heap<{}>", this->type(*type.element));
    case TypeKind::set: return fmt::format("ebb::Set<{}>", this->type(*type.element));
    case TypeKind::map: return fmt::format("ebb::Map<{}, {}>", this->type(*type.key), this->type(*type.element));
    default: return "void";
  }
}

std::string Spelling::parameter_type(const Type& type) const {
  return type.is_scalar() ? this->type(type) : fmt::format("const {}&", this->type(type));
}

std::string Spelling::field(const Record& record, std::size_t id) {
  const std::string& name = record.fields[id].identifier();
  // `&S::S` would name the constructor.
  return name == record.identifier() ? fmt::format("f{}_u_", name) : public_name(name);
}

std::string Spelling::literal(const Node& node, bool typed) const {
  const Type& of = *node.type;
  switch (of.kind) {
    case TypeKind::boolean: return node.integer != 0 ? "true" : "false";
    case TypeKind::real: return real_literal(node.real, of.bits);
    case TypeKind::enumeration:
      return fmt::format("{}::{}", type(of),
                         public_name(of.enumeration->values[static_cast<std::size_t>(node.integer)].name));
    case TypeKind::string:
      if (node.text.find('\0') == std::string::npos) return fmt::format("std::string({})", string_literal(node.text));
      return fmt::format("std::string({}, {})", string_literal(node.text), node.text.size());
    default: break;
  }
  if (of.bits >= 32 && of.is_signed && node.integer == of.least())
    return fmt::format("std::numeric_limits<{}>::min()", type(of));
  const bool is_int = node.integer <= std::numeric_limits<std::int32_t>::max();
  std::string digits = to_string(node.integer) + (!of.is_signed && (!is_int || (typed && of.bits == 32)) ? "U" : "");
  return of.bits == 32 || (!typed && is_int) ? digits : fmt::format("{}{{{}}}", type(of), digits);
}

std::string Spelling::aggregate(const Node& node, const std::vector<std::string>& parts) const {
  if (node.is(NodeKind::repeat)) {
    return fmt::format("{}::repeat<{}>({}, {})", place_ == Place::in_code ? "rt" : "ebb::detail", type(*node.type),
                       parts.front(), to_string(node.integer));
  }
  std::vector<std::string> items = parts;
  for (std::size_t i = 0; i < node.order.size(); ++i) {
    items[node.order[i]] = fmt::format(".{} = {}", field(*node.type->record, node.order[i]), parts[i]);
  }
  return fmt::format("{}{{{}}}", type(*node.type), fmt::join(items, ", "));
}

std::string Spelling::constant(const Node& node) const {
  if (!node.present()) return "{}";
  if (node.is(NodeKind::literal)) return literal(node, false);
  if (node.is(NodeKind::constant)) return name(model_.constants[node.id]);
  std::vector<std::string> parts;
  parts.reserve(node.children.size());
  for (const Node& child : node.children) parts.push_back(constant(child));
  return aggregate(node, parts);
}

void Spelling::write_shielded(Writer& out, const Writer& body) const {
  std::set<std::string> names = members_;
  names.insert(namespace_);
  for (const Declaration& record : model_.records) names.insert(record.identifier());
  for (const Declaration& value : model_.constants) names.insert(value.identifier());
  for (const Module& module : model_.modules) names.insert(module.name.empty() ? namespace_ : module.name);
  for (const Function& function : model_.functions) {
    if (function.is_extern) names.insert(function.identifier());
  }
  for (const Enumeration& enumeration : model_.enumerations) {
    names.insert(enumeration.identifier());
    for (const Declaration& value : enumeration.values) names.insert(value.name);
  }
  std::erase_if(names, [](const std::string& name) { return !may_be_macro(name); });
  for (const std::string& name : names) out.line("#pragma push_macro(\"{0}\")\n#undef {0}", name);
  out.blank();
  out.append(body);
  if (!names.empty()) out.blank();
  for (const std::string& name : names) out.line("#pragma pop_macro(\"{}\")", name);
}

}  // namespace ebb::compiler
