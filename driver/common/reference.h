/* The manual's text for a built-in, a bundled package or one of its names, as Markdown.
 * The pages of docs/ are built into the program, so that the text stands only there. */
#ifndef SETL_DRIVER_REFERENCE_H
#define SETL_DRIVER_REFERENCE_H

#include "frontend/support/arena.h"

/* Names are in lower case. Each function gives NULL for one that the manual does not have. */

/* The entries of docs/library.md for a word or an operator's sign. */
const char *reference_of_builtin(Arena *arena, const char *name);

/* The entries of docs/classic.md for one of that dialect's own words and signs. */
const char *reference_of_classic_word(Arena *arena, const char *name);

/* A package's whole section of docs/packages.md, and what that says about one of its names. */
const char *reference_of_package(Arena *arena, const char *package);
const char *reference_of_member(Arena *arena, const char *package, const char *name);

/* The first bundled package that has this public name. */
const char *reference_package_with(Arena *arena, const char *name);

/* Whichever of those a name is: `sqrt`, `csv`, `read_csv` or `csv.read_csv`. */
const char *reference_of(Arena *arena, const char *name);

/* The ways to write a built-in, such as "lpad(s, n)". */
typedef LIST(const char *) ReferenceUsages;
ReferenceUsages reference_usages(Arena *arena, const char *name);

#endif
