#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

#include "ebb/version.hpp"
#include "lint/report/render.hpp"

namespace ebb::lint {
namespace {

using llvm::json::Array;
using JsonObject = llvm::json::Object;

std::string valid(std::string_view text) {
  return llvm::json::isUTF8(text) ? std::string(text) : llvm::json::fixUTF8(text);
}

std::string printed(llvm::json::Value value) { return llvm::formatv("{0:2}\n", std::move(value)); }

/// An object that says where, with the given names for the line, column, end line and end column.
JsonObject region(const Place& place, Files& files, const std::array<const char*, 4>& names) {
  const Position begin = files.position(place.file, place.begin);
  const Position end = files.position(place.file, place.end);
  return JsonObject{{names[0], begin.line}, {names[1], begin.column}, {names[2], end.line}, {names[3], end.column}};
}

JsonObject json_at(const Place& place, Files& files, const char* key, const std::string& text) {
  JsonObject object;
  if (!place.file.empty()) {
    object = region(place, files, {"line", "column", "end_line", "end_column"});
    object["file"] = valid(shown_path(place.file));
  }
  object[key] = valid(text);
  return object;
}

std::string uri_of(const std::string& path) {
  std::string uri = path.starts_with('/') ? "file://" : "";
  for (const char c : path) {
    const bool is_plain = llvm::isAlnum(c) || llvm::StringRef("/-._~").contains(c);
    uri += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return uri;
}

JsonObject sarif_text(std::string_view text) { return JsonObject{{"text", valid(text)}}; }

JsonObject sarif_file(const Place& place) { return JsonObject{{"uri", uri_of(shown_path(place.file))}}; }

JsonObject sarif_region(const Place& place, Files& files) {
  return region(place, files, {"startLine", "startColumn", "endLine", "endColumn"});
}

JsonObject sarif_location(const Place& place, Files& files) {
  if (place.file.empty()) return {};
  return JsonObject{{"physicalLocation",
                     JsonObject{{"artifactLocation", sarif_file(place)}, {"region", sarif_region(place, files)}}}};
}

JsonObject sarif_fix(const std::vector<Edit>& edits, Files& files) {
  std::map<std::string, Array> replacements;
  for (const Edit& edit : edits) {
    replacements[edit.place.file].push_back(
        JsonObject{{"deletedRegion", sarif_region(edit.place, files)}, {"insertedContent", sarif_text(edit.text)}});
  }
  Array changes;
  for (auto& [file, in_file] : replacements)
    changes.push_back(JsonObject{{"artifactLocation", sarif_file({file})}, {"replacements", std::move(in_file)}});
  return JsonObject{{"description", sarif_text("Clear the payload")}, {"artifactChanges", std::move(changes)}};
}

JsonObject sarif_result(const Finding& finding, Files& files) {
  Array related;
  for (const Note& note : finding.notes) {
    JsonObject location = sarif_location(note.place, files);
    location["id"] = related.size();
    location["message"] = sarif_text(note.text);
    related.push_back(std::move(location));
  }
  JsonObject result{{"ruleId", std::string(info(finding.check).name)},
                    {"ruleIndex", static_cast<int>(finding.check)},
                    {"level", std::string(info(finding.check).severity)},
                    {"message", sarif_text(finding.message)},
                    {"relatedLocations", std::move(related)}};
  if (!finding.place.file.empty()) result["locations"] = Array{sarif_location(finding.place, files)};
  if (!finding.fix.empty()) result["fixes"] = Array{sarif_fix(finding.fix, files)};
  return result;
}

}  // namespace

std::string render_json(const std::vector<Finding>& findings, Files& files) {
  Array all;
  for (const Finding& finding : findings) {
    Array notes;
    for (const Note& note : finding.notes) {
      JsonObject object = json_at(note.place, files, "message", note.text);
      if (note.bytes) object["offset"] = note.bytes->begin;
      if (note.bytes) object["size"] = note.bytes->size();
      if (!note.field.empty()) object["field"] = valid(note.field);
      notes.push_back(std::move(object));
    }
    Array fix;
    for (const Edit& edit : finding.fix) fix.push_back(json_at(edit.place, files, "text", edit.text));
    JsonObject object = json_at(finding.place, files, "message", finding.message);
    object["name"] = std::string(info(finding.check).name);
    object["severity"] = std::string(info(finding.check).severity);
    object["notes"] = std::move(notes);
    if (!fix.empty()) object["fix"] = std::move(fix);
    all.push_back(std::move(object));
  }
  return printed(std::move(all));
}

std::string render_sarif(const std::vector<Finding>& findings, Files& files) {
  Array rules;
  for (const CheckInfo& check : checks)
    rules.push_back(JsonObject{{"id", std::string(check.name)}, {"shortDescription", sarif_text(check.summary)}});
  Array results;
  for (const Finding& finding : findings) results.push_back(sarif_result(finding, files));
  const bool compiled = std::ranges::count(findings, Check::compile, &Finding::check) == 0;
  JsonObject driver{{"name", "ebb-lint"}, {"version", std::string(version)}, {"rules", std::move(rules)}};
  JsonObject run{{"tool", JsonObject{{"driver", std::move(driver)}}},
                 {"invocations", Array{JsonObject{{"executionSuccessful", compiled}}}},
                 {"columnKind", "unicodeCodePoints"},
                 {"results", std::move(results)}};
  return printed(JsonObject{{"version", "2.1.0"},
                            {"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                            {"runs", Array{std::move(run)}}});
}

}  // namespace ebb::lint
