// The digest is promised across releases, so none of this changes. All hashing is XXH3 over serialised forms.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "ebb/detail/worker/effects.hpp"
#include "ebb/report.hpp"

namespace ebb::detail {

class World;

std::uint64_t hash_bytes(const std::byte* bytes, std::size_t size, std::uint64_t seed);

/// Extends the hash of all earlier output by one line or row.
std::uint64_t hash_output(std::uint64_t earlier_output, const Effect& effect);

/// Entities' hashes are summed, so any part of them can be hashed anywhere.
std::uint64_t hash_entities(const World& world, std::uint32_t type, std::uint32_t first, std::uint32_t last);

std::string digest(std::uint64_t state_hash, std::uint64_t output_hash, std::span<const Stat> stats,
                   std::uint64_t events);

}  // namespace ebb::detail
