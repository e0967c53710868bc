// Runs a function on abstract states. Its methods are spread over this folder, by the constructs that they handle.
//
// A glvalue evaluates to its address, and so does a prvalue of struct or array type, which is given a temporary object.
// Recursive calls are not followed, so a variable or an expression is enough to name such an object.
#pragma once

#include <map>

#include "lint/flow/analysis.hpp"
#include "lint/flow/layout.hpp"

namespace ebb::lint {

using States = std::vector<State>;

class Interpreter {
 public:
  Interpreter(const clang::FunctionDecl& function, Functions& functions);

  /// With `message`, records what the function reads of that parameter. Otherwise records what it sends.
  Analysis analyse(const clang::ParmVarDecl* message) &&;

 private:
  struct Call {
    const clang::Expr& expression;
    const clang::NamedDecl* callee;
    llvm::ArrayRef<const clang::Expr*> arguments;
    llvm::SmallVector<Value, 6> values{};
    std::optional<Pointer> self{};
  };
  struct Frame {
    const clang::FunctionDecl* function;
    const Graph* graph;
    /// Null for the analysed function.
    const Call* call;
    Pointer self;
  };
  class Paths;

  // interpreter.cpp
  void step(const clang::CFGElement& element, States& states);
  void step(const clang::Stmt& statement, State& state);
  void finish(const clang::Expr& expression, const Value& value, State& state);
  void leave(const clang::ReturnStmt& statement, State& state);

  // paths.cpp
  /// Returns the states at the function's exit, or nothing if it has run out of steps.
  std::optional<States> run(const Frame& frame, State state, std::size_t steps_limit);

  // objects.cpp
  Pointer add_object(Storage storage, Object object);
  Pointer named(const clang::ValueDecl& declaration);
  Pointer temporary(const clang::Expr& expression, State& state, Fill fill = Fill::unset);
  Pointer allocate(const clang::Expr& expression, const Value& bytes, Fill fill, State& state);
  Pointer foreign(const clang::Expr* expression);
  Pointer as_pointer(const Value& value, const clang::Expr& expression);
  void add_view(const Pointer& at, clang::QualType type);
  Value any_number(clang::QualType type);
  /// A symbol for what is at that place, which stays the same until its object is written.
  Value contents_of(const Pointer& at, State& state);
  /// The same for all the states of one step, so that it outlives their merging.
  Value unknown_scalar(const clang::Expr& expression, bool is_address);
  /// Some value of the expression's type, of which nothing more is known.
  Value any_value(const clang::Expr& expression, State& state);
  Value load(const Pointer& at, const clang::Expr& expression, clang::QualType type, std::int64_t width, State& state);
  Value load(const clang::Expr& place, State& state);
  static void store(const Pointer& at, std::int64_t width, const Value& value, const clang::Expr& cause, State& state);
  [[nodiscard]] std::int64_t access_width(const clang::Expr& place) const;
  [[nodiscard]] std::int64_t width(clang::QualType type) const { return width_of(type, context_); }

  // expressions.cpp
  Value value_of(const clang::Expr* expression, State& state);
  Pointer address_of(const clang::Expr* expression, State& state);
  Value evaluate(const clang::Expr& expression, State& state);
  Value evaluate_other(const clang::Expr& expression, State& state);
  Value refer(const clang::DeclRefExpr& reference, State& state);
  Value select(const clang::MemberExpr& member, State& state);
  Pointer field_of(const Pointer& record, const clang::FieldDecl& field, const clang::Expr& use, State& state);
  Value convert(const clang::CastExpr& cast, State& state);
  Value convert_class(const clang::CastExpr& cast, const Value& value, State& state);
  Value self(const clang::Expr& use, State& state);
  [[nodiscard]] std::optional<Value> constant(const clang::Expr& expression) const;

  // operators.cpp
  Value unary(const clang::UnaryOperator& operation, State& state);
  Value binary(const clang::BinaryOperator& operation, State& state);
  Value assign(const clang::BinaryOperator& operation, State& state);
  /// `type` is that of the operands, or of the pointer among them.
  Value arithmetic(clang::BinaryOperatorKind kind, const Value& left, const Value& right, clang::QualType type);
  Value pointer_arithmetic(clang::BinaryOperatorKind kind, const Value& left, const Value& right, clang::QualType type);
  Value compare(clang::BinaryOperatorKind kind, const Value& left, const Value& right, clang::QualType type);
  [[nodiscard]] Value narrowed(Value value, clang::QualType type) const;

