// The source file: declarations, then the functions, then the tables that the runtime reads.
#include <algorithm>
#include <bit>

#include <fmt/format.h>
#include <llvm/Support/xxhash.h>

#include "ebb/detail/events/key.hpp"
#include "ebb/version.hpp"
#include "emit/delays.hpp"
#include "emit/functions.hpp"
#include "emit/text.hpp"

namespace ebb::compiler {
namespace {

class SourceWriter {
 public:
  SourceWriter(const Analysed& input, std::string_view header)
      : header_(header), model_(input.model), symbols_(input), spelling_(symbols_.spelling) {
    for (const Handler& handler : model_.handlers) priorities_.insert(handler.priority());
  }

  Writer run() {
    out_.line("namespace ebb::generated {{\nnamespace {{\n");
    out_.line("namespace rt = ebb::detail;\n\nstruct Code;\nusing Context = rt::Context<Code>;\n");
    if (!model_.stats.empty()) out_.line("enum class StatId {{ {} }};\n", fmt::join(symbols_.stat, ", "));
    for (const Entity& entity : model_.entities) declare_entity(entity);
    for (std::size_t id = 0; id < model_.handlers.size(); ++id) declare_handler(id);
    declare_code();
    for (std::size_t id = 0; id < model_.functions.size(); ++id) {
      if (model_.functions[id].role <= Function::Role::member && symbols_.is_defined[id])
        declare_function(id, symbols_.forward[id], symbols_.reverse[id], "");
    }
    for (std::size_t id = 0; id < model_.functions.size(); ++id) {
      if (!symbols_.is_defined[id]) continue;
      out_.blank();
      write_forward(out_, symbols_, id);
      out_.blank();
      if (is_template(symbols_, id)) write_reverse(out_, symbols_, id);
    }
    out_.blank();
    write_delay_bounds(out_, symbols_);
    write_tables();
    out_.line("\n}}  // namespace\n}}  // namespace ebb::generated\n");
    out_.line("const ebb::detail::ModelInfo& {}::Model::info() {{ return ebb::generated::model_info; }}",
              namespace_name(model_.name));
    Writer shielded;
    spelling_.write_shielded(shielded, out_);
    return shielded;
  }

 private:
  [[nodiscard]] std::string payload_type(const Type* payload) const {
    return payload != nullptr ? spelling_.type(*payload) : "rt::NoKey";
  }

  void declare_function(std::size_t id, const std::string& forward, const std::string& reverse, const char* prefix,
                        const char* forward_attributes = "") {
    const Function& function = model_.functions[id];
    ExpressionWriter forward_code(symbols_, function, function.locals);
    ExpressionWriter reverse_code(symbols_, function, function.locals);
    if (is_template(symbols_, id)) out_.line("template <class Journal>");
    out_.line("{}{}{};", forward_attributes, prefix, forward_signature(symbols_, id, forward, forward_code));
    if (is_template(symbols_, id)) out_.line("{}{};", prefix, reverse_signature(symbols_, id, reverse, reverse_code));
  }

  void declare_entity(const Entity& entity) {
    const std::string& timers = symbols_.timers_type[entity.id];
    if (!entity.timers.empty()) {
      out_.open("struct {}", timers);
      for (const Timer& timer : entity.timers) {
        out_.line("{} {};",
                  timer.key != nullptr ? fmt::format("rt::KeyedTimers<{}>", spelling_.type(*timer.key)) : "rt::Timer",
                  symbols_.timer.at(&timer));
      }
      out_.close(";\n");
    }
    out_.open("struct {}", symbols_.entity_code[entity.id]);
    out_.line("using Entity = {};", spelling_.name(entity));
    out_.line("using Self = rt::Slot<Entity, {}{}>;", entity.timers.empty() ? "rt::NoTimers" : timers,
              entity.restore != nullptr ? ", rt::Approximation" : "");
    out_.line("static constexpr bool has_init = {}, has_finish = {};", entity.init != nullptr,
              entity.finish != nullptr);
    if (entity.init != nullptr) out_.line("static void init(Context& cx, Self& self);");
    if (entity.finish != nullptr) out_.line("static void finish(Context& cx, Self& self);");
    if (entity.restore != nullptr) {
      out_.line("static void restore(Context& cx, Self& self);");
      out_.line("static constexpr bool can_coast = {};",
                std::ranges::none_of(symbols_.input.leaks[entity.id], &Leak::alters_core));
    }
    out_.close(";\n");
  }

