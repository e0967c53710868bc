// The header: the types that a host sees, and the schemas that let generic code walk them.
#include <fmt/format.h>

#include "ebb/version.hpp"
#include "emit/emit.hpp"
#include "emit/names.hpp"
#include "emit/spelling.hpp"
#include "emit/text.hpp"

namespace ebb::compiler {
namespace {

template <class Describe>
std::string quoted_list(const auto& items, Describe describe) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const auto& item : items) texts.push_back(string_literal(describe(item)));
  return fmt::format("std::array<const char*, {}>{{{}}}", texts.size(), fmt::join(texts, ", "));
}

// A doc reaches `--help` as a C string.
std::string printable_doc(const Declaration& declaration) {
  return declaration.doc.substr(0, declaration.doc.find('\0'));
}

class HeaderWriter {
 public:
  explicit HeaderWriter(const Model& model)
      : model_(model), inside_(model, Spelling::Place::in_namespace), outside_(model, Spelling::Place::in_schema) {}

  const Writer& run() {
    const std::string space = namespace_name(model_.name);
    write_doc(out_, model_.doc);
    out_.line("namespace {} {{\n", space);
    for (const Enumeration& enumeration : model_.enumerations) write_enumeration(enumeration);
    enter(nullptr);
    out_.line("struct Model;");
    for (const Record& record : model_.records) {
      enter(record.module);
      out_.line("struct {};", public_name(record.identifier()));
    }
    for (const Record* record : model_.records_in_order) write_record(*record);
    enter(nullptr);
    out_.blank();
    out_.line("}}  // namespace {}", space);

    for (const Enumeration& enumeration : model_.enumerations) write_schema(enumeration);
    for (const Record* record : model_.records_in_order) write_schema(*record, outside_.name(*record));
    write_layout_checks();

    out_.blank();
    out_.line("namespace {} {{\n", space);
    for (const Constant& constant : model_.constants) write_constant(constant);
    for (const Function& function : model_.functions) {
      if (function.is_extern) write_extern(function);
    }
    write_model();
    out_.line("\n}}  // namespace {}", space);
    write_schema(model_.params, fmt::format("::{}::Model::Params", space));
    return out_;
  }

 private:
  /// Moves to the namespace of a module, or for null to the model's own.
  void enter(const Module* module) {
    if (module == module_) return;
    if (module_ != nullptr) out_.line("}}  // namespace {}", namespace_name(*module_));
    out_.blank();
    if (module != nullptr) out_.line("namespace {} {{", namespace_name(*module));
    module_ = module;
  }
  [[nodiscard]] const Spelling& here() const { return module_ != nullptr ? outside_ : inside_; }

  void write_enumeration(const Enumeration& enumeration) {
    enter(enumeration.module);
    write_doc(out_, enumeration.doc);
    out_.open("enum class {} : std::uint{}_t", public_name(enumeration.identifier()),
              enumeration.values.size() <= 256 ? 8 : 16);
    for (const Declaration& value : enumeration.values) {
      write_doc(out_, value.doc);
      out_.line("{},", public_name(value.name));
    }
    out_.close(";");
    out_.blank();
  }

  /// The two parts are specialisations in Ebb's namespace, so that they take no name from the model.
  void write_split_state(const Record& record) {
    const std::string space = namespace_name(model_.name);
    const std::string type = outside_.name(record);
    enter(nullptr);
    out_.line("}}  // namespace {}", space);
    for (const bool is_noncore : {false, true}) {
      out_.blank();
      out_.line("{}", is_noncore ? "/// Non-core: an approximate rollback drops this, and `restore` rebuilds it."
                                 : "/// Core: every rollback restores this exactly.");
      out_.line("template <>");
      out_.open("struct ebb::{}CoreState<{}>", is_noncore ? "Non" : "", type);
      for (std::size_t id = 0; id < record.fields.size(); ++id) {
        if (record.fields[id].is_noncore == is_noncore) write_field(record, id, outside_);
      }
      out_.close(";");
    }
    out_.blank();
    out_.line("namespace {} {{", space);
    enter(record.module);
    write_doc(out_, record.doc);
    out_.line("struct {0} : ebb::CoreState<{0}>, ebb::NonCoreState<{0}> {{}};", public_name(record.identifier()));
  }

