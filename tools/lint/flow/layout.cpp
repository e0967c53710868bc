#include "lint/flow/layout.hpp"

#include <clang/AST/RecordLayout.h>
#include <clang/Basic/TargetInfo.h>

namespace ebb::lint {

using namespace clang;

namespace {

constexpr std::int64_t leaves_max = 20'000;

bool holds_address(QualType type) {
  return type->isAnyPointerType() || type->isReferenceType() || type->isMemberFunctionPointerType();
}

class LeafWalk {
 public:
  LeafWalk(Range window, const ASTContext& context, llvm::function_ref<void(const Leaf&)> visit)
      : window_(window), context_(context), visit_(visit) {}

  void walk(QualType type, std::int64_t at, const Leaf::Step* step, bool is_in_union) {
    const Leaf whole{
        Leaf::Kind::value, {at, std::min(at + width_of(type, context_), unbounded)}, type, step, is_in_union};
    const RecordDecl* record = type->getAsRecordDecl();
    const bool is_flexible = record != nullptr && record->hasFlexibleArrayMember();
    if (at >= window_.end || (whole.bits.end <= window_.begin && !is_flexible)) return;
    if (const ArrayType* array = context_.getAsArrayType(type)) return walk_array(array->getElementType(), whole);
    if (record == nullptr || record->getDefinition() == nullptr) {
      return emit(whole, holds_address(type) ? Leaf::Kind::pointer : Leaf::Kind::value,
                  {at, std::min(at + value_width(type, context_), unbounded)});
    }
    if (is_owner(type)) return emit(whole, Leaf::Kind::owner, whole.bits);
    walk_record(*record->getDefinition(), whole, true);
  }

 private:
  void emit(Leaf leaf, Leaf::Kind kind, Range bits) {
    leaf.kind = kind;
    leaf.bits = bits;
    ++leaves_;
    if (!(bits & window_).empty()) visit_(leaf);
  }

  bool is_owner(QualType type) const {
    const CXXRecordDecl* record = type->getAsCXXRecordDecl();
    if (record == nullptr || !is_in_system_header(*record) || record->hasTrivialDestructor() || record->isAggregate())
      return false;
    bool has_address = false;
    const auto note = [&](const Leaf& leaf) { has_address = has_address || leaf.kind >= Leaf::Kind::pointer; };
    LeafWalk(every_bit, context_, note).walk_record(*record->getDefinition(), {{}, {}, type, nullptr, false}, true);
    return has_address;
  }

  void walk_array(QualType element, const Leaf& whole) {
    const std::int64_t step = width_of(element, context_);
    if (step == 0) return;
    if (!is_aggregate(element) && !holds_address(element) && value_width(element, context_) == step)
      return emit(whole, step == 8 ? Leaf::Kind::buffer : Leaf::Kind::value, whole.bits);
    const std::int64_t first = std::max<std::int64_t>(0, (window_.begin - whole.bits.begin) / step);
    for (std::int64_t index = first;; ++index) {
      const Range rest{whole.bits.begin + scaled(index, step), whole.bits.end};
      if ((rest & window_).empty()) return;
      if (index - first == elements_max || leaves_ > leaves_max) return emit(whole, Leaf::Kind::skipped, rest);
      const Leaf::Step inner{whole.step, nullptr, index};
      walk(element, rest.begin, &inner, whole.is_in_union);
    }
  }

  void walk_record(const RecordDecl& record, const Leaf& whole, bool is_complete) {
    const std::int64_t at = whole.bits.begin;
    if (const auto* derived = dyn_cast<CXXRecordDecl>(&record)) {
      if (context_.getASTRecordLayout(derived).hasOwnVFPtr())
        emit(whole, Leaf::Kind::vtable, {at, at + width_of(context_.VoidPtrTy, context_)});
      const auto walk_base = [&](const CXXBaseSpecifier& base) {
        Leaf part = whole;
        part.bits.begin += offset_of(base, *derived);
        walk_record(*base.getType()->getAsCXXRecordDecl()->getDefinition(), part, false);
      };
      for (const CXXBaseSpecifier& base : derived->bases()) {
        if (!base.isVirtual()) walk_base(base);
      }
      if (is_complete) std::ranges::for_each(derived->vbases(), walk_base);
    }
    for (const FieldDecl* field : record.fields()) {
      const Leaf::Step inner{whole.step, field, 0};
      const std::int64_t begin = at + offset_of(*field);
      const bool is_in_union = whole.is_in_union || record.isUnion();
      if (!field->isBitField()) {
        walk(field->getType(), begin, &inner, is_in_union);
      } else if (!field->isUnnamedBitField()) {
        emit({{}, {}, field->getType(), &inner, is_in_union}, Leaf::Kind::value, {begin, begin + width_of(*field)});
      }
    }
  }

