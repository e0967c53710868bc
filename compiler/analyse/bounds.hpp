#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "ebb/detail/model/interval.hpp"
#include "model/model.hpp"

namespace ebb::compiler {

/// A part of the data that is fixed before a run: of a parameter, an input or a top-level `let`; or a count.
struct FixedData {
  auto operator<=>(const FixedData&) const = default;

  NodeKind root;
  std::size_t id;
  /// Fields, and Path::any_element.
  std::vector<std::size_t> steps = {};
};

/// An operation of ebb::detail::intervals.
struct IntervalOperation {
  std::string_view name;
  detail::Interval (*apply)(detail::Interval, detail::Interval);
};

/// Intervals that may depend on fixed data, as shared expressions. Each comes after its operands.
class Bounds {
 public:
  using Id = std::size_t;

  /// With neither `data` nor `operation` it is a constant.
  struct Bound {
    /// With the default parameters. Empty if that needs more, such as an input.
    std::optional<detail::Interval> usual;
    std::optional<FixedData> data = {};
    const IntervalOperation* operation = nullptr;
    std::vector<Id> operands = {};
  };

  Id constant(detail::Interval interval);
  /// Any value of a type.
  Id of_type(const Type& type);
  Id of_data(const FixedData& data, const Model& model);
  Id apply(std::string_view operation, std::vector<Id> operands);

  const Bound& operator[](Id id) const { return all_[id]; }
  [[nodiscard]] bool is_constant(Id id) const { return !all_[id].data && all_[id].operation == nullptr; }
  /// Adds this and all that it is made from.
  void gather(Id id, std::set<Id>& parts) const;

 private:
  std::vector<Bound> all_;
  std::map<std::tuple<double, double, bool>, Id> constants_;
  std::map<FixedData, Id> data_;
  std::map<std::pair<std::string_view, std::vector<Id>>, Id> results_;
};

/// Of a literal number.
detail::Interval interval_of(const Node& literal);

}  // namespace ebb::compiler
