// What following every path through one function finds.
#pragma once

#include <deque>

#include "lint/flow/functions.hpp"
#include "lint/memory/terms.hpp"
#include "lint/program/facts.hpp"

namespace ebb::lint {

/// A type through which raw memory was used.
struct View {
  std::int64_t offset;
  clang::QualType type;

  bool operator==(const View&) const = default;
};

struct Object {
  /// A variable or a function; or else the expression that made it, or that first read a pointer to it.
  const clang::ValueDecl* declaration = nullptr;
  const clang::Expr* expression = nullptr;
  /// Null for memory that has no declared type.
  clang::QualType type{};
  std::int64_t width = unbounded;
  /// The latest is last.
  llvm::SmallVector<View, 1> views{};
  /// The analysed function was given it, or a pointer to it.
  bool is_argument = false;
  /// It is that, or was reached through that.
  bool is_from_caller = false;
};

/// One path's arrival at a sink.
struct Send {
  Sink::Kind kind;
  /// From the call in the analysed function to that of the sink.
  std::vector<const clang::Expr*> calls;
  Value payload;
  /// In bytes.
  std::optional<std::int64_t> size;
  Extent extent;
  std::shared_ptr<const Bits> bits{};
  /// The declared type is first.
  llvm::SmallVector<View, 1> views{};
  std::vector<FieldValues> known{};
  const Decision* path = nullptr;
};

struct Read {
  Range bits;
  const clang::Expr* expression;
  std::vector<FieldValues> guards;
  std::vector<Range> conditions;
};

struct Analysis {
  const Object& operator[](ObjectId id) const { return objects[id.index]; }

  std::deque<Object> objects;
  std::deque<Decision> decisions;
  std::vector<Send> sends;
  llvm::DenseSet<const clang::FunctionDecl*> entered;
  /// The calls of sinks that a path came to, with or without a payload.
  llvm::DenseSet<const clang::Expr*> reached;
  /// As in `Summary`.
  bool needs_caller = false;
  bool needs_numbers = false;
  bool is_complete = true;

  // For a receiver: the fields that it reads before it writes them.
  ObjectId message;
  std::vector<Read> reads;
  std::optional<FieldValues> tag;
};

Analysis analyse_sender(const clang::FunctionDecl& function, Functions& functions);
Analysis analyse_receiver(const clang::FunctionDecl& function, const clang::ParmVarDecl& message, Functions& functions);

}  // namespace ebb::lint
