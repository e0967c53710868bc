// The program that `ebb build --mpi` makes.
#pragma once

#include <cstdio>

#include "ebb/detail/program/program.hpp"
#include "ebb/detail/ranks/mpi_network.hpp"
#include "ebb/detail/ranks/terms.hpp"

namespace ebb::detail {

template <class Model>
int run_mpi_program(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  const auto values = std::make_shared<typename Model::Params>();
  int status = run_program(
      Model::info(), Model::doc, values, describe_params(*values), argc, argv,
      {.link = make_link(std::make_unique<MpiNetwork>(MPI_COMM_WORLD)), .terms = [&] { return terms_of(*values); }});
  std::fflush(nullptr);
  // The launcher kills all ranks once one exits with an error, so none does until rank 0 has had its say.
  MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
  MPI_Finalize();
  return status;
}

}  // namespace ebb::detail
