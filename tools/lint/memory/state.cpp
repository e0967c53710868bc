#include "lint/memory/state.hpp"

#include <functional>

namespace ebb::lint {
namespace {

/// Beyond this many, numbers are not remembered, so that a large table does not slow every branch.
constexpr std::size_t cells_max = 1024;
/// Where an object's version is kept, below all its real cells.
constexpr Range version_place{-unbounded, 1 - unbounded};

template <class Sorted, class Key, class Projection>
auto* find_sorted(Sorted& sorted, const Key& key, Projection projection) {
  const auto found = std::ranges::lower_bound(sorted, key, {}, projection);
  return found != sorted.end() && std::invoke(projection, *found) == key ? &*found : nullptr;
}

constexpr auto place_of = [](const Cell& cell) { return std::pair(cell.object, cell.range.begin); };

Mark doubted(Mark mark, Fill fill, const clang::Stmt* cause) {
  if (mark.fill == Fill::unset) return {.fill = fill, .cause = cause};
  if (mark.fill <= Fill::data && fill == Fill::guessed) return {.fill = Fill::rewritten, .cause = cause};
  return mark.fill == Fill::zero ? Mark{Fill::data} : mark;
}

}  // namespace

const State::Contents* State::contents(ObjectId object) const {
  return find_sorted(contents_, object, &Contents::object);
}

std::shared_ptr<const Bits> State::shared_bits(ObjectId object) const {
  if (const Contents* found = contents(object)) return found->bits;
  static const auto set = std::make_shared<const Bits>(Mark{Fill::data});
  static const auto unknown = std::make_shared<const Bits>(Mark{Fill::unknown});
  return object.storage == Storage::global || object.storage == Storage::literal ? set : unknown;
}

const Bits& State::bits(ObjectId object) const {
  const Contents* found = contents(object);
  return found != nullptr ? *found->bits : *shared_bits(object);
}

Bits& State::writable(ObjectId object) {
  auto found = std::ranges::lower_bound(contents_, object, {}, &Contents::object);
  if (found == contents_.end() || found->object != object) {
    found = contents_.insert(found, {object, std::make_shared<Bits>(bits(object))});
  } else if (found->bits.use_count() > 1) {
    found->bits = std::make_shared<Bits>(*found->bits);
  }
  return *found->bits;
}

void State::create(ObjectId object, Mark mark) {
  destroy(object);
  contents_.insert(std::ranges::lower_bound(contents_, object, {}, &Contents::object),
                   {object, std::make_shared<Bits>(mark)});
}

void State::destroy(ObjectId object) {
  erase_cells(object, {-unbounded, unbounded});
  if (const Contents* found = contents(object)) contents_.erase(contents_.begin() + (found - contents_.data()));
}

llvm::ArrayRef<Cell> State::cells(ObjectId object) const {
  const auto found = std::ranges::equal_range(cells_, object, {}, &Cell::object);
  return {cells_.data() + (found.begin() - cells_.begin()), found.size()};
}

const Value* State::cell(const Pointer& at, std::int64_t width) const {
  const Cell* found = find_sorted(cells_, std::pair(at.object, at.offset), place_of);
  return found != nullptr && at.is_exact() && found->range.size() == width ? &found->value : nullptr;
}

llvm::SmallVector<Value, 1> State::erase_cells(ObjectId object, Range range) {
  const auto all = std::ranges::equal_range(cells_, object, {}, &Cell::object);
  const auto first = std::ranges::partition_point(all, [&](const Cell& cell) { return cell.range.end <= range.begin; });
  llvm::SmallVector<Value, 1> pointers;
  auto last = first;
  for (; last != all.end() && last->range.begin < range.end; ++last) {
    if (last->value.is_pointer()) pointers.push_back(last->value);
  }
  cells_.erase(first, last);
  return pointers;
}

void State::remember(const Pointer& at, std::int64_t width, const Value& value) {
  if (!at.is_exact() || width <= 0) return;
  erase_cells(at.object, at.range(width));
  if (value.kind == Value::Kind::unknown || value.is_unset() || (cells_.size() >= cells_max && !value.is_tracked()))
    return;
  cells_.insert(std::ranges::lower_bound(cells_, std::pair(at.object, at.offset), {}, place_of),
                {at.object, at.range(width), value});
}

Value State::version(ObjectId object, const Value& if_none) {
  const Pointer at{object, version_place.begin};
  if (const Value* known = cell(at, version_place.size())) return *known;
  remember(at, version_place.size(), if_none);
  return if_none;
}

void State::forget_pointers_to(ObjectId object) {
  std::erase_if(cells_,
                [&](const Cell& cell) { return cell.value.is_pointer() && cell.value.pointer.object == object; });
}

void State::store(const Pointer& at, std::int64_t width, const Value& value, Mark mark) {
  erase_cells(at.object, version_place);
  if (!at.is_exact()) {
    guess(at, width, mark.cause);
    return escape(value, mark.cause);
  }
  if (mark.fill != Fill::unknown) mark.cause = nullptr;
  if (contents(at.object) != nullptr) writable(at.object).change(at.range(width), [&](Mark /*old*/) { return mark; });
  remember(at, width, value);
}

void State::fill(const Pointer& at, std::int64_t width, Mark mark) {
  erase_cells(at.object, version_place);
  if (!at.is_exact()) return guess(at, width, mark.cause);
  if (mark.fill != Fill::unknown) mark.cause = nullptr;
  erase_cells(at.object, at.range(width));
  writable(at.object).change(at.range(width), [&](Mark /*old*/) { return mark; });
}

void State::mark(ObjectId object, Range range, llvm::function_ref<Mark(Mark)> changed) {
  if (contents(object) != nullptr) writable(object).change(range, changed);
}

void State::guess(const Pointer& at, std::int64_t width, const clang::Stmt* cause) {
  if (contents(at.object) == nullptr && cells(at.object).empty()) return;
  erase_cells(at.object, version_place);
  at.each_place(width, [&](Range range) {
    mark(at.object, range, [&](Mark old) { return doubted(old, Fill::guessed, cause); });
    for (const Value& lost : erase_cells(at.object, range)) escape(lost, cause);
  });
}

void State::copy(const Pointer& to, const Pointer& from, std::int64_t width, Copy how, const clang::Stmt* cause) {
  if (!to.is_exact() || !from.is_exact()) {
    escape_contents(from, width, cause);
    return fill(to, width, {.fill = Fill::unknown, .cause = cause});
  }
  const std::int64_t shift = to.offset - from.offset;
  const std::shared_ptr<const Bits> source = shared_bits(from.object);
  llvm::SmallVector<Cell> values;
  for (const Cell& cell : cells(from.object)) {
    if (from.range(width).contains(cell.range)) values.push_back(cell);
  }
  erase_cells(to.object, to.range(width));
  erase_cells(to.object, version_place);
  Bits& target = writable(to.object);
  source->each(from.range(width), [&](Range range, Mark mark) {
    if (mark.fill == Fill::unknown && mark.cause == nullptr) mark.cause = cause;
    if (mark.fill == Fill::unset) mark.shift += shift;
    const bool is_stand_in = how == Copy::set_bits && mark.fill == Fill::unset;
    target.change(range + shift, [&](Mark old) {
      return is_stand_in && (old.fill != Fill::unset || mark.origin == from.object) ? old : mark;
    });
  });
  for (const Cell& cell : values) remember({to.object, cell.range.begin + shift}, cell.range.size(), cell.value);
}

void State::escape(const Value& value, const clang::Stmt* cause) {
  if (!value.is_pointer()) return;
  Pointer whole = value.pointer;
  if (contents(whole.object) == nullptr && cells(whole.object).empty()) return;
  erase_cells(whole.object, version_place);
  whole.offset = whole.bounds.begin;
  whole.each_place(whole.bounds.size(), [&](Range range) {
    mark(whole.object, range, [&](Mark old) { return doubted(old, Fill::unknown, cause); });
    for (const Value& inner : erase_cells(whole.object, range)) escape(inner, cause);
  });
}

void State::escape_contents(const Pointer& at, std::int64_t width, const clang::Stmt* cause) {
  const Range reach = at.is_exact() ? at.range(width) : every_bit;
  llvm::SmallVector<Value> pointers;
  for (const Cell& cell : cells(at.object)) {
    if (cell.value.is_tracked() && !(cell.range & reach).empty()) pointers.push_back(cell.value);
  }
  for (const Value& pointer : pointers) escape(pointer, cause);
}

void State::escape_globals(const clang::Stmt* cause) {
  llvm::SmallVector<Value> pointers;
  std::erase_if(cells_, [&](const Cell& cell) {
    if (cell.object.storage != Storage::global) return false;
    if (cell.value.is_tracked()) pointers.push_back(cell.value);
    return cell.value.is_constant() || cell.value.is_tracked();
  });
  for (const Value& pointer : pointers) escape(pointer, cause);
  for (const Contents& one : contents_) {
    if (one.object.storage == Storage::global && (one.bits->has(Fill::zero) || one.bits->has(Fill::unset)))
      mark(one.object, every_bit, [&](Mark old) { return doubted(old, Fill::unknown, cause); });
  }
}

void State::hold(const clang::Stmt* expression, const Value& value) {
  release(expression);
  held_.insert(std::ranges::lower_bound(held_, expression, {}, &Held::expression), {expression, value});
}

const Value* State::held(const clang::Stmt* expression) const {
  const Held* found = find_sorted(held_, expression, &Held::expression);
  return found != nullptr ? &found->value : nullptr;
}

void State::release(const clang::Stmt* expression) {
  if (const Held* found = find_sorted(held_, expression, &Held::expression))
    held_.erase(held_.begin() + (found - held_.data()));
}

Ranges State::possible(Symbol symbol) const {
  const Fact* found = find_sorted(facts_, symbol, &Fact::symbol);
  return found != nullptr ? found->values : Ranges::all();
}

bool State::assume(Symbol symbol, const Ranges& values) {
  auto found = std::ranges::lower_bound(facts_, symbol, {}, &Fact::symbol);
  if (found == facts_.end() || found->symbol != symbol) found = facts_.insert(found, {symbol, Ranges::all()});
  found->values = found->values & values;
  return !found->values.empty();
}

}  // namespace ebb::lint
