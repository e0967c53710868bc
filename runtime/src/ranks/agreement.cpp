#include "ranks/agreement.hpp"

#include <fmt/core.h>

#include "ebb/detail/ranks/terms.hpp"
#include "ebb/errors.hpp"
#include "ebb/version.hpp"
#include "results/digest.hpp"
#include "ties/ties.hpp"

namespace ebb::detail {
namespace {

// The model is among the first terms, and decides which others there are.
std::string first_difference(std::span<const Parcel> all) {
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    for (ParcelReader first(all.front()), other(all[rank]); !first.empty() && !other.empty();) {
      const Term ours{first.text(), first.text()};
      const Term theirs{other.text(), other.text()};
      if (ours.what == theirs.what && ours.value == theirs.value) continue;
      return fmt::format("the ranks differ in {}: rank 0 has {}, but rank {} has {}", ours.what, shortened(ours.value),
                         rank, shortened(theirs.value));
    }
  }
  return "";
}

}  // namespace

Term input_term(const char* name, std::size_t rows, const Tape<std::byte>& serialised) {
  return {fmt::format("input '{}'", name), fmt::format("{} row{} with hash {:016x}", rows, rows == 1 ? "" : "s",
                                                       hash_bytes(serialised.begin(), serialised.size(), 0))};
}

std::vector<Term> terms_of_run(const ModelInfo& model, const Options& options, const Harness& harness) {
  std::vector<Term> terms{{"the version of Ebb", std::string(version)},
                          {"the model", fmt::format("{} with hash {:016x}", model.name, model.fingerprint)},
                          {"the seed", std::to_string(options.seed)},
                          {"the tie order", std::string(name(options.ties))},
                          {"the tie seed", std::to_string(is_seeded(options.ties) ? options.tie_seed : 0)},
                          {"the engine", std::string(name(options.engine))},
                          {"the kind of rollback", std::string(name(options.rollback))},
                          {"tracing", harness.tracing == Tracing::off ? "no trace" : "a trace"}};
  if (harness.terms) {
    for (Term& term : harness.terms()) terms.push_back(std::move(term));
  }
  return terms;
}

void agree_on(Link& link, std::span<const Term> terms) {
  Parcel mine;
  for (const Term& term : terms) {
    put_text(mine, term.what);
    put_text(mine, term.value);
  }
  const Parcel answer = link.meet(std::move(mine), [](std::span<const Parcel> all) {
    Parcel verdict;
    put_text(verdict, first_difference(all));
    return verdict;
  });
  if (const std::string difference = ParcelReader(answer).text(); !difference.empty()) throw UsageError(difference);
}

}  // namespace ebb::detail
