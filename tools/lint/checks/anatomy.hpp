#pragma once

#include "lint/checks/source.hpp"
#include "lint/flow/layout.hpp"

namespace ebb::lint {

/// What the bits of a payload are for, going by its declared type and by the types through which it was used. Offsets
/// count from the payload's start.
class Anatomy {
 public:
  /// `views` count from the start of the object, in which the payload is `payload`.
  Anatomy(llvm::ArrayRef<View> views, Range payload, const Source& source);

  Ranges padding;
  /// The pointers that are not in a union.
  Ranges addresses;
  /// The far end of a very large array.
  Ranges skipped;

  /// That of the whole payload, or null.
  [[nodiscard]] clang::QualType type() const;
  /// Each names the fields that the bits are in, and ends with `predicate`.
  [[nodiscard]] std::vector<Note> notes_on_fields(const Ranges& bits, std::string_view predicate) const;
  [[nodiscard]] std::vector<Note> notes_on_addresses(const Ranges& bits) const;
  /// These end with a better order for the fields, if there is one.
  [[nodiscard]] std::vector<Note> notes_on_padding(const Ranges& bits) const;
  [[nodiscard]] std::string field_at(Range bits) const;

 private:
  struct Part {
    View view;
    /// What no view before it has claimed.
    Ranges bits;
  };

  void each_part_leaf(const Ranges& bits, llvm::function_ref<void(const Leaf&, Range)> visit) const;
  [[nodiscard]] Place place_of(const Leaf& leaf) const;

  const Source& source_;
  std::int64_t width_;
  std::vector<Part> parts_;
};

/// Keeps the first few, and says how many more there were.
void shorten(std::vector<Note>& notes);

}  // namespace ebb::lint
