#pragma once

#include "ebb/detail/language/arithmetic.hpp"

namespace ebb::detail {

/// `first..=last`, which may end at its type's greatest value. It is its own iterator.
template <class T>
class InclusiveRange {
 public:
  struct End {};

  InclusiveRange(T first, T last) : next_(first), last_(last), done_(last < first) {}

  [[nodiscard]] InclusiveRange begin() const { return *this; }
  [[nodiscard]] End end() const { return {}; }
  bool operator==(End /*end*/) const { return done_; }
  T operator*() const { return next_; }
  void operator++() {
    done_ = next_ == last_;
    next_ = wrapping_add(next_, 1);
  }

 private:
  T next_;
  T last_;
  bool done_;
};

}  // namespace ebb::detail