  // initialise.cpp
  void declare(const clang::VarDecl& variable, State& state);
  void initialise(const Pointer& at, clang::QualType type, const clang::Expr& initialiser, State& state);
  void initialise(const clang::CXXCtorInitializer& initialiser, State& state);
  void initialise_field(const Pointer& record, const clang::FieldDecl& field, const clang::Expr& initialiser,
                        State& state);
  Value aggregate(const clang::Expr& list, llvm::ArrayRef<const clang::Expr*> parts, const clang::Expr* filler,
                  const clang::FieldDecl* active, State& state);
  Value view_of(const clang::CXXStdInitializerListExpr& list, State& state);
  Value closure(const clang::LambdaExpr& lambda, State& state);
  Value create(const clang::CXXNewExpr& creation, State& state);
  void construct(const clang::CXXConstructExpr& construction, State state, States& results);
  void inherit(const clang::CXXInheritedCtorInitExpr& construction, State state, States& results);
  void construct(Call call, bool is_zeroed, State state, States& results);
  void zero_fields(const Pointer& at, clang::QualType type, State& state) const;
  /// Copies the element at `first` over the rest of `bits`.
  static void repeat(const Pointer& first, std::int64_t element, std::int64_t bits, State& state);
  void pass_by_value(const Pointer& to, const Pointer& from, clang::QualType type, const clang::Expr& cause,
                     State& state);

  // calls.cpp
  void call(const clang::CallExpr& expression, State state, States& results);
  /// The calls that are being followed, and then `last`.
  [[nodiscard]] std::vector<const clang::Expr*> calls_to(const clang::Expr& last) const;
  /// Leaves the result held under the call's expression.
  void invoke(const Call& call, const clang::FunctionDecl* definition, State state, States& results);
  /// How many steps the call is worth, or what one argument makes it worth.
  std::size_t steps_for(const Call& call, const clang::FunctionDecl& definition, const State& state);
  [[nodiscard]] std::size_t steps_for(const Value& argument, const State& state, bool looks_inside) const;
  std::optional<States> follow(const Call& call, const clang::FunctionDecl& definition, std::size_t steps, State state);
  /// The result of a call that only reads, which is the same when it is repeated on the same contents.
  std::optional<Value> query(const Call& call, State& state);
  static void escape_arguments(const Call& call, State& state);

  // library.cpp
  std::optional<Value> library_call(const Call& call, State& state);
  std::optional<Value> memory_call(llvm::StringRef name, const Call& call, State& state);
  std::optional<Value> string_call(llvm::StringRef name, const Call& call, State& state);
  void set_bytes(const Pointer& at, const Value& count, Fill fill, const Call& call, State& state) const;
  void copy_bytes(const Pointer& to, const Pointer& from, const Value& count, const Call& call, State& state);
  std::optional<std::int64_t> string_length(const Value& text, const State& state) const;

  // sends.cpp
  std::optional<Value> engine_call(const Call& call, State& state);
  void send(const Call& call, const Sink& sink, State& state);
  void record_send(const Call& call, Sink::Kind kind, const Value& payload, const Value& size, const State& state);
  Value receive(Range bits, const clang::Expr& expression, const State& state);
  void note_tag(const State& state);

  const clang::FunctionDecl& function_;
  Functions& functions_;
  const clang::ASTContext& context_;
  Analysis analysis_;
  Terms terms_;
  std::vector<Frame> frames_;
  std::size_t steps_ = 0;
  llvm::SmallDenseMap<const clang::Expr*, Value> unknown_in_step_;
  Value version_in_step_;
  llvm::DenseMap<const void*, ObjectId> objects_;
  /// By the calls that lead to each, so that two calls of one helper allocate two objects.
  std::map<std::vector<const clang::Expr*>, ObjectId> allocations_;
  /// From a ROSS event to its message.
  std::map<ObjectId, ObjectId> messages_;
  Value mpi_byte_ = terms_.fresh();
  /// The symbols of the analysed function's scalar parameters.
  llvm::SmallVector<Value> parameters_;
  bool is_receiving_ = false;
  std::map<Symbol, Range> received_fields_;
};

}  // namespace ebb::lint