  Range window_;
  const ASTContext& context_;
  llvm::function_ref<void(const Leaf&)> visit_;
  std::int64_t leaves_ = 0;
};

/// A library's own members, such as the array inside a `std::array`, mean nothing to its user.
bool is_shown(const FieldDecl& field) {
  return !field.getName().empty() && (!field.getName().starts_with("_") || !is_in_system_header(field));
}

}  // namespace

std::string Leaf::path() const {
  std::string text;
  for (const Step* next = step; next != nullptr; next = next->outer) {
    if (next->field == nullptr) text.insert(0, "[" + std::to_string(next->index) + "]");
    if (next->field != nullptr && is_shown(*next->field)) text.insert(0, "." + next->field->getNameAsString());
  }
  return text.starts_with('.') ? text.substr(1) : text;
}

const FieldDecl* Leaf::field() const {
  for (const Step* next = step; next != nullptr; next = next->outer) {
    if (next->field != nullptr && is_shown(*next->field)) return next->field;
  }
  return nullptr;
}

bool is_aggregate(QualType type) { return type->isRecordType() || type->isArrayType(); }

std::int64_t width_of(QualType type, const ASTContext& context) {
  if (type->isVoidType() || type->isFunctionType()) return 8;
  if (type->isIncompleteType() || type->isDependentType() || type->isPlaceholderType() || type->isUndeducedType() ||
      !type->isConstantSizeType())
    return unbounded;
  return static_cast<std::int64_t>(std::min<std::uint64_t>(context.getTypeSize(type), unbounded));
}

std::int64_t width_of(const FieldDecl& field) {
  const ASTContext& context = field.getASTContext();
  if (field.isBitField()) return field.getBitWidthValue(context);
  if (field.isZeroSize(context)) return 0;
  const std::int64_t width = width_of(field.getType(), context);
  return width == 0 && field.getType()->isArrayType() ? unbounded : width;
}

std::int64_t value_width(QualType type, const ASTContext& context) {
  const bool is_x87 = type->isSpecificBuiltinType(BuiltinType::LongDouble) &&
                      &context.getTargetInfo().getLongDoubleFormat() == &llvm::APFloat::x87DoubleExtended();
  return is_x87 ? 80 : width_of(type, context);
}

std::int64_t data_width(QualType type, const ASTContext& context) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  if (record == nullptr || !record->hasDefinition()) return width_of(type, context);
  return record->isEmpty() ? 0 : context.toBits(context.getASTRecordLayout(record).getNonVirtualSize());
}

std::int64_t offset_of(const ValueDecl& field) {
  return static_cast<std::int64_t>(field.getASTContext().getFieldOffset(&field));
}

std::int64_t offset_of(const CXXBaseSpecifier& base, const CXXRecordDecl& derived) {
  const ASTContext& context = derived.getASTContext();
  const ASTRecordLayout& layout = context.getASTRecordLayout(&derived);
  const CXXRecordDecl* record = base.getType()->getAsCXXRecordDecl();
  return context.toBits(base.isVirtual() ? layout.getVBaseClassOffset(record) : layout.getBaseClassOffset(record));
}

void each_leaf(QualType type, std::int64_t at, Range window, const ASTContext& context,
               llvm::function_ref<void(const Leaf&)> visit) {
  LeafWalk(window, context, visit).walk(type, at, nullptr, false);
}

}  // namespace ebb::lint
