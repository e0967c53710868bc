// With one worker every event is certain. This is the oracle for every other protocol.
#include "engine/solo.hpp"

namespace ebb::detail {
namespace {

class Sequential final : public Solo {
 public:
  using Solo::Solo;

 private:
  bool run(std::size_t events_max) override { return crew_.workers.front()->run_safe(limit_, events_max); }
};

}  // namespace

std::unique_ptr<Protocol> make_sequential(const Crew& crew) { return std::make_unique<Sequential>(crew); }

}  // namespace ebb::detail
