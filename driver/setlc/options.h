/* The command line of setlc. */
#ifndef SETLC_OPTIONS_H
#define SETLC_OPTIONS_H

#include "driver/common/options.h"

/* What is made: id, its name for --emit, and the suffix of its default output, without which that
 * is standard output. */
#define PRODUCTS(X)           \
    X(LINKED, NULL, NULL)     \
    X(OBJECT, "obj", ".o")    \
    X(ASSEMBLY, "asm", ".s")  \
    X(AST, "ast", NULL)       \
    X(IR, "ir", NULL)         \
    X(LLVM, "llvm", NULL)     \
    X(DOT, "dot", NULL)       \
    X(HEADER, "header", NULL) \
    X(NOTHING, NULL, NULL)

typedef enum {
#define X(id, name, suffix) PRODUCT_##id,
    PRODUCTS(X)
#undef X
} Product;

typedef enum {
    INPUT_SETL,
    INPUT_FILE,    /* for the C compiler: an object, an archive, a library, C or C++ */
    INPUT_LIBRARY, /* the name after -l */
    INPUT_FOLDER,  /* the name after -L */
    INPUT_OPTION,  /* for the C compiler */
} InputKind;

typedef struct {
    InputKind kind;
    const char *text;
} Input;

typedef LIST(const char *) Words;

typedef struct {
    Arena *arena;
    CompileOptions compile;
    Product product;
    LIST(Input) inputs; /* in the order given, which matters to the linker */
    uint32_t source_count;
    const char *output;    /* may be NULL */
    const char *processor; /* may be NULL */
    bool has_cplusplus;
    bool is_static;
    bool is_shared;
    bool verbose;
    bool profiles;
    bool uses_mpi;
    const char *folded_path;
    struct {
        bool wanted;
        bool has_phony_targets;
        const char *path;
        const char *target;
    } dependencies;
} Options;

/* Fails in words, and exits after --help or --version. */
Options read_options(Arena *arena, char **words);

/* Where what is made from `source` goes; "-" is standard output. */
const char *output_path(const Options *options, const char *source);

#endif
