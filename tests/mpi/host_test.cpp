// A host on real MPI. mpi_test.py starts it on several ranks, each of which runs every test.
#include <gmock/gmock.h>

#include "bank.ebb.hpp"
#include "convoy.ebb.hpp"
#include "ebb/detail/model/info.hpp"
#include "ebb/mpi.hpp"
#include "models/catalogue.hpp"
#include "storm.ebb.hpp"
#include "support/schedules.hpp"

namespace ebb::test {
namespace {

int rank_in(MPI_Comm communicator) {
  int rank = 0;
  MPI_Comm_rank(communicator, &rank);
  return rank;
}

void expect_sequential_result(const Subject& model, unsigned threads) {
  const Outcome sequential = run_sequential(model);
  for (const Engine engine : {Engine::timewarp, Engine::conservative}) {
    SCOPED_TRACE(testing::Message() << model.model->name << ", " << name(engine));
    const Outcome outcome =
        run(model, {engine, threads, {}, {.link = make_link(std::make_unique<detail::MpiNetwork>(MPI_COMM_WORLD))}});
    if (rank_in(MPI_COMM_WORLD) == 0) expect_same_result(outcome, sequential);
    EXPECT_EQ(outcome.fault, sequential.fault);
    EXPECT_EQ(outcome.report.digest, sequential.report.digest);
  }
}

TEST(Mpi, RunsTheConformanceCases) {
  for (const ModelCase& one : catalogue()) expect_sequential_result(one.subject, 1);
}

TEST(Mpi, RunsOnThreadsUnderTwoTieOrders) {
  for (Subject model : {subject<storm::Model>({.talk = true}), subject<convoy::Model>({.talk = true})}) {
    model.until = 5;
    for (const Ties ties : {Ties::payload, Ties::random}) {
      model.ties = ties;
      expect_sequential_result(model, 2);
    }
  }
}

TEST(Mpi, RunsOnMoreRanksThanEntities) {
  expect_sequential_result(ending_at(20, subject<bank::Model>({.tellers = 1})), 1);
}

TEST(Mpi, LeavesTheHostsCommunicatorsAlone) {
  const int half = rank_in(MPI_COMM_WORLD) % 2;
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, half, 0, &communicator);
  int received = -1;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, communicator, &request);

  const auto seed = static_cast<std::uint64_t>(half);
  Simulation<bank::Model> simulation(ranks_of(communicator), {.tellers = 8}, {.seed = seed});
  simulation.run_until(50);
  EXPECT_EQ(simulation.finish().digest, report_of<bank::Model>({.tellers = 8}, 50, seed).digest);

  MPI_Send(&half, 1, MPI_INT, rank_in(communicator), 0, communicator);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, half);
  MPI_Comm_free(&communicator);
  EXPECT_THROW(ranks_of(communicator), UsageError);
}

}  // namespace
}  // namespace ebb::test

// NOLINTNEXTLINE(bugprone-exception-escape): that would fail the test.
int main(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  testing::InitGoogleTest(&argc, argv);
  // It is destroyed only after MPI has ended, as many a host's will be.
  ebb::Simulation<bank::Model> outliving(ebb::ranks_of(MPI_COMM_WORLD));
  outliving.run_until(1);
  int status = RUN_ALL_TESTS();
  // Rank 0 finalises early, which must end the others' run.
  if (ebb::test::rank_in(MPI_COMM_WORLD) != 0) {
    try {
      outliving.run_until(2);
      status = 1;
    } catch (const ebb::UsageError& error) {
      if (error.what() != std::string("on rank 0: MPI was finalised during the simulation")) status = 1;
    }
  }
  MPI_Finalize();
  return status;
}
