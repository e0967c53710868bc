// An error on its way from one rank to the others.
#pragma once

#include <exception>

#include "ranks/parcel.hpp"

namespace ebb::detail {

/// `error` is null if the rank only leaves.
Parcel notice_of(const std::exception_ptr& error, unsigned rank);

/// Throws an error of the same kind, which names the rank that it came from.
[[noreturn]] void throw_notice(const Parcel& notice);

}  // namespace ebb::detail
