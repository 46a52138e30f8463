/* The little of MPI that a relay uses, from a library that is loaded when a launcher has started
 * the process. So nothing is needed to build or to run without one, and one executable serves both
 * families of libraries: Open MPI's, and MPICH's. A failure ends the process with a message. */
#ifndef SETL_PARALLEL_MPI_LIBRARY_H
#define SETL_PARALLEL_MPI_LIBRARY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The rank that the launcher has given this process, or -1 if there is no launcher. */
int setl_mpi_launched_rank(void);

/* Gives the number of ranks. */
int setl_mpi_open(void);
void setl_mpi_close(void);

__attribute__((noreturn, format(printf, 1, 2))) void setl_mpi_fail(const char *format, ...);

/* Gives every rank's `bytes`, in order, for the caller to free. */
void *setl_mpi_gather(const void *own, int bytes);

typedef uint64_t MpiRequest;

/* Each only begins. A send is done once it is being received. */
MpiRequest setl_mpi_send(const void *bytes, int length, int rank, int tag);
MpiRequest setl_mpi_barrier(void);
bool setl_mpi_is_done(MpiRequest *request);

/* A rank that has sent something with this tag, or -1. */
int setl_mpi_sender(int tag);
void setl_mpi_receive(void *bytes, int length, int rank, int tag);

#endif