  void declare_handler(std::size_t id) {
    const Handler& handler = model_.handlers[id];
    out_.open("struct {} : {}", symbols_.handler[id], symbols_.entity_code[handler.entity->id]);
    out_.line("using Payload = {};", payload_type(handler.payload()));
    out_.line("static constexpr const char* name = {};", string_literal(handler.name()));
    out_.line("static constexpr rt::Site site{};", symbols_.site(model_.functions[handler.function].span));
    out_.line("static constexpr std::int64_t priority = {};",
              spelling_.literal(make_literal(model_.types.i64, {}, handler.priority()), false));
    out_.line("static constexpr std::uint32_t id = {}, kind = {}, priority_rank = {};", id, handler.kind(),
              std::distance(priorities_.begin(), priorities_.find(handler.priority())));
    const Effects& effects = model_.functions[handler.function].effects;
    out_.line("static constexpr bool has_output = {}, acts_in_loop = {}, writes_noncore = {};", has_output(handler),
              effects.has(Effects::acts_in_loop), std::ranges::any_of(effects.writes, [&](const Path& path) {
                return handler.entity->state->is_noncore(path);
              }));
    if (handler.timer != nullptr)
      out_.line("static auto& timers(Self& self) {{ return self.timers.{}; }}", symbols_.timer.at(handler.timer));
    declare_function(handler.function, "forward", "reverse", "static ",
                     is_small() ? "[[gnu::always_inline]] inline " : "");
    out_.close(";\n");
  }

  [[nodiscard]] bool is_small() const {
    return detail::KeyLayout(static_cast<std::uint32_t>(model_.handlers.size() + model_.topics.size()), 1).is_small();
  }

  [[nodiscard]] bool has_output(const Handler& handler) const {
    return model_.functions[handler.function].effects.has(Effects::outputs);
  }

  void declare_shared() {
    if (model_.shared.fields.empty()) return out_.line("struct Shared {{}};");
    out_.open("struct Shared");
    for (std::size_t id = 0; id < model_.shared.fields.size(); ++id)
      out_.line("{} {}{{}};", spelling_.type(*model_.shared.fields[id].type), symbols_.shared[id]);
    out_.close(";");
  }

  void declare_code() {
    std::uint64_t words = 0;
    bool has_boxes = false;
    for (const Handler& handler : model_.handlers) {
      const Layout layout = handler.payload() != nullptr ? layout_of(*handler.payload()) : Layout{};
      has_boxes |= layout.is_boxed();
      words = std::max(words, layout.is_boxed() ? 1 : (layout.serialised_size.value_or(0) + 7) / 8);
    }
    std::vector<std::string> files;
    files.reserve(model_.modules.size());
    for (const Module& module : model_.modules) files.push_back(string_literal(module.file));
    std::vector<std::size_t> publishers;
    publishers.reserve(model_.topics.size());
    for (const Topic& topic : model_.topics) publishers.push_back(topic.publisher->id);
    out_.open("struct Code");
    out_.line("using Model = {};", spelling_.model_type());
    declare_shared();
    out_.line("static constexpr const char* name = {};", string_literal(model_.name));
    out_.line("static constexpr std::array files{{{}}};", fmt::join(files, ", "));
    out_.line("static constexpr std::array<std::uint32_t, {}> topics{{{}}};  // Their publishers' types.",
              publishers.size(), fmt::join(publishers, ", "));
    std::string channels;
    for (const Channel& channel : symbols_.input.lookahead.channels)
      channels += fmt::format("{}{{{}, {}}}", channels.empty() ? "" : ", ", channel.from->id, channel.to->id);
    out_.line("static constexpr std::array<rt::ChannelInfo, {}> channels{{{}}};",
              symbols_.input.lookahead.channels.size(), channels.empty() ? "" : "{" + channels + "}");
    out_.line("static constexpr rt::KeyLayout layout{{{}, {}}};  // Handlers with topics, and priorities.",
              model_.handlers.size() + publishers.size(), priorities_.size());
    out_.line("static constexpr std::size_t payload_words = {};", words == 0 ? 0 : std::bit_ceil(words));
    out_.line("static constexpr bool has_boxes = {}, has_output = {};\n", has_boxes,
              std::any_of(model_.handlers.begin(), model_.handlers.end(),
                          [&](const Handler& handler) { return has_output(handler); }));
    out_.line("static void configure(Context& cx, rt::Setup& setup);");
    out_.line("static void bound_delays(Context& cx, rt::Setup& setup);");
    out_.open("[[gnu::always_inline]] static void dispatch(std::uint32_t handler, auto visit)");
    out_.open("switch (handler)");
    for (std::size_t id = 0; id < model_.handlers.size(); ++id)
      out_.line("case {}: return visit({}{{}});", id, symbols_.handler[id]);
    out_.line("default: rt::invariant_broken(\"an event has no handler\");");
    out_.close();
    out_.close();
    out_.close(";\n");
  }

