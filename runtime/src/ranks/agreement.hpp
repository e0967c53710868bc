// Ranks that differ in what decides the result would give a wrong one, or wait for each other for ever.
#pragma once

#include <span>
#include <vector>

#include "ebb/detail/model/info.hpp"
#include "ebb/options.hpp"
#include "ranks/link.hpp"

namespace ebb::detail {

/// The model, the options that ranks must share, and the harness's own terms.
std::vector<Term> terms_of_run(const ModelInfo& model, const Options& options, const Harness& harness);

/// Waits for all ranks. Unless all have the same terms, it throws on each a UsageError about the first that differs.
void agree_on(Link& link, std::span<const Term> terms);

}  // namespace ebb::detail
