#include "values/json.hpp"

#include <cmath>
#include <limits>

#include <gtest/gtest.h>

#include "samples.hpp"

namespace ebb::detail {
namespace {

using samples::Tree;

template <class T>
std::string as_json(const T& value) {
  Tape<std::byte> bytes;
  append_serialised(bytes, value);
  ByteReader in{bytes.begin()};
  std::string json;
  append_json(json, type_info<T>(), in);
  EXPECT_EQ(in.next, bytes.end());
  return json;
}

template <class T>
std::string contrast(const T& a, const T& b) {
  Tape<std::byte> bytes;
  append_serialised(bytes, a);
  append_serialised(bytes, b);
  ByteReader left{bytes.begin()};
  ByteReader right{bytes.begin() + serialised_size(a)};
  const auto found = first_difference(type_info<T>(), left, right);
  return found ? found->path + ": " + found->left + " " + found->right : "same";
}

TEST(Json, ShowsNumbersExactly) {
  EXPECT_EQ(as_json(std::array<std::int8_t, 3>{-128, -1, 127}), "[-128,-1,127]");
  EXPECT_EQ(as_json(std::numeric_limits<std::int64_t>::min()), "-9223372036854775808");
  EXPECT_EQ(as_json(~std::uint64_t{0}), "18446744073709551615");
  EXPECT_EQ(as_json(0.1F), "0.1");
  EXPECT_EQ(as_json(List<double>{1e300, -0.0, INFINITY, -INFINITY, -std::nan("")}),
            R"([1e+300,-0,"Infinity","-Infinity","NaN"])");
}

TEST(Json, KeepsTextAsText) { EXPECT_EQ(as_json(std::string("\"\\\n\0\1é", 7)), R"("\"\\\n\u0000\u0001é")"); }

TEST(Json, ShowsNestedValues) {
  EXPECT_EQ(as_json(Tree{"a", {{"b", {}}}}), R"({"label":"a","children":[{"label":"b","children":[]}]})");
  EXPECT_EQ(as_json(Map<bool, Heap<int>>{{true, {2, 1}}, {false, {}}}), "[[false,[]],[true,[1,2]]]");
}

TEST(Differences, LeadToTheSmallestPart) {
  const Tree tree{"a", {{"b", {}}, {"c", {}}}};
  EXPECT_EQ(contrast(tree, tree), "same");
  EXPECT_EQ(contrast(tree, Tree{"a", {{"b", {}}, {"d", {}}}}), R"(.children[1].label: "c" "d")");
  EXPECT_EQ(contrast(List<int>{1}, List<int>{1, 2}), ": [1] [1,2]");
  EXPECT_EQ(contrast(Map<int, double>{{7, 0.0}}, Map<int, double>{{7, -0.0}}), "[7]: 0 -0");
  EXPECT_EQ(contrast(Map<int, int>{{7, 1}}, Map<int, int>{{8, 1}}), ": [[7,1]] [[8,1]]");
}

}  // namespace
}  // namespace ebb::detail
