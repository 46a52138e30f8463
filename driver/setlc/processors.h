/* The processors that -march can name. */
#ifndef SETLC_PROCESSORS_H
#define SETLC_PROCESSORS_H

/* What to call it in a Unit, or NULL if it is no 64-bit x86 processor. */
const char *processor_named(const char *name);

#endif
