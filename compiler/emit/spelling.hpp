#pragma once

#include <set>
#include <string>

#include "emit/names.hpp"
#include "emit/writer.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// How a model's types and values are written at some place in C++.
class Spelling {
 public:
  enum class Place : std::uint8_t { in_namespace, in_schema, in_code };

  Spelling(const Model& model, Place place);

  /// Of a type, entity or constant.
  [[nodiscard]] std::string name(const Declaration& declaration) const;
  [[nodiscard]] std::string model_type() const { return qualified("Model"); }
  [[nodiscard]] std::string type(const Type& type) const;
  /// By value if that is cheap.
  [[nodiscard]] std::string parameter_type(const Type& type) const;
  [[nodiscard]] static std::string field(const Record& record, std::size_t id);

  /// Unless `typed`, an integer may have another C++ type that converts.
  [[nodiscard]] std::string literal(const Node& node, bool typed) const;
  /// A record, list or repetition, given its children's text.
  [[nodiscard]] std::string aggregate(const Node& node, const std::vector<std::string>& parts) const;
  /// A folded constant.
  [[nodiscard]] std::string constant(const Node& node) const;

  /// Surrounds `body` with what hides any macro that has one of the model's names.
  void write_shielded(Writer& out, const Writer& body) const;

 private:
  [[nodiscard]] std::string qualified(const std::string& own) const;

  const Model& model_;
  Place place_;
  std::string namespace_;
  /// In the header, the members that could hide a type or constant.
  std::set<std::string> members_;
};

std::string real_literal(double value, unsigned bits);

}  // namespace ebb::compiler
