/* The rule for make that -MD asks for. */
#ifndef SETLC_DEPENDENCIES_H
#define SETLC_DEPENDENCIES_H

#include "driver/setlc/options.h"

/* Stages the rule that `output` depends on `files`, the first of which is its source. */
void write_dependencies(const Options *options, const char *output, Words files);

#endif
