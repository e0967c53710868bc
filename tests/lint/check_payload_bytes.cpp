// Under Valgrind, runs the first events of each model of the catalogue, and asks whether every bit of each is set.
#include <algorithm>
#include <vector>

#include <fmt/core.h>
#include <valgrind/memcheck.h>

#include "engine/protocol.hpp"
#include "farm.ebb.hpp"
#include "models/catalogue.hpp"
#include "worker/make_worker.hpp"

double farm::service_time(double size) { return size; }

namespace ebb::test {
namespace {

constexpr std::size_t events_checked = 20'000;

struct Tally {
  std::size_t events = 0;
  std::size_t unset_bytes = 0;
} tally;

std::size_t unset_bytes(const void* memory, std::size_t size) {
  std::vector<unsigned char> unset_bits(size);
  if (VALGRIND_GET_VBITS(memory, unset_bits.data(), size) != 1) return size;
  return size - static_cast<std::size_t>(std::ranges::count(unset_bits, 0));
}

template <std::size_t Words>
class Inspector final : public detail::Protocol {
 public:
  explicit Inspector(const detail::Crew& crew)
      : crew_(crew), worker_(static_cast<detail::Worker<Words>&>(*crew.workers.front())) {}

  void begin(const detail::Position& limit) override { limit_ = limit.key; }
  void end() override {}
  [[nodiscard]] Progress progress() const override { return {}; }
  [[nodiscard]] bool interrupted() const override { return false; }

  detail::Step step(unsigned /*worker*/, std::size_t /*events_max*/) override {
    worker_.pending.set_fence(limit_);
    const detail::Event<Words>* next = worker_.pending.front();
    if (next == nullptr || tally.events == events_checked) return detail::Step::done;
    ++tally.events;
    tally.unset_bytes += unset_bytes(next, sizeof *next);
    if (next->boxed()) tally.unset_bytes += unset_bytes(next->box()->bytes(), next->box()->size);
    const bool has_run = worker_.run_safe(limit_, 1);
    crew_.output.deliver_all(worker_.output);
    return has_run ? detail::Step::full : detail::Step::done;
  }

 private:
  detail::Crew crew_;
  detail::Worker<Words>& worker_;
  detail::Key limit_ = 0;
};

std::unique_ptr<detail::Protocol> make_inspector(const detail::Crew& crew) {
  return detail::with_width(crew.world, [&](auto words) -> std::unique_ptr<detail::Protocol> {
    return std::make_unique<Inspector<words>>(crew);
  });
}

bool sees_unset_bytes() {
  const auto bytes = std::make_unique_for_overwrite<std::array<char, 8>>();
  bytes->front() = 1;
  return RUNNING_ON_VALGRIND != 0 && unset_bytes(bytes.get(), bytes->size()) == 7;
}

bool is_clean(const ModelCase& model) {
  tally = {};
  detail::Trial(model.subject, {.harness = {.make_protocol = make_inspector}}).advance();
  fmt::print("{}: {} unset bytes in {} events\n", model.source.filename().string(), tally.unset_bytes, tally.events);
  return tally.events != 0 && tally.unset_bytes == 0;
}

}  // namespace
}  // namespace ebb::test

int main() {
  bool all_clean = ebb::test::sees_unset_bytes();
  if (!all_clean) fmt::print("this must run under Valgrind's memcheck\n");
  for (const ebb::test::ModelCase& model : ebb::test::catalogue()) all_clean &= ebb::test::is_clean(model);
  return all_clean ? 0 : 1;
}
