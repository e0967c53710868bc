// For a host that runs a simulation across MPI ranks. Nothing else in Ebb needs MPI.
#pragma once

#include <memory>

#include "ebb/detail/ranks/mpi_network.hpp"
#include "ebb/simulation.hpp"

namespace ebb {

/// All the communicator's ranks must call this together. The result serves one Simulation.
inline Ranks ranks_of(MPI_Comm communicator) {
  int has_begun = 0;
  int has_ended = 0;
  MPI_Initialized(&has_begun);
  MPI_Finalized(&has_ended);
  if (has_begun == 0 || has_ended != 0) throw UsageError("MPI is not running: call MPI_Init_thread first");
  if (communicator == MPI_COMM_NULL) throw UsageError("the communicator is MPI_COMM_NULL");
  int is_between_groups = 0;
  MPI_Comm_test_inter(communicator, &is_between_groups);
  if (is_between_groups != 0) throw UsageError("a simulation cannot run on an intercommunicator");
  return Ranks(std::make_unique<detail::MpiNetwork>(communicator));
}

}  // namespace ebb
