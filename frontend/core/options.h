/* How a source is to be read. */
#ifndef SETL_FRONTEND_OPTIONS_H
#define SETL_FRONTEND_OPTIONS_H

#include "frontend/core/ast.h"
#include "frontend/core/diagnostics.h"

typedef enum { DIALECT_DETECT, DIALECT_STANDARD, DIALECT_CLASSIC } Dialect;
typedef enum { PREPROCESS_IF_NEEDED, PREPROCESS_ALWAYS, PREPROCESS_NEVER } Preprocessing;
typedef enum { CASE_ANY, CASE_UPPER, CASE_LOWER, CASE_MIXED } LetterCase;

/* `-Dname=text`, or with no text `-Uname`. */
typedef struct {
    const char *name;
    const char *text;
} MacroOption;

typedef struct Guest Guest;     /* see guest.h */
typedef struct Hosting Hosting; /* see hosting.h */

/* All zeros is the default. */
typedef struct {
    Dialect dialect;
    Preprocessing preprocessing;
    LIST(MacroOption) macros;
    LIST(const char *) include_folders;
    LetterCase keyword_case;
    LetterCase identifier_case;
    bool restricted;         /* `#include` and `use` read only inside `include_folders` */
    bool separate_packages;  /* of a package in another file, `use` reads only the interface */
    bool as_package;         /* a classic file is one, though it has statements */
    bool has_no_main;        /* a library is being made, so a classic file of routines is one too */
    struct Session *session; /* at the prompt, or else NULL; see session.h */
    Hosting *hosting;        /* if a host will load the module, or else NULL */
    /* Parses a classic file that a `use` has found; NULL if it is none. frontend.c sets this. */
    Guest *(*read_guest)(Sources *sources, uint32_t index, Diagnostics *diagnostics);
} FrontendOptions;

#endif
