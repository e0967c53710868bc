#include "lint/checks/anatomy.hpp"

#include <fmt/format.h>

namespace ebb::lint {

using namespace clang;

namespace {

constexpr std::size_t ranges_shown = 6;

std::string quoted(const std::string& path) { return path.empty() ? "the value" : "'" + path + "'"; }

bool is_flexible(QualType type) {
  const RecordDecl* record = type->getAsRecordDecl();
  return record != nullptr && record->hasFlexibleArrayMember();
}

/// By falling alignment, no field leaves a hole before the next.
std::optional<Note> better_order(const RecordDecl& record, const Source& source) {
  const auto* derived = dyn_cast<CXXRecordDecl>(&record);
  if (record.isUnion() || record.hasFlexibleArrayMember() || is_in_system_header(record) ||
      (derived != nullptr && (derived->getNumBases() != 0 || derived->isDynamicClass())))
    return {};
  std::vector<const FieldDecl*> fields(record.field_begin(), record.field_end());
  if (llvm::any_of(fields,
                   [](const FieldDecl* one) { return one->isBitField() || one->getName().empty() || one->hasAttrs(); }))
    return {};
  const auto alignment = [&](const FieldDecl* field) { return source.context.getTypeAlign(field->getType()); };
  const bool is_in_order = std::ranges::is_sorted(fields, std::greater(), alignment);
  std::ranges::sort(fields, {}, [&](const FieldDecl* one) { return std::pair(~alignment(one), one->getFieldIndex()); });
  const QualType type = source.context.getRecordType(&record);
  std::uint64_t used = 0;
  std::vector<std::string> names;
  for (const FieldDecl* field : fields) {
    used += static_cast<std::uint64_t>(width_of(*field));
    names.push_back(field->getNameAsString());
  }
  if (used == source.context.getTypeSize(type)) return {};
  const std::uint64_t spare =
      (llvm::alignTo(std::max<std::uint64_t>(used, 8), source.context.getTypeAlign(type)) - used) / 8;
  if (spare != 0) names.push_back(fmt::format("char unused[{}]", spare));
  return Note{source.place(record), is_in_order ? fmt::format("'{}' would have no padding with a last field '{}'",
                                                              source.name(type), names.back())
                                                : fmt::format("'{}' would have no padding in this order: {}",
                                                              source.name(type), fmt::join(names, ", "))};
}

}  // namespace

void shorten(std::vector<Note>& notes) {
  if (notes.size() <= ranges_shown + 1) return;
  const std::size_t more = notes.size() - ranges_shown;
  notes.resize(ranges_shown);
  notes.push_back({{}, fmt::format("and {} more", more)});
}

Anatomy::Anatomy(ArrayRef<View> views, Range payload, const Source& source) : source_(source), width_(payload.size()) {
  // Raw memory may have been used as several types. One that fits the payload is believed first, and then the latest.
  const auto size = [&](const View& view) { return width_of(view.type, source.context); };
  const auto fits = [&](const View& view) {
    return view.offset == payload.begin && size(view) == width_ && view.type->isRecordType();
  };
  std::vector<View> in_order;
  llvm::copy_if(llvm::reverse(views), std::back_inserter(in_order), fits);
  llvm::copy_if(llvm::reverse(views), std::back_inserter(in_order), std::not_fn(fits));
  Ranges free = Range{0, width_};
  const auto claim = [&](View view, std::int64_t width) {
    view.offset -= payload.begin;
    const Ranges bits = free & Range{view.offset, view.offset + width};
    free = free - bits;
    if (!bits.empty()) parts_.push_back({view, bits});
  };
  for (const View& view : in_order) claim(view, is_flexible(view.type) ? unbounded : size(view));
  // Several elements, through a pointer to the first.
  for (const View& view : in_order) {
    if (view.offset != payload.begin || size(view) == 0 || width_ % size(view) != 0 || free.empty()) continue;
    const llvm::APInt count(64, static_cast<std::uint64_t>(width_ / size(view)));
    claim({view.offset, source.context.getConstantArrayType(view.type, count, nullptr, ArraySizeModifier::Normal, 0)},
          width_);
  }

  Ranges used = free;
  each_part_leaf(Range{0, width_}, [&](const Leaf& leaf, Range bits) {
    used.add(bits);
    if (leaf.kind == Leaf::Kind::skipped) {
      skipped.add(bits);
    } else if (leaf.kind >= Leaf::Kind::pointer && !leaf.is_in_union) {
      addresses.add(bits);
    }
  });
  padding = Ranges(Range{0, width_}) - used;
}

void Anatomy::each_part_leaf(const Ranges& bits, llvm::function_ref<void(const Leaf&, Range)> visit) const {
  for (const Part& part : parts_) {
    for (const Range window : part.bits& bits) {
      each_leaf(part.view.type, part.view.offset, window, source_.context,
                [&](const Leaf& leaf) { visit(leaf, leaf.bits & window); });
    }
  }
}

QualType Anatomy::type() const {
  if (parts_.empty()) return {};
  const View& first = parts_.front().view;
  return first.offset == 0 && width_of(first.type, source_.context) == width_ ? first.type : QualType();
}

Place Anatomy::place_of(const Leaf& leaf) const {
  if (const FieldDecl* field = leaf.field()) return source_.place(*field);
  const RecordDecl* record = leaf.type->getAsRecordDecl();
  return record != nullptr && !is_in_system_header(*record) ? source_.place(*record) : Place{};
}

std::string Anatomy::field_at(Range bits) const {
  std::string path;
  each_part_leaf(bits, [&](const Leaf& leaf, Range /*part*/) {
    if (path.empty() || leaf.bits == bits) path = leaf.path();
  });
  return path;
}

std::vector<Note> Anatomy::notes_on_fields(const Ranges& bits, std::string_view predicate) const {
  std::vector<Note> notes;
  Ranges left = bits;
  each_part_leaf(bits, [&](const Leaf& leaf, Range part) {
    if (!left.meets(part)) return;  // Another member of a union has named it.
    left = left - part;
    std::string subject = quoted(leaf.path());
    if (const ArrayType* array = source_.context.getAsArrayType(leaf.type); array != nullptr && part != leaf.bits) {
      const std::int64_t step = width_of(array->getElementType(), source_.context);
      const std::int64_t first = (part.begin - leaf.bits.begin) / step;
      const std::int64_t last = (part.end - 1 - leaf.bits.begin) / step;
      const std::string indices = last == first ? std::to_string(first) : fmt::format("{}..{}", first, last);
      subject =
          leaf.path().empty() ? fmt::format("the part [{}]", indices) : fmt::format("'{}[{}]'", leaf.path(), indices);
    } else if (part != leaf.bits) {
      subject = "part of " + subject;
    }
    notes.push_back(note_on_bits(place_of(leaf), part, leaf.path(),
                                 fmt::format("{}{} {}", subject, leaf.is_in_union ? ", in a union," : "", predicate)));
  });
  for (const Range part : left) notes.push_back(note_on_bits({}, part, "", fmt::format("the memory {}", predicate)));
  shorten(notes);
  return notes;
}

std::vector<Note> Anatomy::notes_on_addresses(const Ranges& bits) const {
  std::vector<Note> notes;
  Ranges left = bits;
  each_part_leaf(bits, [&](const Leaf& leaf, Range part) {
    if (leaf.kind < Leaf::Kind::pointer || !left.meets(part)) return;
    left = left - part;
    const std::string text = leaf.kind == Leaf::Kind::vtable
                                 ? fmt::format("the vtable pointer of '{}'", source_.name(leaf.type))
                             : leaf.kind == Leaf::Kind::owner
                                 ? fmt::format("{} has type '{}', which keeps its contents elsewhere",
                                               quoted(leaf.path()), source_.name(leaf.type))
                                 : fmt::format("{} has type '{}'", quoted(leaf.path()), source_.name(leaf.type));
    notes.push_back(note_on_bits(place_of(leaf), part, leaf.path(), text));
  });
  shorten(notes);
  std::ranges::move(notes_on_fields(left, "is given an address"), std::back_inserter(notes));
  return notes;
}

std::vector<Note> Anatomy::notes_on_padding(const Ranges& bits) const {
  std::vector<Note> notes;
  llvm::SetVector<const RecordDecl*> records;
  for (const Range hole : bits) {
    Note note = note_on_bits({}, hole, "", "padding");
    if (notes.size() <= ranges_shown) {
      each_part_leaf(Range{hole.begin - 1, hole.begin}, [&](const Leaf& leaf, Range /*part*/) {
        note = note_on_bits(place_of(leaf), hole, leaf.path(), "padding after " + quoted(leaf.path()));
        for (const Leaf::Step* step = leaf.step; step != nullptr; step = step->outer) {
          if (step->field != nullptr) records.insert(step->field->getParent());
        }
      });
    }
    notes.push_back(std::move(note));
  }
  shorten(notes);
  for (const RecordDecl* record : records) {
    if (std::optional<Note> advice = better_order(*record, source_)) notes.push_back(*std::move(advice));
  }
  return notes;
}

}  // namespace ebb::lint
