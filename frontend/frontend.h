/* From source text to a resolved tree. */
#ifndef SETL_FRONTEND_H
#define SETL_FRONTEND_H

#include "frontend/core/options.h"

/* Parses and resolves the source at `index`. NULL if there were errors. */
Program *frontend_compile(Sources *sources, uint32_t index, const FrontendOptions *options,
                          Diagnostics *diagnostics);

/* What a first comment such as `dialect: classic` asks for. */
Dialect stated_dialect(const Source *source);

#endif
