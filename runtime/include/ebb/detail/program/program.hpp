// The stand-alone program that `ebb build` makes. It is in a library of its own, because unlike the runtime it prints,
// writes files and handles signals.
#pragma once

#include <memory>
#include <vector>

#include "ebb/detail/program/params.hpp"
#include "ebb/simulation.hpp"

namespace ebb::detail {

/// `harness` has a link if this is one of several ranks.
int run_program(const ModelInfo& model, const char* doc, const std::shared_ptr<const void>& values,
                const std::vector<Param>& params, int argc, const char* const* argv, const Harness& harness = {});

/// Runs a model with the run options on the command line, and returns the exit status.
template <class Model>
int run_program(int argc, const char* const* argv) {
  const auto values = std::make_shared<typename Model::Params>();
  return run_program(Model::info(), Model::doc, values, describe_params(*values), argc, argv);
}

}  // namespace ebb::detail
