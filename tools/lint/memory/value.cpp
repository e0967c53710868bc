#include "lint/memory/value.hpp"

namespace ebb::lint {

Pointer Pointer::member(std::int64_t at, std::int64_t width) const {
  Pointer result = *this;
  if (adrift) return result;
  result.offset = std::min(offset + at, unbounded);
  result.bounds = result.range(width);
  return result;
}

Pointer Pointer::moved(std::int64_t distance) const {
  Pointer result = *this;
  const std::int64_t target = std::clamp(offset + distance, -unbounded, unbounded);
  if (is_exact()) {
    result.offset = target;
    if (target < bounds.begin || target > bounds.end) result.bounds = every_bit;
  } else if (target >= bounds.begin && target < bounds.end) {
    result.offset = target;
  } else if (distance % stride != 0) {
    return Pointer{object}.indexed(8);
  } else {
    result.index.reset();
  }
  return result;
}

Pointer Pointer::indexed(std::int64_t step) const {
  Pointer result = *this;
  result.index.reset();
  if (step <= 0 || step == stride) return result;
  if (!is_exact()) {
    result.adrift = true;
    return result;
  }
  // A pointer to one member, once indexed, has left that member.
  const Range array = bounds.size() > step && offset >= bounds.begin ? bounds : Range{offset, unbounded};
  result.offset = array.begin + (offset - array.begin) % step;
  result.bounds = result.range(step);
  result.stride = step;
  result.repeats = (array.end - result.offset + step - 1) / step;
  return result;
}

void Pointer::each_place(std::int64_t width, llvm::function_ref<void(Range)> visit) const {
  const Range first = adrift ? bounds : range(width);
  if (is_exact()) return visit(first);
  const std::int64_t apart = first.size() < stride ? std::min(repeats, elements_max) : 0;
  for (std::int64_t i = 0; i < apart; ++i) visit((first + scaled(i, stride)) & every_bit);
  const Range rest{first.begin + scaled(apart, stride), first.begin + scaled(repeats, stride)};
  visit(rest & every_bit);
}

std::int64_t scaled(std::int64_t count, std::int64_t width) {
  std::int64_t product = 0;
  if (__builtin_mul_overflow(count, width, &product)) return (count < 0) == (width < 0) ? unbounded : -unbounded;
  return std::clamp(product, -unbounded, unbounded);
}

}  // namespace ebb::lint
