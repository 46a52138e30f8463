/* Looks for imported routines among the symbols of the process. */
#include "driver/setl/jit/imports.h"

#include <dlfcn.h>

#include "frontend/core/diagnostics.h"

static bool is_missing(const Routine *routine)
{
    return routine && routine->linkage == LINK_IMPORTED && !dlsym(RTLD_DEFAULT, routine->symbol);
}

static void check_package(const Package *package, Diagnostics *diagnostics)
{
    if (is_missing(package->initialiser)) {
        diagnose(
            diagnostics, SEVERITY_ERROR, package->span,
            "no library named by -l supplies the package '%s', or it was compiled from another "
            "version of this interface",
            package->name);
        return;
    }
    FOR_EACH (routine, package->routines)
        if (is_missing(routine))
            diagnose(diagnostics, SEVERITY_ERROR, routine->span,
                     "'%s' has no definition, in a package body or in a library named by -l",
                     routine->name);
}

bool imports_are_supplied(const Program *program)
{
    Diagnostics diagnostics = {.sources = program->sources};
    FOR_EACH (package, program->packages)
        check_package(package, &diagnostics);
    diagnostics_print(&diagnostics, stderr, false);
    return diagnostics.error_count == 0;
}
