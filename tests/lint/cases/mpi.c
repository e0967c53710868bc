#include "engines.h"

static void transmit(const void* buffer, int count, MPI_Datatype type) { MPI_Send(buffer, count, type, 0, 0, 0); }

void exchange(void) {
  struct holed h = {1, 2};
  int request;
  MPI_Send(&h, sizeof h, MPI_BYTE, 0, 0, 0);             // expect: padding
  MPI_Isend(&h, sizeof h, MPI_BYTE, 0, 0, 0, &request);  // expect: padding
  MPI_Send(&h, 1, MPI_INT, 0, 0, 0);
  MPI_Send(&h, sizeof h.id, MPI_BYTE, 0, 0, 0);
  transmit(&h, sizeof h, MPI_BYTE);  // expect: padding
  transmit(&h, sizeof h, MPI_INT);
  MPI_Recv(&h, sizeof h, MPI_BYTE, 0, 0, 0, NULL);
  MPI_Send(&h, sizeof h, MPI_BYTE, 0, 0, 0);  // expect: cannot-tell
}

void broadcast(int rank) {
  struct dense d;
  struct holed h;
  if (rank == 0) d.a = d.b = h.id = h.load = 1;
  MPI_Bcast(&d, sizeof d, MPI_BYTE, 0, 0);
  MPI_Bcast(&h, sizeof h, MPI_BYTE, 0, 0);  // expect: padding
}