  void write_table(std::string_view type, std::string_view name, const std::vector<std::string>& rows) {
    if (rows.empty()) return out_.line("constexpr std::array<rt::{}, 0> {}{{}};", type, name);
    out_.open("constexpr std::array<rt::{}, {}> {}", type, rows.size(), name);
    for (const std::string& row : rows) out_.line("{},", row);
    out_.close(";");
  }

  std::string describe_stat(std::size_t id) {
    const Statistic& stat = model_.stats[id];
    std::string row =
        fmt::format("rt::StatInfo{{.name = {}, .kind = ebb::StatKind::{}", string_literal(stat.name), name(stat.kind));
    if (stat.kind == StatKind::histogram) {
      row += fmt::format(", .low = {}, .high = {}, .bins = {}", real_literal(stat.low, 64), real_literal(stat.high, 64),
                         stat.bins);
    } else if (stat.kind == StatKind::level) {
      std::set<std::size_t> recorders;
      for (const Function& function : model_.functions) {
        if (function.role >= Function::Role::handler && function.effects.stats.contains(id))
          recorders.insert(function.entity->id);
      }
      const std::string table = symbols_.pool.take(fmt::format("recorders_of_{}", stat.name));
      out_.line("constexpr std::array<std::uint32_t, {}> {}{{{}}};", recorders.size(), table,
                fmt::join(recorders, ", "));
      row += ", .recorders = " + table;
    }
    return row + "}";
  }

  void write_tables() {
    out_.blank();
    std::vector<std::string> rows;
    rows.reserve(symbols_.entity_code.size());
    for (const std::string& code : symbols_.entity_code)
      rows.push_back(fmt::format("rt::describe_entity<Code, {}>()", code));
    write_table("EntityInfo", "entity_table", std::exchange(rows, {}));
    for (const std::string& handler : symbols_.handler)
      rows.push_back(fmt::format("rt::describe_handler<Code, {}>()", handler));
    write_table("HandlerInfo", "handler_table", std::exchange(rows, {}));
    for (std::size_t id = 0; id < model_.stats.size(); ++id) rows.push_back(describe_stat(id));
    write_table("StatInfo", "stat_table", std::exchange(rows, {}));
    for (const Record& record : model_.records) {
      if (record.role == Record::Role::output)
        rows.push_back(fmt::format("rt::describe_output<{}>()", spelling_.name(record)));
    }
    write_table("OutputInfo", "output_table", rows);
    out_.line(
        "constexpr rt::ModelInfo model_info = rt::describe_model<Code>(entity_table, handler_table, stat_table, "
        "output_table, 0x{:016x});",
        llvm::xxh3_64bits(std::string(header_) + out_.text()));
  }

  std::string_view header_;
  const Model& model_;
  Symbols symbols_;
  const Spelling& spelling_;
  std::set<std::int64_t> priorities_;
  Writer out_;
};

}  // namespace

CppFiles emit(const Analysed& input, std::string_view header_name) {
  Writer out;
  out.line("// Generated by Ebb {} from {}. Do not edit.", version, commented(input.model.modules.front().file));
  out.line(
      "// Compile it with -ffp-contract=off. A pair such as {{12, 5}} is the line and column that a fault would name.");
  if (input.model.modules.size() > 1) out.line("// A third number is the file, in Code::files.");
  out.line("#include \"{}\"\n\n#include <ebb/detail/model/describe.hpp>\n#include <ebb/detail/model/warnings.hpp>\n",
           header_name);
  std::string header = emit_header(input);
  out.append(SourceWriter(input, header).run());
  return {std::move(header), out.text()};
}

}  // namespace ebb::compiler
