/* The runtime as the whole of a process. */
#ifndef SETL_EMBED_MAIN_H
#define SETL_EMBED_MAIN_H

#include "runtime/abi/support.h"

/* Runs a main routine on the deep stack, flushes the streams, and gives the exit status. */
int setl_main(int argc, char **argv, const SetlRoutine *program);

#endif