  void write_field(const Record& record, std::size_t id, const Spelling& spelling) {
    write_doc(out_, record.fields[id].doc);
    // A struct zeroes itself. Saying so again costs Clang time that doubles with each level of nesting.
    out_.line("{} {}{};", spelling.type(*record.fields[id].type), Spelling::field(record, id),
              record.fields[id].type->innermost().is(TypeKind::record) ? "" : "{}");
  }

  void write_record(const Record& record) {
    if (record.has_noncore()) return write_split_state(record);
    enter(record.module);
    NamePool members;
    members.reserve(record.identifier());
    for (const Field& field : record.fields) members.reserve(field.name);
    const auto pad = [&](std::uint64_t bytes) {
      if (bytes != 0) out_.line("ebb::detail::Zeros<{}> {}{{}};", bytes, members.take("padding"));
    };
    out_.blank();
    write_doc(out_, record.doc);
    out_.open("struct {}", public_name(record.identifier()));
    for (std::size_t id = 0; id < record.fields.size(); ++id) {
      pad(record.fields[id].padding_before);
      write_field(record, id, here());
    }
    pad(record.padding_after);
    out_.close(";");
  }

  void open_schema(const std::string& type, const std::string& name) {
    out_.blank();
    out_.line("template <>");
    out_.open("struct ebb::detail::Schema<{}>", type);
    out_.line("static constexpr const char* name = {};", string_literal(name));
  }

  void write_schema(const Enumeration& enumeration) {
    open_schema(outside_.name(enumeration), enumeration.name);
    out_.line("static constexpr auto values = {};",
              quoted_list(enumeration.values, [](const auto& value) { return value.name; }));
    out_.close(";");
  }

  [[nodiscard]] bool is_input_row(const Record& record) const {
    return std::ranges::any_of(model_.params.fields, [&](const Field& field) {
      return field.type->has_elements() && field.type->element->record == &record;
    });
  }

  void write_schema(const Record& record, const std::string& type) {
    open_schema(type, record.name);
    out_.line("using Owner = ::{}::Model;", namespace_name(model_.name));
    if (record.role == Record::Role::event) out_.line("static constexpr std::uint32_t kind = {};", record.number);
    if (record.role == Record::Role::output) out_.line("static constexpr std::uint32_t table = {};", record.number);
    if (record.role == Record::Role::state) {
      out_.line("static constexpr std::uint32_t id = {};", record.number);
      out_.line("static constexpr bool single = {};", model_.entities[record.number].is_single);
    }
    if (record.has_noncore()) {
      std::vector<Field> noncore = record.fields;
      std::erase_if(noncore, [](const Field& field) { return !field.is_noncore; });
      out_.line("static constexpr auto noncore = {};",
                quoted_list(noncore, [](const Field& field) { return field.name; }));
    }
    if (record.role == Record::Role::params || is_input_row(record))
      out_.line("static constexpr auto docs = {};", quoted_list(record.fields, printable_doc));
    if (record.role == Record::Role::params) {
      out_.line("static constexpr auto types = {};",
                quoted_list(record.fields, [](const Field& field) { return field.type->name(); }));
      out_.line("static constexpr auto conditions = {};",
                quoted_list(record.fields, [](const Field& field) { return field.condition; }));
      std::vector<const char*> required;
      required.reserve(record.fields.size());
      for (const Node& value : model_.param_defaults) required.push_back(value.present() ? "false" : "true");
      out_.line("static constexpr std::array<bool, {}> required{{{}}};", required.size(), fmt::join(required, ", "));
    }
    out_.open("static constexpr void fields(auto {})", record.fields.empty() ? "/*visit*/" : "visit");
    for (std::size_t id = 0; id < record.fields.size(); ++id) {
      const std::string member = fmt::format("&{}::{}", type, Spelling::field(record, id));
      out_.line("visit({}, {});", string_literal(record.fields[id].name),
                record.has_noncore() ? fmt::format("as_member_of<{}>({})", type, member) : member);
    }
    out_.close();
    out_.close(";");
  }

