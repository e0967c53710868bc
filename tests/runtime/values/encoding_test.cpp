#include "ebb/encoding.hpp"

#include <gmock/gmock.h>

#include "samples.hpp"

namespace ebb::detail {
namespace {

std::vector<std::byte> octets(std::initializer_list<int> values) {
  std::vector<std::byte> bytes;
  for (const int value : values) bytes.push_back(static_cast<std::byte>(value));
  return bytes;
}

template <class T>
std::string refusal(const std::vector<std::byte>& bytes) {
  try {
    ebb::decode<T>(bytes);
    return "";
  } catch (const UsageError& error) {
    return std::string(error.what()).substr(std::string_view("cannot decode the bytes").size());
  }
}

/// Whatever is accepted must be the one form of its value.
template <class T>
void expect_only_true_forms_decode() {
  samples::Sampler sampler(3);
  for (int round = 0; round < 200; ++round) {
    const auto value = sampler.make<T>();
    if (!first_flaw(value).empty()) continue;
    const std::vector<std::byte> bytes = ebb::encode(value);
    ASSERT_EQ(ebb::compare(ebb::decode<T>(bytes), value), 0);
    for (auto end = bytes.begin(); end != bytes.end(); ++end)
      ASSERT_THAT(refusal<T>({bytes.begin(), end}), testing::EndsWith("the bytes end too soon"));
    std::vector<std::byte> damaged = bytes;
    damaged[sampler.below(damaged.size())] = static_cast<std::byte>(sampler.below(round % 2 == 0 ? 3 : 256));
    if (refusal<T>(damaged).empty()) {
      ASSERT_EQ(ebb::encode(ebb::decode<T>(damaged)), damaged);
    }
  }
}

TEST(Encoding, AcceptsEachValuesFormAndNoOther) {
  expect_only_true_forms_decode<samples::Tree>();
  expect_only_true_forms_decode<Map<float, Heap<bool>>>();
  expect_only_true_forms_decode<Set<std::array<std::int8_t, 2>>>();
  expect_only_true_forms_decode<Queue<double>>();
}

TEST(Encoding, SaysWhatIsWrongAndWhere) {
  EXPECT_EQ(refusal<std::uint8_t>(octets({1, 2, 3})), ": 2 bytes are left over");
  EXPECT_EQ(refusal<List<bool>>(octets({1, 1, 1, 2, 0})), " at [1]: 2 is not a bool");
  EXPECT_EQ(refusal<List<bool>>(octets({7})), ": 7 marks neither an element nor the end");
  EXPECT_EQ(refusal<Set<bool>>(octets({1, 1, 1, 1, 0})), ": a key is repeated");
  EXPECT_EQ(refusal<Heap<bool>>(octets({1, 1, 1, 1, 0})), "");
  EXPECT_EQ(refusal<Heap<bool>>(octets({1, 1, 1, 0, 0})), ": the elements are out of order");
  EXPECT_EQ(refusal<float>(octets({0xff, 0xc0, 0, 0})), ": a NaN is not all ones");
  EXPECT_EQ(refusal<samples::Tree>(octets({1, 3, 0, 0})), " at .label: text has a bad escape");
  EXPECT_EQ(refusal<std::string>(octets({0xc3, 0})), ": text is not UTF-8");
  EXPECT_THROW(ebb::encode(std::string("\xc3")), UsageError);
}

TEST(Encoding, RefusesNestingThatWouldOverflowTheStack) {
  std::vector<std::byte> bytes;
  for (int level = 0; level < 1'000'000; ++level) bytes.insert(bytes.end(), {std::byte{0}, std::byte{1}});
  EXPECT_THAT(refusal<samples::Tree>(bytes), testing::EndsWith("containers are nested over 2000 deep"));
}

}  // namespace
}  // namespace ebb::detail
