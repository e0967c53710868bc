#include "results/digest.hpp"

#include <fmt/core.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "ebb/detail/values/codec.hpp"
#include "engine/world.hpp"

namespace ebb::detail {
namespace {

void append(Tape<std::byte>& bytes, auto... values) { (append_serialised(bytes, values), ...); }

}  // namespace

std::uint64_t hash_bytes(const std::byte* bytes, std::size_t size, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes, size, seed);
}

std::uint64_t hash_entities(const World& world, std::uint32_t type, std::uint32_t first, std::uint32_t last) {
  const EntityArray& array = world.types[type];
  std::uint64_t sum = 0;
  Tape<std::byte> bytes;
  for (std::uint32_t index = first; index < last; ++index) {
    bytes.clear();
    append(bytes, array.random(index).position);
    world.model.entities[type].serialise_state(array.slot(index), bytes);
    sum += hash_bytes(bytes.begin(), bytes.size(), std::uint64_t{type} << 32 | index);
  }
  return sum;
}

std::uint64_t hash_output(std::uint64_t earlier_output, const Effect& effect) {
  std::array<std::byte, 20> header{};
  ByteWriter out{header.data()};
  out.put(earlier_output);
  out.put(effect.time_bits);
  out.put(static_cast<std::uint32_t>(effect.kind() == EffectKind::line ? 0 : effect.target + 1));
  return hash_bytes(effect.data(), effect.size, hash_bytes(header.data(), header.size(), 0));
}

std::string digest(std::uint64_t state_hash, std::uint64_t output_hash, std::span<const Stat> stats,
                   std::uint64_t events) {
  Tape<std::byte> bytes;
  append(bytes, state_hash, output_hash, events);
  for (const Stat& stat : stats) {
    append(bytes, stat.count, stat.total, stat.mean, stat.sd, stat.min, stat.max, stat.below, stat.above);
    for (const std::uint64_t bin : stat.bins) append(bytes, bin);
  }
  return fmt::format("{:016x}", hash_bytes(bytes.begin(), bytes.size(), 0));
}

}  // namespace ebb::detail
