// The C++ types behind Ebb's values.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>

#include "ebb/values/compare.hpp"
#include "ebb/values/heap.hpp"
#include "ebb/values/large_array.hpp"
#include "ebb/values/list.hpp"
#include "ebb/values/queue.hpp"
#include "ebb/values/ref.hpp"
#include "ebb/values/state.hpp"

namespace ebb {

template <class T>
using Set = std::set<T, detail::Less>;

template <class Key, class Value>
using Map = std::map<Key, Value, detail::Less>;

}  // namespace ebb
