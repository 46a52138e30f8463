/* A header declares one C function for each public routine. A compiled package defines them. Or C
 * does, and then the header's second part supplies the records through which SETL calls them. */
#include "driver/setlc/header.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "codegen/llvm/object/c_functions.h"

static const char *upper_case(Arena *arena, const char *name)
{
    char *upper = arena_copy(arena, name, strlen(name));
    for (char *letter = upper; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    return upper;
}

/* Parameters are named in comments, since a SETL name may be a keyword or a macro in C. */
static void write_declaration(const Routine *routine, const char *name, FILE *out)
{
    static const char *const modes[] = {[MODE_RD] = "", [MODE_RW] = "rw ", [MODE_WR] = "wr "};
    fprintf(out, "setl_outcome %s(", name);
    FOR_EACH (parameter, routine->parameters) {
        bool gathers = routine->is_variadic && parameter_at + 1 == routine->parameters.count;
        fprintf(out, "setl_value %s/* %s%s%s */, ", parameter.mode == MODE_RD ? "" : "* ",
                modes[parameter.mode], parameter.variable->name, gathers ? ", a tuple" : "");
    }
    fputs("setl_value * /* result */);\n", out);
}

static void write_record(const Routine *routine, const char *function, FILE *out)
{
    uint64_t copy_back = 0;
    fprintf(out, "\nstatic setl_outcome %s_adaptor(setl_value *arguments, setl_value *result)\n{\n",
            routine->symbol);
    if (routine->parameters.count == 0)
        fputs("    (void)arguments;\n", out);
    if (function)
        fprintf(out, "    return %s(", function);
    FOR_EACH (parameter, routine->parameters) {
        copy_back |= (uint64_t)(parameter.mode != MODE_RD) << parameter_at;
        fprintf(out, "%sarguments[%u], ", parameter.mode == MODE_RD ? "" : "&", parameter_at);
    }
    fputs(function ? "result);\n}\n" : "    (void)result;\n    return SETL_OK;\n}\n", out);
    fprintf(out,
            "static setl_value %1$s_entry(size_t, setl_value *);\n"
            "setl_routine_record %1$s = {\n"
            "    SETL_ROUTINE_HEADER, %1$s_entry, \"%2$s\", UINT64_C(%3$" PRIu64
            "), %4$u, %5$u, %6$d, 1};\n"
            "static setl_value %1$s_entry(size_t count, setl_value *arguments)\n{\n"
            "    return setl_call_c(SETL_ABI_VERSION, &%1$s, %1$s_adaptor, count, arguments);\n}\n",
            routine->symbol, routine->name, copy_back,
            routine->parameters.count - routine->is_variadic, routine->index, routine->is_variadic);
}

static void write_implementation(Arena *arena, const Package *package, FILE *out)
{
    fprintf(out, "\n#ifdef %s_IMPLEMENTATION\n", upper_case(arena, package->name));
    if (package->initialiser && package->initialiser->linkage == LINK_IMPORTED)
        write_record(package->initialiser, NULL, out);
    FOR_EACH (routine, package->routines) {
        const char *function = c_function_name(arena, package, routine);
        if (routine->linkage == LINK_IMPORTED && function)
            write_record(routine, function, out);
        else if (routine->linkage == LINK_IMPORTED)
            fprintf(out, "#error \"C cannot take the parameters of %s\"\n", routine->name);
    }
    fputs("\n#endif\n", out);
}

static bool has_routine_in_c(const Package *package)
{
    FOR_EACH (routine, package->routines)
        if (routine->linkage == LINK_IMPORTED)
            return true;
    return false;
}

static void write_package(Arena *arena, const Package *package, FILE *out)
{
    fprintf(out,
            "\n#ifndef SETL_PACKAGE_%1$s\n#define SETL_PACKAGE_%1$s\n\n"
            "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n",
            upper_case(arena, package->name));
    FOR_EACH (routine, package->routines) {
        const char *function = c_function_name(arena, package, routine);
        if (function && routine->linkage != LINK_PRIVATE)
            write_declaration(routine, function, out);
    }
    if (package->initialiser)
        fprintf(out,
                "\n/* Only a package with this very interface defines this, so no other links. */\n"
                "extern setl_routine_record %1$s;\n"
                "__attribute__((used, retain)) static const void *const %1$s_needed =\n"
                "    &%1$s;\n",
                package->initialiser->symbol);
    if (has_routine_in_c(package))
        write_implementation(arena, package, out);
    fputs("\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n", out);
}

bool write_header(const Program *program, FILE *out)
{
    fputs("/* The routines of SETL packages. Made by setlc --emit=header; do not edit.\n"
          " *\n"
          " * Each borrows its arguments, replaces the values that rw and wr ones point at, and\n"
          " * stores its result unless that pointer is NULL. setl.h has the rules for values.\n"
          " * The one C file that supplies routines with no SETL body defines\n"
          " * <PACKAGE>_IMPLEMENTATION before it includes this. */\n"
          "#include <setl.h>\n",
          out);
    bool has_package = false;
    FOR_EACH (package, program->packages) {
        bool is_in_this_file = package->span.source == program->main->span.source;
        if (package->linkage == LINK_EXPORTED || (is_in_this_file && has_routine_in_c(package))) {
            write_package(program->arena, package, out);
            has_package = true;
        }
    }
    return has_package;
}
