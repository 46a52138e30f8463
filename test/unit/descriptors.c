/* Holds each descriptor to its built-in's row, and to the rows of what its paths call. */
#include <llvm-c/Core.h>
#include <stdio.h>
#include <string.h>

#include "codegen/builtins/subject.h"

static int failures;

static void require(bool holds, BuiltinId builtin, const char *what)
{
    if (!holds)
        fprintf(stderr, "%s: %s\n", builtins[builtin].symbol, what);
    failures += !holds;
}

static void check_call(BuiltinId builtin, const FastPath *path)
{
    bool is_on_reals = path->id == PATH_REAL_FUNCTION || path->id == PATH_NUMBER_FUNCTION;
    MachineType raw = is_on_reals ? MACHINE_DOUBLE : MACHINE_INT64;
    const Signature *signature = support_signature(path->call);
    for (size_t i = 0; i < COUNT_OF(signature->parameters); i++)
        require(signature->parameters[i] == (builtin_passing(builtin, i) ? raw : MACHINE_VOID),
                builtin, "a path's function does not take the operands");
    require(signature->result == (path->sets == SECOND_OPERAND ? MACHINE_BYTE : raw), builtin,
            "a path's function does not give the result");
}

static void check_path(BuiltinId builtin, const FastPath *path)
{
    require(!(builtins[builtin].effects & FX_WRITES), builtin, "a path would skip its effect");
    require((path->id == PATH_SET_CALL) == (path->sets && path->call), builtin,
            "SET_CALL, and no other path, needs `sets` and `call`");
    if (path->call)
        check_call(builtin, path);
    if (path->intrinsic)
        require(!path->call && LLVMLookupIntrinsicID(path->intrinsic, strlen(path->intrinsic)),
                builtin, "a path's intrinsic is unknown, or stands beside a call");
}

static void check(BuiltinId builtin)
{
    const Descriptor *descriptor = descriptor_of(builtin);
    size_t operands = builtin_least_arguments(builtin);
    int copies = 0;
    for (const Descriptors *const *subject = descriptor_subjects; *subject; subject++)
        copies += (**subject)[builtin] != NULL;
    require(copies <= 1, builtin, "it has several descriptors");
    require(!(descriptor->traits & (UPDATES_FIRST | REUSES_EITHER | APPENDS)) ||
                builtin_passing(builtin, 0) == PASS_TAKE,
            builtin, "it updates an operand that it only borrows");
    for (size_t i = 0; descriptor->looks_at >> i; i++)
        require(!(descriptor->looks_at >> i & 1) || builtin_passing(builtin, i) == PASS_IN, builtin,
                "it only looks at an operand that it does not borrow");
    require(operands > 1 || !(descriptor->needs.second || descriptor->sure[0].second ||
                              descriptor->binary_range || descriptor->holds_if),
            builtin, "it has no second operand");
    require(!descriptor->paths[MAX_PATHS].id, builtin, "it has too many paths");
    for (size_t i = 0; i < MAX_PATHS && descriptor->paths[i].id; i++)
        check_path(builtin, &descriptor->paths[i]);
}

int main(void)
{
    for (BuiltinId builtin = BI_NONE + 1; builtin < BI_COUNT; builtin++)
        check(builtin);
    return failures != 0;
}
