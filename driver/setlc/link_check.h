/* Looks into what is about to be linked, to say in words what the linker would say in symbols. */
#ifndef SETLC_LINK_CHECK_H
#define SETLC_LINK_CHECK_H

#include "driver/setlc/options.h"

typedef struct {
    const char *path;
    const char *name; /* for messages: that of its source, if it is a temporary */
} LinkedFile;

/* Fails if one of the files is for another ABI, or two disagree about a package's interface. If
 * they are `all` that make up a program, also if a package or the main program is missing. In a
 * static link, also if one would load libraries. */
void check_linked_files(const Options *options, const LinkedFile *files, size_t count, bool all);

#endif
