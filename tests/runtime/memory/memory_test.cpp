#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <new>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "../values/samples.hpp"
#include "ebb/detail/memory/box.hpp"
#include "ebb/detail/memory/pages.hpp"
#include "ebb/detail/memory/tape.hpp"

namespace ebb::detail {
namespace {

bool all_are(std::byte value, const std::byte* bytes, std::size_t size) {
  return std::all_of(bytes, bytes + size, [&](std::byte byte) { return byte == value; });
}

TEST(Pages, AreZeroedAlignedAndWritableAtEverySize) {
  // Each side of where blocks start to be mapped, and to be on huge pages.
  for (const std::size_t size :
       {1U, 1025U, 127U << 10, (128U << 10) - 1, 129U << 10, (1U << 20) - 2000, 1U << 20, 5U << 20}) {
    const Pages pages(size);
    EXPECT_GE(pages.size(), size);
    EXPECT_EQ(std::bit_cast<std::uintptr_t>(pages.data()) % Pages::alignment, 0U);
    EXPECT_TRUE(all_are(std::byte{0}, pages.data(), pages.size())) << size;
    std::memset(pages.data(), 0xff, pages.size());
  }
}

TEST(Pages, MoveWithoutCopying) {
  Pages pages(100);
  const std::byte* data = pages.data();
  Pages other(1 << 20);
  other = Pages(std::move(pages));
  EXPECT_EQ(other.data(), data);
  EXPECT_EQ(other.size(), Pages::alignment);
}

TEST(Pages, OfNoSizeOrAnImpossibleOne) {
  EXPECT_EQ(Pages(0).data(), nullptr);
  EXPECT_THROW(Pages{std::numeric_limits<std::size_t>::max()}, std::bad_alloc);
  EXPECT_THROW(Pages{std::size_t{1} << 59}, std::bad_alloc);
}

TEST(Tape, ValuesKeepTheirPositions) {
  using Value = std::array<std::uint32_t, 3>;  // Its size does not divide a page.
  samples::Sampler sampler(1);
  Tape<Value> tape;
  const auto position_of = [](std::uint32_t number) { return number * std::uint32_t{sizeof(Value)}; };
  std::uint32_t first = 0;
  std::uint32_t end = 0;
  for (int round = 0; round < 2000; ++round) {
    const std::size_t choice = sampler.below(100);
    const auto some = static_cast<std::uint32_t>(sampler.below(tape.size() + 1));
    if (choice == 0) {
      tape.clear();
      first = end;
    } else if (choice < 10) {
      tape.truncate(some);
      end = first + some;
    } else if (choice < 30) {
      first += some;
      tape.forget_before(tape.at(position_of(first)));
    } else if (choice < 60) {
      for (std::size_t n = sampler.below(200); n > 0; --n) tape.push({end++});
    } else {
      std::vector<Value> values(sampler.below(200));
      for (Value& value : values) value = {end++};
      tape.append(values.data(), values.data() + values.size());
    }
    ASSERT_EQ(tape.position_of(tape.begin()), position_of(first));
    ASSERT_EQ(tape.end_position(), position_of(end));
    for (std::uint32_t number = first; number != end; ++number)
      ASSERT_EQ(tape.at(position_of(number))->front(), number);
  }
}

TEST(Tape, InSteadyUseItStaysInPlaceWhilePositionsWrap) {
  constexpr std::size_t chunk = 100'000;
  Tape<std::uint8_t> tape;
  const std::uint8_t* start = tape.extend(chunk);
  for (std::uint64_t total = chunk; total < (std::uint64_t{1} << 32) + 10 * chunk; total += chunk) {
    tape.forget_before(tape.end() - 1);
    const auto kept = tape.position_of(tape.begin());
    const auto mark = static_cast<std::uint8_t>(total / chunk);
    *tape.begin() = mark;
    tape.extend(chunk);
    ASSERT_EQ(kept, static_cast<std::uint32_t>(total - 1));
    ASSERT_EQ(*tape.at(kept), mark);
  }
  EXPECT_LT(std::bit_cast<std::uintptr_t>(tape.end()) - std::bit_cast<std::uintptr_t>(start), 4 * chunk);
}

TEST(Tape, AMoveLeavesAnEmptyTapeThatSharesNothing) {
  std::array<Tape<int>, 2> tapes;
  tapes[0].push(1);
  tapes[1].push(9);
  tapes[1] = std::move(tapes[0]);
  EXPECT_TRUE(tapes[0].empty());
  tapes[0].push(2);
  tapes[1].push(3);
  const Tape<int> taken = std::move(tapes[1]);
  EXPECT_TRUE(tapes[1].empty());
  EXPECT_EQ(std::vector(tapes[0].begin(), tapes[0].end()), std::vector{2});
  EXPECT_EQ(std::vector(taken.begin(), taken.end()), (std::vector{1, 3}));
}

TEST(BoxPool, ReusesABoxOfTheSameClassFromAnyPool) {
  BoxPool sender;
  BoxPool receiver;
  Box* box = sender.allocate(40);
  const auto address = std::bit_cast<std::uintptr_t>(box);
  receiver.release(box);
  Box* larger = receiver.allocate(65 - sizeof(Box));
  Box* alike = receiver.allocate(64 - sizeof(Box));
  EXPECT_NE(std::bit_cast<std::uintptr_t>(larger), address);
  EXPECT_EQ(std::bit_cast<std::uintptr_t>(alike), address);
  EXPECT_EQ(alike->size, 64 - sizeof(Box));
  sender.release(larger);
  sender.release(alike);
}

TEST(BoxPool, ASharedBoxIsFreedByItsLastOwner) {
  BoxPool pool;
  Box* box = pool.allocate(40);
  pool.release(box->share());
  Box* other = pool.allocate(40);
  EXPECT_NE(other, box);
  pool.release(box);
  EXPECT_EQ(pool.allocate(40), box);
  pool.release(box);
  pool.release(other);
}

TEST(BoxPool, KeepsABoundedNumber) {
  BoxPool pool;
  std::vector<Box*> boxes(5000);
  for (Box*& box : boxes) box = pool.allocate(1024 - sizeof(Box));
  const auto last_kept = std::bit_cast<std::uintptr_t>(boxes[4095]);  // It completes 4 MiB.
  for (Box* box : boxes) pool.release(box);
  Box* next = pool.allocate(1024 - sizeof(Box));
  EXPECT_EQ(std::bit_cast<std::uintptr_t>(next), last_kept);
  pool.release(next);
}

TEST(BoxPool, LiveBoxesNeverOverlap) {
  samples::Sampler sampler(2);
  BoxPool pool;
  std::array<Box*, 64> boxes{};
  for (Box*& box : boxes) box = pool.allocate(0);
  for (int round = 0; round < 5000; ++round) {
    const std::size_t i = sampler.below(boxes.size());
    EXPECT_TRUE(all_are(static_cast<std::byte>(i), boxes[i]->bytes(), boxes[i]->size));
    pool.release(boxes[i]);
    boxes[i] = pool.allocate(sampler.below(2200));  // Some are too large for any class.
    std::memset(boxes[i]->bytes(), static_cast<int>(i), boxes[i]->size);
  }
  for (Box* box : boxes) pool.release(box);
}

TEST(BoxPool, ACopyComparesEqualUntilChanged) {
  BoxPool pool;
  Box* box = pool.allocate(100);
  std::memset(box->bytes(), 0x7f, box->size);
  Box* twin = pool.copy(*box);
  EXPECT_EQ(twin->size, 100U);
  EXPECT_EQ(compare_boxes(*box, *twin), 0);
  twin->bytes()[99] = std::byte{0x80};
  EXPECT_LT(compare_boxes(*box, *twin), 0);
  EXPECT_GT(compare_boxes(*twin, *box), 0);
  pool.release(box);
  pool.release(twin);
}

}  // namespace
}  // namespace ebb::detail
