// Verification must be able to fail. Each test gives shelf.ebb a hand-written reverse handler with one mistake.
#include "verify/verify.hpp"

#include <gmock/gmock.h>

#include "support/outcome.hpp"

// Generated code silences warnings, which must not last into the next file of a unity build.
#pragma GCC diagnostic push
#include "shelf.ebb.cpp"  // The generated handlers are private to it.

namespace ebb::generated {
namespace {

using testing::HasSubstr;

enum class Mistake : std::uint8_t { none, keeps_stock, keeps_tag, keeps_timer, skips_journal, faults, harms_neighbour };

template <Mistake Made>
struct HandWritten : on_Shelf_Restock {
  static void reverse(Context& cx, rt::Rewind& journal, Self& self, const shelf::Restock& e) {
    if (Made == Mistake::skips_journal) return;
    if (Made == Mistake::faults) rt::at(self.state.lots, 2, {});
    const Self after = self;
    on_Shelf_Restock::reverse(cx, journal, self, e);
    if (Made == Mistake::keeps_stock) self.state.stock = after.state.stock;
    if (Made == Mistake::keeps_tag && self.state.stock != 0) self.state.lots = after.state.lots;
    if (Made == Mistake::keeps_timer) self.timers = after.timers;
    if (Made == Mistake::harms_neighbour && cx.index == 0) (&self)[1].state.lots[0].weight = 99;
  }
};

template <Mistake Made>
rt::Subject shelf_with() {
  static const auto handlers = [] {
    auto table = handler_table;
    table[on_Shelf_Restock::id] = rt::describe_handler<Code, HandWritten<Made>>();
    return table;
  }();
  static const rt::ModelInfo model = [] {
    rt::ModelInfo info = model_info;
    info.handlers = handlers;
    return info;
  }();
  return {&model, std::make_shared<shelf::Model::Params>()};
}

std::string first_failure(const rt::Subject& subject) {
  const rt::Outcome expected = test::run_sequential(subject);
  for (const rt::Method& method : rt::methods_to_verify({})) {
    if (method.engine == Engine::null_message && !expected.has_lookahead) continue;
    const rt::Verdict verdict = rt::verify(subject, method, expected);
    if (!verdict.difference.empty()) return rt::describe(method) + ": " + verdict.difference;
  }
  return "";
}

TEST(Verify, PassesARightReverseHandler) { EXPECT_EQ(first_failure(shelf_with<Mistake::none>()), ""); }

TEST(Verify, NamesTheEntityHandlerAndFieldThatAreNotUndone) {
  EXPECT_EQ(first_failure(shelf_with<Mistake::keeps_stock>()),
            "undo check: shelf.ebb:15:6: in Shelf[0], handling Restock {\"count\":1}, at time 1\n"
            "  state stock was 0 before the event, and is 1 after it was undone");
  EXPECT_THAT(first_failure(shelf_with<Mistake::keeps_tag>()), HasSubstr("state lots[1].tags[\"fresh\"] was "));
  EXPECT_THAT(first_failure(shelf_with<Mistake::keeps_timer>()),
              HasSubstr("timer expire was [] before the event, and is [[1,{\"time\":3,"));
}

TEST(Verify, SurvivesAReverseHandlerThatGoesAstray) {
  EXPECT_THAT(first_failure(shelf_with<Mistake::skips_journal>()),
              HasSubstr("did not read what its forward handler saved"));
  EXPECT_THAT(first_failure(shelf_with<Mistake::faults>()), HasSubstr("its reverse handler faulted: index 2"));
}

TEST(Verify, FindsTheFirstEventAndFieldWhenOnlyTheResultDiffers) {
  EXPECT_THAT(first_failure(shelf_with<Mistake::harms_neighbour>()),
              testing::AllOf(HasSubstr("undo check: the digest is "), HasSubstr("\"index\":1,\"kind\":\"Restock\""),
                             HasSubstr("in Shelf[1], state lots[0].weight is 99, where the sequential run has 0")));
}

TEST(Verify, FindsWhereTimeWarpFirstDeparts) {
  const rt::Subject subject = shelf_with<Mistake::keeps_stock>();
  EXPECT_THAT(rt::verify(subject, {Engine::timewarp, 4, 1}, test::run_sequential(subject)).difference,
              testing::ContainsRegex(
                  "\n  event [0-9]+ is \\{.*\\}\n  shelf.ebb:.*: after it, in Shelf\\[.\\], state stock is "));
}

}  // namespace
}  // namespace ebb::generated

#pragma GCC diagnostic pop
