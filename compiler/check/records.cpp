#include "check/records.hpp"

#include <algorithm>
#include <map>

namespace ebb::compiler {
namespace {

constexpr std::uint64_t record_bytes_max = 65536;

/// Finds a record that leads to too long a chain of types inside types. A cycle through a container ends a chain.
class DepthCheck {
 public:
  bool accepts(const Record& record) { return depth_of(*record.type, 0) <= type_depth_max; }

 private:
  std::size_t depth_of(const Type& type, std::size_t above) {
    if (const auto known = depths_.find(&type); known != depths_.end()) return known->second;
    if (above > type_depth_max) return above;
    std::size_t& depth = depths_[&type];
    std::size_t deepest = 0;
    for (const Type* part : {type.key, type.element}) {
      if (part != nullptr) deepest = std::max(deepest, depth_of(*part, above + 1));
    }
    if (type.record != nullptr) {
      for (const Field& field : type.record->fields) deepest = std::max(deepest, depth_of(*field.type, above + 1));
    }
    return depth = deepest + 1;
  }

  std::map<const Type*, std::size_t> depths_;
};

class Placer {
 public:
  Placer(Model& model, Diagnostics& diagnostics) : model_(model), diagnostics_(diagnostics) {
    for (Record& record : model.records) waiting_[&record] = &record;
  }

  void place(const Record* key) {
    const auto waiting = waiting_.extract(key);
    if (waiting.empty()) return;
    Record& record = *waiting.mapped();
    open_.insert(key);
    bool holds_oversized = false;
    for (Field& field : record.fields) {
      const Type* inner = &field.type->innermost();
      if (open_.contains(inner->record)) {
        diagnostics_.report(diag::recursive_type, field.span, inner->record->name).note("a list of them would do");
        field.type = model_.types.error;
      } else if (inner->record != nullptr) {
        place(inner->record);
        holds_oversized |= inner->record->layout.size > record_bytes_max;
      }
    }
    open_.erase(key);
    lay_out(record);
    if (record.layout.size > record_bytes_max && !holds_oversized) {
      diagnostics_.report(diag::limit, record.span,
                          fmt::format("the size of '{}', outside containers and large arrays,", record.name), "64 KiB");
    }
    model_.records_in_order.push_back(key);
  }

 private:
  Model& model_;
  Diagnostics& diagnostics_;
  std::map<const Record*, Record*> waiting_;
  std::set<const Record*> open_;
};

}  // namespace

void lay_out_records(Model& model, Diagnostics& diagnostics) {
  DepthCheck depth;
  for (const Record& record : model.records) {
    if (depth.accepts(record)) continue;
    diagnostics.report(diag::limit, record.span, fmt::format("the nesting of types in '{}'", record.name),
                       type_depth_max);
    return;
  }
  Placer placer(model, diagnostics);
  for (const Record& record : model.records) placer.place(&record);
}

}  // namespace ebb::compiler
