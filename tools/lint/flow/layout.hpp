#pragma once

#include "lint/flow/syntax.hpp"
#include "lint/memory/value.hpp"

namespace ebb::lint {

/// A part of a type that is not divided further. What no leaf covers is padding.
struct Leaf {
  enum class Kind : std::uint8_t {
    value,
    /// An array of characters, which could hold anything.
    buffer,
    pointer,
    vtable,
    /// A library class that keeps its contents elsewhere, such as a string.
    owner,
    /// The rest of a very large array of structs.
    skipped,
  };
  /// How it is reached, from the inside out.
  struct Step {
    const Step* outer;
    const clang::FieldDecl* field;
    std::int64_t index;
  };

  Kind kind;
  Range bits;
  clang::QualType type;
  const Step* step;
  bool is_in_union;

  /// Such as `hops[2].port`. Empty for a whole object.
  [[nodiscard]] std::string path() const;
  [[nodiscard]] const clang::FieldDecl* field() const;
};

bool is_aggregate(clang::QualType type);
/// In bits. It is `unbounded` if the type does not say.
std::int64_t width_of(clang::QualType type, const clang::ASTContext& context);
std::int64_t width_of(const clang::FieldDecl& field);
/// What a store writes, which for an x87 `long double` is less than its size.
std::int64_t value_width(clang::QualType type, const clang::ASTContext& context);
/// Without the tail padding that a derived class may use.
std::int64_t data_width(clang::QualType type, const clang::ASTContext& context);
std::int64_t offset_of(const clang::ValueDecl& field);
std::int64_t offset_of(const clang::CXXBaseSpecifier& base, const clang::CXXRecordDecl& derived);

/// Visits the leaves that overlap `window`, for an object of this type at offset `at`.
void each_leaf(clang::QualType type, std::int64_t at, Range window, const clang::ASTContext& context,
               llvm::function_ref<void(const Leaf&)> visit);

}  // namespace ebb::lint
