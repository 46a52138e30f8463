/* Running as a rank of an MPI job. Without a launcher, these do nothing. */
#ifndef SETL_PARALLEL_MPI_RANK_H
#define SETL_PARALLEL_MPI_RANK_H

#include <stdint.h>

/* Call this before anything else is started. The process becomes a relay, and it is a child of that
 * which returns: with its rank, or -1. */
int setl_mpi_start(void);

/* Just before the program would run. It returns only on rank 0, and only if all ranks have the same
 * files and the same `program`, the fingerprint of any code that is in no file. The others work for
 * rank 0 until that ends. */
void setl_mpi_join(uint64_t program, int argc, char **argv);

/* Both, for an executable. `setlc --mpi` has a constructor call it. */
void setl_mpi_start_executable(int argc, char **argv);

#endif
