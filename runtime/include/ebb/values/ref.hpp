#pragma once

#include <cstdint>

namespace ebb {

/// `ref<Entity>`: names one instance of an entity type.
template <class Entity>
struct Ref {
  std::uint32_t index = 0;

  friend bool operator==(Ref a, Ref b) { return a.index == b.index; }
};

}  // namespace ebb
