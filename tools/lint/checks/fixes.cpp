#include "lint/checks/fixes.hpp"

#include <clang/Basic/SourceManager.h>
#include <clang/Lex/Lexer.h>
#include <fmt/core.h>

#include "lint/flow/layout.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

/// Whether all zero bytes are a value of the type that `memset` may write.
bool is_clearable(QualType type, const ASTContext& context) {
  const QualType element = context.getBaseElementType(type);
  bool is_plain = element.isTrivialType(context) && !element.isConstQualified() && !element.isVolatileQualified();
  each_leaf(element, 0, every_bit, context, [&](const Leaf& leaf) {
    is_plain =
        is_plain && !leaf.type.isConstQualified() && !leaf.type->isMemberPointerType() && !leaf.type->isReferenceType();
  });
  return is_plain;
}

bool does_nothing(const Expr* initialiser) {
  const auto* construction = dyn_cast_or_null<CXXConstructExpr>(initialiser);
  return initialiser == nullptr ||
         (construction != nullptr && construction->getConstructor()->isTrivial() && construction->getNumArgs() == 0);
}

bool is_all_zero(const Expr* initialiser, const ASTContext& context) {
  if (does_nothing(initialiser) || isa<ImplicitValueInitExpr>(initialiser)) return true;
  if (const auto* list = dyn_cast<InitListExpr>(initialiser))
    return llvm::all_of(list->inits(), [&](const Expr* part) { return is_all_zero(part, context); });
  const Expr* literal = initialiser->IgnoreParenCasts();
  if (const auto* number = dyn_cast<FloatingLiteral>(literal)) return number->getValue().isPosZero();
  if (const auto* number = dyn_cast<IntegerLiteral>(literal)) return number->getValue().isZero();
  return isa<CXXNullPtrLiteralExpr, GNUNullExpr>(literal);
}

/// The statement that declares the variable, if a call may follow it.
const DeclStmt* declaration_of(const VarDecl& variable) {
  const auto* function = dyn_cast_or_null<FunctionDecl>(variable.getParentFunctionOrMethod());
  if (function == nullptr || function->isConstexpr() || function->isTemplateInstantiation()) return nullptr;
  const LangOptions& language = variable.getASTContext().getLangOpts();
  const DeclStmt* found = nullptr;
  each_node(function->getBody(), [&](const Stmt& node) {
    const auto* block = dyn_cast<CompoundStmt>(&node);
    for (unsigned i = 0; block != nullptr && i < block->size(); ++i) {
      const auto* statement = dyn_cast<DeclStmt>(block->body_begin()[i]);
      const bool must_declare =
          !language.C99 && !language.CPlusPlus && i + 1 < block->size() && isa<DeclStmt>(block->body_begin()[i + 1]);
      if (statement != nullptr && !must_declare && llvm::is_contained(statement->decls(), &variable)) found = statement;
    }
  });
  if (found == nullptr) return nullptr;
  // A later initialiser in the same statement could set part of it.
  const auto later = llvm::make_range(llvm::find(found->decls(), &variable) + 1, found->decl_end());
  return llvm::all_of(later,
                      [](const Decl* one) { return isa<VarDecl>(one) && does_nothing(cast<VarDecl>(one)->getInit()); })
             ? found
             : nullptr;
}

class Fixer {
 public:
  explicit Fixer(const Source& source) : source_(source), sources_(source.context.getSourceManager()) {}

  std::vector<Edit> clear_variable(const VarDecl& variable) {
    if (isa<ParmVarDecl>(variable) || variable.getStorageClass() == SC_Register || plain_name(&variable).empty() ||
        !is_aggregate(variable.getType()) || !is_clearable(variable.getType(), source_.context) ||
        !is_all_zero(variable.getInit(), source_.context))
      return {};
    const DeclStmt* statement = declaration_of(variable);
    if (statement == nullptr || !is_editable(statement->getSourceRange())) return {};
    const Place at = source_.place(*statement);
    const StringRef text = sources_.getBufferData(sources_.getFileID(statement->getBeginLoc()));
    const StringRef before = text.take_front(at.begin).drop_front(text.find_last_of("\r\n", at.begin) + 1);
    const StringRef rest = text.substr(at.end).take_until([](char c) { return c == '\r' || c == '\n'; });
    const std::string call = fmt::format("memset(&{0}, 0, sizeof {0});", variable.getNameAsString());
    if (rest.trim().empty() || (rest.ltrim().starts_with("//") && !rest.rtrim().ends_with("\\"))) {
      insert(at, at.end + rest.size(), newline(text) + before.take_front(before.find_first_not_of(" \t")).str() + call);
    } else {
      insert(at, at.end, " " + call);
    }
    declare("memset", "string.h", statement->getBeginLoc());
    return edits_;
  }

