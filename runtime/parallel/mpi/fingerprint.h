/* Hashes by which ranks tell that they run the same code. None is 0. */
#ifndef SETL_PARALLEL_MPI_FINGERPRINT_H
#define SETL_PARALLEL_MPI_FINGERPRINT_H

#include <stddef.h>
#include <stdint.h>

uint64_t setl_fingerprint(uint64_t so_far, const void *bytes, size_t length);

/* Mixes in the executable, and the libraries of packages that are loaded. */
uint64_t setl_fingerprint_files(uint64_t so_far);

#endif
