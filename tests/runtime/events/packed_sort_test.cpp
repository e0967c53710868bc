#include "events/packed_sort.hpp"

#include <vector>

#include <gtest/gtest.h>

#include "ebb/detail/language/random.hpp"

namespace ebb::detail {
namespace {

using Wide = Event<2>;

/// Events that differ only in the bits of `varying`.
std::vector<Wide> wave(const Wide& varying) {
  RandomStream random{7};
  const Wide common{{random.next() >> 2, random.next() << 1, random.next(), random.next()}};
  std::vector<Wide> events(5000, common);
  for (Wide& event : events) {
    for (std::size_t i = 0; i < Wide::word_count; ++i) event.words[i] ^= random.next() & varying.words[i];
  }
  return events;
}

bool is_sorted_packed(std::vector<Wide> events) {
  std::vector<Wide> sorted(events.size());
  Tape<std::uint32_t> scratch;
  if (!sort_packed<2>(events, sorted.data(), scratch)) return false;
  std::sort(events.begin(), events.end());
  EXPECT_TRUE(std::ranges::equal(sorted, events, {}, &Wide::words, &Wide::words));
  return true;
}

TEST(PackedSort, SortsEventsThatDifferInUpTo32Bits) {
  EXPECT_TRUE(is_sorted_packed(wave({})));
  EXPECT_TRUE(is_sorted_packed(wave({{0, 0xfffe, 0x7f00000000, 0}})));
  EXPECT_TRUE(is_sorted_packed(wave({{0, 0x6, 0x1, 0xf000000000000000}})));
  EXPECT_TRUE(is_sorted_packed(wave({{0, 0, 0xffffffff00000000, 0}})));
  EXPECT_TRUE(is_sorted_packed(wave({{0, 0x8002, 0x8001, 0x1}})));
}

TEST(PackedSort, DeclinesAnyOthers) {
  EXPECT_FALSE(is_sorted_packed(wave({{0, 0x2, 0xffffffff, 0}})));
  EXPECT_FALSE(is_sorted_packed(wave({{0, 0, ~std::uint64_t{0}, 0}})));
  for (const std::size_t word : {0U, 1U}) {
    std::vector<Wide> events = wave({{0, 0xfe, 0, 0}});
    events[1].words[word] ^= 1;  // Another time or a box, where no sample looks.
    EXPECT_FALSE(is_sorted_packed(events));
  }
}

}  // namespace
}  // namespace ebb::detail
