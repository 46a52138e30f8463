/* Linking, which the C compiler does for us. */
#ifndef SETLC_LINK_H
#define SETLC_LINK_H

#include "driver/setlc/options.h"

/* Stages the output. `objects` are the paths of those made from the SETL inputs, in order. */
void link_program(const Options *options, Words objects);

#endif