  void write_layout_checks() {
    out_.blank();
    out_.line("// No byte is left unset in memory, and none is padding once serialised.");
    for (const Record* record : model_.records_in_order) {
      std::uint64_t padding = record->padding_after;
      for (const Field& field : record->fields) padding += field.padding_before;
      const std::string type = outside_.name(*record);
      const std::optional<std::uint64_t> size = record->layout.serialised_size;
      if (!record->has_noncore())
        out_.line("static_assert(sizeof({0}) == ebb::detail::field_bytes<{0}>() + {1});", type, padding);
      out_.line("static_assert(ebb::detail::serialised_size<{}>() == {});", type,
                size ? std::to_string(*size) : "ebb::detail::variable_size");
    }
  }

  void write_constant(const Constant& constant) {
    enter(constant.module);
    write_doc(out_, constant.doc);
    out_.line("inline {} {} {} = {};", constant.value.type->is_scalar() ? "constexpr" : "const",
              here().type(*constant.value.type), public_name(constant.identifier()), here().constant(constant.value));
  }

  void write_extern(const Function& function) {
    enter(function.module);
    NamePool names;
    std::vector<std::string> parameters;
    parameters.reserve(function.locals.size());
    for (const Local& local : function.locals)
      parameters.push_back(fmt::format("{} {}", outside_.parameter_type(*local.type), names.take(local.name)));
    out_.blank();
    write_doc(out_, function.doc);
    out_.line("/// The host defines this. It must be pure, and safe to call from many threads.");
    out_.line("{} {}({});", here().type(*function.result), public_name(function.identifier()),
              fmt::join(parameters, ", "));
  }

  void write_model() {
    enter(nullptr);
    out_.blank();
    out_.line("/// Give this to ebb::Simulation.");
    out_.open("struct Model");
    out_.open("struct Params");
    for (std::size_t id = 0; id < model_.params.fields.size(); ++id) {
      const Field& param = model_.params.fields[id];
      write_doc(out_, param.doc);
      out_.line("{} {} = {};", inside_.type(*param.type), Spelling::field(model_.params, id),
                inside_.constant(model_.param_defaults[id]));
    }
    out_.close(";");
    out_.blank();
    out_.open("struct Stats");
    for (const Statistic& stat : model_.stats) {
      write_doc(out_, stat.doc);
      out_.line("ebb::Stat {};", public_name(stat.identifier()));
    }
    out_.close(";");
    out_.blank();
    out_.line("static constexpr const char* doc = {};", string_literal(printable_doc(model_)));
    out_.line("static const ebb::detail::ModelInfo& info();");
    out_.close(";");
  }

  const Model& model_;
  Spelling inside_;
  Spelling outside_;
  const Module* module_ = nullptr;
  Writer out_;
};

}  // namespace

std::string emit_header(const Analysed& input) {
  Writer out;
  out.line("// Generated by Ebb {} from {}. Do not edit.", version, commented(input.model.modules.front().file));
  out.line("#pragma once\n\n#include <ebb/simulation.hpp>\n");
  out.line(
      "static_assert(ebb::version == \"{}\", \"this model was compiled for another version of Ebb: compile it "
      "again\");\n",
      version);
  Spelling(input.model, Spelling::Place::in_namespace).write_shielded(out, HeaderWriter(input.model).run());
  return out.text();
}

}  // namespace ebb::compiler
