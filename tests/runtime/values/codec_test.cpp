#include "ebb/detail/values/codec.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "ebb/detail/events/payload.hpp"
#include "samples.hpp"

namespace ebb::detail {
namespace {

using namespace std::string_literals;
using samples::Kind;
using samples::Sampler;
using samples::Teller;
using samples::Tree;
using samples::Visit;

constexpr double inf = std::numeric_limits<double>::infinity();
constexpr double nan = std::numeric_limits<double>::quiet_NaN();
constexpr Visit loan_visit{Kind::loan, 1.0, -2, true, {7}, {-128, 127}, -2.0F};

static_assert(serialised_size<Visit>() == 22 && field_bytes<Visit>() == 22 && !is_boxed<Visit>);
static_assert(serialised_size<NoKey>() == 0);
static_assert(serialised_size<LargeArray<Visit, 1000>>() == 22'000);
static_assert(serialised_size<Tree>() == variable_size && serialised_size<std::array<Tree, 2>>() == variable_size);
static_assert(!is_boxed<std::array<std::uint8_t, 32>> && is_boxed<std::array<std::uint8_t, 33>>);

int sign(int order) { return order < 0 ? -1 : static_cast<int>(order > 0); }
int order_by_less(const auto& a, const auto& b) { return static_cast<int>(b < a) - static_cast<int>(a < b); }

/// Held as a string, which compares as unsigned bytes.
std::string bytes_of(const auto& value) {
  std::string bytes(serialised_size(value), '?');
  serialise(value, reinterpret_cast<std::byte*>(bytes.data()));
  return bytes;
}

std::string hex(const auto& value) {
  std::string text;
  for (const char byte : bytes_of(value)) text += fmt::format("{:02x}", static_cast<std::uint8_t>(byte));
  return text;
}

/// One value in each of the forms that must order alike.
struct Forms {
  std::string text;
  std::string bytes;
  Event<payload_words_max> event;
};

void expect_same_order(const std::vector<Forms>& forms, const std::vector<int>& orders) {
  auto order = orders.begin();
  for (const Forms& a : forms) {
    for (const Forms& b : forms) {
      ASSERT_EQ(order_by_less(a.bytes, b.bytes), *order) << a.text << " and " << b.text;
      ASSERT_EQ(order_by_less(a.event, b.event), *order) << a.text << " and " << b.text;
      ASSERT_EQ(a.text == b.text, *order == 0) << a.text << " and " << b.text;
      ++order;
    }
  }
}

/// Checks that seeded values survive as bytes and in an event, and that both order them as `compare` does.
template <class T>
void expect_faithful() {
  Sampler sampler(1);
  BoxPool boxes;
  List<T> values;
  std::vector<Forms> forms;
  for (int i = 0; i < 120; ++i) {
    const auto value = sampler.make<T>();
    values.push_back(value);
    const Forms& form = forms.emplace_back(
        Forms{to_text(value), bytes_of(value), make_event<payload_words_max>(make_key(0, is_boxed<T>), value, boxes)});
    EXPECT_EQ(to_text(deserialise<T>(reinterpret_cast<const std::byte*>(form.bytes.data()))), form.text);
    EXPECT_EQ(to_text(payload_of<T>(form.event)), form.text);
  }
  std::vector<int> orders;
  for (const T& a : values) {
    for (const T& b : values) orders.push_back(sign(compare(a, b)));
  }
  expect_same_order(forms, orders);
  for (const Forms& form : forms) {
    if (form.event.boxed()) boxes.release(form.event.box());
  }
}

template <class T>
void expect_ascending(std::initializer_list<T> values) {
  for (const T* next = values.begin() + 1; next != values.end(); ++next) {
    EXPECT_LT(compare(next[-1], *next), 0) << to_text(*next);
  }
}

TEST(Codec, TheTotalOrderIsTheLanguages) {
  expect_ascending<double>({-inf, -1, -5e-324, -0.0, 0.0, 5e-324, 1, inf, -nan});
  EXPECT_EQ(compare(nan, -nan), 0);
  expect_ascending<std::int8_t>({-128, -1, 0, 127});
  expect_ascending<bool>({false, true});
  expect_ascending<Kind>({Kind::cash, Kind::loan, Kind::card});
  expect_ascending<Ref<Teller>>({{1}, {256}, {0x80000000}});
  expect_ascending<std::string>({"", "\0"s, "\0\0"s, "\1", "a", "ab", "b", "\xc3\xa9"});
  expect_ascending<List<int>>({{}, {-1}, {0}, {0, -1}, {1}});
  expect_ascending<Heap<int>>({{3, 1}, {2}});
  expect_ascending<Map<int, int>>({{{1, 1}, {9, 9}}, {{1, 2}}, {{2, 0}}});
  expect_ascending<Tree>({{"a", {}}, {"a", {Tree{}}}, {"b", {}}});
}

// Digests depend on these, so they are never out of date.
TEST(Codec, BytesArePinned) {
  EXPECT_EQ(hex(true), "01");
  EXPECT_EQ(hex(0x01020304U), "01020304");
  EXPECT_EQ(hex(std::int64_t{-1}), "7fffffffffffffff");
  EXPECT_EQ(hex(0.0), "8000000000000000");
  EXPECT_EQ(hex(-0.0), "7fffffffffffffff");
  EXPECT_EQ(hex(-nan), "ffffffffffffffff");
  EXPECT_EQ(hex(std::numeric_limits<float>::quiet_NaN()), "ffffffff");
  EXPECT_EQ(hex("a\0\1\2"s), "61010101020200");
  EXPECT_EQ(hex(List<std::uint8_t>{0, 9}), "0100010900");
  EXPECT_EQ(hex(Heap<std::uint8_t>{9, 7, 8}), "01070108010900");
  EXPECT_EQ(hex(Map<std::uint8_t, bool>{{5, true}, {4, false}}), "01040001050100");
  EXPECT_EQ(hex(Tree{"a", {{"b", {}}}}), "61000162000000");
  EXPECT_EQ(hex(loan_visit), "01bff00000000000007ffe010000000700ff3fffffff");
  EXPECT_EQ(hex(NoKey{}), "");
}

TEST(Codec, PayloadWordsAreTheBytesPaddedWithZeros) {
  BoxPool boxes;
  const std::array<std::uint64_t, 6> words{8, 6, 0x01bff00000000000, 0x007ffe0100000007, 0x00ff3fffffff0000, 0};
  EXPECT_EQ(make_event<4>(make_key(8, 6), loan_visit, boxes).words, words);
  EXPECT_EQ(make_event<1>(0, std::uint8_t{0xab}, boxes).words[2], 0xab00000000000000);
  EXPECT_EQ(make_event<0>(make_key(8, 6), NoKey{}, boxes).tie(), 6U);
}

TEST(Codec, ScalarsKeepValueAndOrder) {
  expect_faithful<bool>();
  expect_faithful<std::int8_t>();
  expect_faithful<std::uint16_t>();
  expect_faithful<std::int64_t>();
  expect_faithful<std::uint64_t>();
  expect_faithful<float>();
  expect_faithful<double>();
}

TEST(Codec, StringsKeepValueAndOrder) {
  expect_faithful<std::string>();
  expect_faithful<std::array<std::string, 2>>();
}

TEST(Codec, RecordsAndArraysKeepValueAndOrder) {
  expect_faithful<Visit>();
  expect_faithful<Tree>();
  expect_faithful<std::array<double, 4>>();
  expect_faithful<LargeArray<std::int64_t, 5>>();
}

TEST(Codec, NestedContainersKeepValueAndOrder) {
  expect_faithful<List<Queue<bool>>>();
  expect_faithful<Heap<Set<std::uint8_t>>>();
  expect_faithful<Map<double, Heap<std::string>>>();
}

TEST(Text, OfScalars) {
  EXPECT_EQ(to_text(std::int8_t{-65}), "-65");
  EXPECT_EQ(to_text(std::uint8_t{65}), "65");
  EXPECT_EQ(to_text(0.1F), "0.1");
  EXPECT_EQ(to_text(0.1 + 0.2), "0.30000000000000004");
  EXPECT_EQ(to_text(List<double>{-0.0, -inf, -nan, 1e100}), "[-0, -inf, nan, 1e+100]");
  EXPECT_EQ(to_text(Ref<samples::Bank>{}), "Bank");
}

TEST(Text, OfStringsHasTheEscapesOfJson) {
  EXPECT_EQ(to_text("\"\\\n\r\t\0\x1f\x7f\xc3\xa9"s), "\"\\\"\\\\\\n\\r\\t\\u0000\\u001f\\u007f\xc3\xa9\"");
}

TEST(Text, OfRecordsAndContainers) {
  EXPECT_EQ(
      to_text(loan_visit),
      "Visit { kind: loan, wait: 1, change: -2, served: true, teller: Teller[7], marks: [-128, 127], share: -2 }");
  EXPECT_EQ(to_text(Tree{}), R"(Tree { label: "", children: [] })");
  EXPECT_EQ(to_text(Heap<int>{3, 2, 1}), "[1, 2, 3]");
  EXPECT_EQ(to_text(Map<Kind, Set<int>>{{Kind::card, {}}, {Kind::cash, {2, 1}}}), "{cash: [1, 2], card: []}");
}

TEST(Text, PrintKeepsNumbersAndStringsFormattable) {
  using samples::here;
  EXPECT_EQ(detail::format(here, "{:.2f} {:x} {:>3} {} {:<5}|", 0.126, std::uint8_t{255}, "a"s, true, Kind::cash),
            "0.13 ff   a true cash |");
  EXPECT_EQ(detail::format(here, "{{}}"), "{}");
  EXPECT_TRUE(samples::fault_of([] { detail::format(here, "{:{}}", 1, -1); }).starts_with("cannot format: "));
}

}  // namespace
}  // namespace ebb::detail
