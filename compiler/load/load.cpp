#include "load/load.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include <fmt/format.h>

#include "ebb/errors.hpp"
#include "lex/lex.hpp"
#include "load/standard_library.hpp"
#include "parse/parse.hpp"
#include "source/read.hpp"

namespace ebb::compiler {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t modules_max = 1000;

class Loader {
 public:
  Loader(Sources& sources, Diagnostics& diagnostics) : sources_(sources), diagnostics_(diagnostics) {}

  Program run(const fs::path& path, std::string_view bytes) {
    add({{"", path.filename()}, path, {}}, identity_of(path), path.string(), bytes);
    if (const Span place = units_.front().tree.missing_header; place.begin != nullptr)
      diagnostics_.report(diag::missing_model, place)
          .note(fmt::format("a module is checked through a model that imports it, such as 'model m; import \"{}\";'",
                            path.filename().string()));
    for (const Syntax& declaration : units_.front().tree.declarations) names_.emplace(declaration.name.text());
    // Breadth first, so that a module has the name that the main file gives it. The list grows meanwhile.
    for (std::size_t next = 0; next < units_.size();) follow_imports(units_[next++]);
    std::vector<bool> seen(units_.size());
    put_in_order(0, seen);
    return {std::move(units_), std::move(order_)};
  }

 private:
  static std::string identity_of(const fs::path& path) {
    std::error_code ignored;
    return fs::canonical(path, ignored);
  }

  std::size_t add(Unit unit, const std::string& identity, const std::string& shown, std::string_view bytes) {
    bytes_ += unit.module.is_standard ? 0 : bytes.size();
    if (unit.named_at.begin != nullptr) {
      if (units_.size() > modules_max) diagnostics_.give_up(unit.named_at, "the number of modules", modules_max);
      if (bytes_ > source_bytes_max)
        diagnostics_.give_up(unit.named_at, "the size of all source files", source_bytes_max);
    }
    Tokens tokens = lex(sources_.add(shown, bytes), diagnostics_, tokens_);
    tokens_ += tokens.size() - 1;
    unit.tree = parse(std::move(tokens), diagnostics_);
    units_.push_back(std::move(unit));
    return by_identity_[identity] = units_.size() - 1;
  }

  void follow_imports(Unit& importer) {
    for (const Syntax& import : importer.tree.declarations) {
      if (!import.is(SyntaxKind::import)) continue;
      const auto unit = import[0].is(SyntaxKind::string) ? open_file(importer, import) : open_standard(import);
      if (unit) importer.imports[&import] = *unit;
    }
  }

  std::optional<std::size_t> open_standard(const Syntax& import) {
    const std::string_view name = import[0].name.text();
    const std::string file = fmt::format("std/{}.ebb", name);
    if (const auto known = by_identity_.find(file); known != by_identity_.end()) return known->second;
    std::vector<std::string> names;
    for (const StandardModule& one : standard_modules()) {
      if (one.name == name) return add({{std::string(name), file, true}, {}, import.name}, file, file, one.text);
      names.emplace_back(one.name);
    }
    diagnostics_.report(diag::unknown_name, import[0].span, "standard module", name)
        .suggest(name, names)
        .note(fmt::format("they are {}", fmt::join(names, ", ")));
    return std::nullopt;
  }

  std::optional<std::size_t> open_file(const Unit& importer, const Syntax& import) {
    const std::string& written = import[0].text;
    const auto refuse = [&](const std::string& why) {
      diagnostics_.report(diag::bad_import, import[0].span, why);
      return std::nullopt;
    };
    if (!written.ends_with(".ebb")) return refuse("the name of a module's file ends in '.ebb'");
    // Make could not name such a file among a model's dependencies.
    if (std::ranges::any_of(written, [](unsigned char c) { return c < ' ' || c == '\\'; }))
      return refuse("a path has '/' between its folders, and no control characters");
    const fs::path path = importer.path.parent_path() / written;
    std::error_code ignored;
    if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
      return refuse(fmt::format("'{}' is not a file", path.string()));
    const auto known = by_identity_.find(identity_of(path));
    std::size_t id = known != by_identity_.end() && !known->first.empty() ? known->second : units_.size();
    if (id == units_.size()) {
      const fs::path file = (fs::path(importer.module.file).parent_path() / written).lexically_normal();
      try {
        id = add({{outside_name(importer, import), file}, path, import.name}, identity_of(path),
                 path.lexically_normal(), read_source(path));
      } catch (const UsageError& error) {
        return refuse(error.what());
      }
    }
    // A module that is given as the main file has been refused already.
    if (id == 0 && units_[id].tree.missing_header.begin != nullptr) return std::nullopt;
    const std::vector<Syntax>& declarations = units_[id].tree.declarations;
    if (id == 0 || (!declarations.empty() && declarations.front().is(SyntaxKind::model)))
      return refuse(fmt::format("'{}' is a model; a module has no 'model name;'", written));
    return id;
  }

  /// Libraries that know nothing of each other, or of the model, may choose the same name for a module.
  std::string outside_name(const Unit& importer, const Syntax& import) {
    std::string name(import.name.text());
    if (importer.module.name.empty() || names_.insert(name).second) return name;
    name = fmt::format("{}_{}", importer.named_at.text(), name);
    std::string numbered = name;
    for (int tries = 2; !names_.insert(numbered).second; ++tries) numbered = fmt::format("{}_{}", name, tries);
    return numbered;
  }

  void put_in_order(std::size_t id, std::vector<bool>& seen) {
    if (seen[id]) return;
    seen[id] = true;
    for (const auto& [import, unit] : units_[id].imports) put_in_order(unit, seen);
    order_.push_back(id);
  }

  Sources& sources_;
  Diagnostics& diagnostics_;
  std::deque<Unit> units_;
  std::vector<std::size_t> order_;
  std::map<std::string, std::size_t> by_identity_;
  /// Of the modules, and of all that the main file declares.
  std::set<std::string> names_;
  std::size_t bytes_ = 0;
  std::size_t tokens_ = 0;
};

}  // namespace

Program load(std::string_view path, std::string_view bytes, Sources& sources, Diagnostics& diagnostics) {
  return Loader(sources, diagnostics).run(path, bytes);
}

}  // namespace ebb::compiler