  std::vector<Edit> clear_allocation(const CallExpr& call) {
    const std::string name = callee_name(call);
    const Expr& callee = *call.getCallee()->IgnoreImpCasts();
    const auto* reference = dyn_cast<DeclRefExpr>(&callee);
    if ((name != "malloc" && name != "rs_malloc") || reference == nullptr || call.getNumArgs() != 1 ||
        !is_editable(callee.getSourceRange()))
      return {};
    const std::optional<Token> open =
        Lexer::findNextToken(reference->getLocation(), sources_, source_.context.getLangOpts());
    if (!open || open->isNot(tok::l_paren)) return {};
    const std::string zeroing = name == "malloc" ? "calloc" : "rs_calloc";
    if (name != "malloc" && !is_declared(zeroing, call.getBeginLoc())) return {};
    edits_.push_back({source_.place({reference->getLocation(), open->getLocation()}), zeroing + "(1, "});
    declare(zeroing, "stdlib.h", call.getBeginLoc());
    return edits_;
  }

  /// `new T()` zeroes padding too, and `new T` does not.
  std::vector<Edit> clear_creation(const CXXNewExpr& creation) {
    if (creation.getInitializationStyle() != CXXNewInitializationStyle::None || creation.isParenTypeId() ||
        !is_clearable(creation.getAllocatedType(), source_.context) || !is_editable(creation.getSourceRange()))
      return {};
    const Place at = source_.place(creation);
    insert(at, at.end, "()");
    return edits_;
  }

 private:
  bool is_editable(SourceRange range) const {
    return range.getBegin().isFileID() && range.getEnd().isFileID() && !sources_.isInSystemHeader(range.getBegin());
  }

  static std::string newline(StringRef text) { return text.contains("\r\n") ? "\r\n" : "\n"; }

  void insert(const Place& in, std::size_t offset, std::string text) {
    edits_.push_back({{in.file, static_cast<unsigned>(offset), static_cast<unsigned>(offset)}, std::move(text)});
  }

  bool is_declared(StringRef function, SourceLocation use) const {
    const auto name = source_.context.Idents.find(function);
    if (name == source_.context.Idents.end()) return false;
    return llvm::any_of(source_.context.getTranslationUnitDecl()->lookup(name->second), [&](const NamedDecl* found) {
      return llvm::any_of(found->redecls(), [&](const Decl* one) {
        return !one->isImplicit() && sources_.isBeforeInTranslationUnit(one->getLocation(), use);
      });
    });
  }

  /// Includes the header before the file's first `#include`, which comes after any macro that selects features.
  void declare(StringRef function, StringRef header, SourceLocation use) {
    const FileID file = sources_.getFileID(use);
    // A header is fixed for all its includers, whatever this one has declared.
    const StringRef text = sources_.getBufferData(file);
    if (file == sources_.getMainFileID() ? is_declared(function, use) : text.contains(("<" + header + ">").str()))
      return;
    const Place at = source_.place(use);
    insert(at, include_offset(file, text, at.begin), fmt::format("#include <{}>{}", header.str(), newline(text)));
  }

  /// The first `#include` that no `#if` governs; failing that, the top of the file.
  std::size_t include_offset(FileID file, StringRef text, unsigned limit) const {
    Lexer lexer(file, sources_.getBufferOrFake(file), sources_, source_.context.getLangOpts());
    int depth = 0;
    Token token{};
    for (lexer.LexFromRawLexer(token); token.isNot(tok::eof) && sources_.getFileOffset(token.getLocation()) < limit;) {
      const Token hash = token;
      lexer.LexFromRawLexer(token);
      if (hash.isNot(tok::hash) || !hash.isAtStartOfLine() || token.isNot(tok::raw_identifier)) continue;
      const StringRef directive = token.getRawIdentifier();
      depth += directive.starts_with("if") ? 1 : directive == "endif" ? -1 : 0;
      if (directive == "include" && depth == 0) return sources_.getFileOffset(hash.getLocation());
    }
    return text.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  }

  const Source& source_;
  const SourceManager& sources_;
  std::vector<Edit> edits_;
};

}  // namespace

Note note_on_origin(const Object& origin, const Source& source) {
  const auto* variable = dyn_cast_or_null<VarDecl>(origin.declaration);
  const Expr* making = variable != nullptr ? variable->getInit() : origin.expression;
  if (making != nullptr) making = making->IgnoreImplicit()->IgnoreParenCasts();
  std::string text =
      variable != nullptr ? fmt::format("'{}' is not cleared", variable->getNameAsString()) : "this is not cleared";
  if (isa_and_nonnull<InitListExpr, CompoundLiteralExpr, CXXParenListInitExpr>(making)) {
    text += ": a brace initialiser sets the fields alone, where 'memset' would clear it all";
  } else if (isa_and_nonnull<CXXConstructExpr>(making) && !does_nothing(making)) {
    text += ": a constructor sets only what it names";
  }
  return {source.place(origin), text};
}

std::vector<Edit> clearing_for(const Object& origin, const Source& source) {
  if (const auto* variable = dyn_cast_or_null<VarDecl>(origin.declaration))
    return Fixer(source).clear_variable(*variable);
  if (const auto* call = dyn_cast_or_null<CallExpr>(origin.expression)) return Fixer(source).clear_allocation(*call);
  if (const auto* creation = dyn_cast_or_null<CXXNewExpr>(origin.expression))
    return Fixer(source).clear_creation(*creation);
  return {};
}

}  // namespace ebb::lint
