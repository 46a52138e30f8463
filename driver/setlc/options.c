/* Reads setlc's command line, with the habits of cc. */
#include "driver/setlc/options.h"

#include <stdlib.h>
#include <string.h>

#include "driver/setlc/files.h"
#include "driver/setlc/processors.h"

static const char usage[] =
    "Usage: setlc [options] file...\n"
    "Compiles SETL programs and packages, and links them with objects, archives, C and C++.\n"
    "\n"
    "  -o FILE                 write there; - is standard output\n"
    "  -c, -S                  make an object file, or assembly, and do not link\n"
    "  --emit=WHAT             print the ast, ir or llvm; iff statements as dot; a C header\n"
    "  --check                 only report errors and warnings\n"
    "  -static                 make an executable that needs no other file\n"
    "  -shared                 make a shared library\n"
    "  --package               compile a classic file that has statements as a package\n"
    "  -march=CPU              x86-64, the default; native; or as for cc: x86-64-v3, znver3\n"
    "  -L FOLDER, -l NAME      link with libraries; -Wl,OPTION goes to the linker\n"
    "  -MD, -MF FILE, -MT TARGET, -MP\n"
    "                          write a rule for make that lists the files read\n"
    "  --profile[=FILE]        link a program that reports its costs, and folded stacks to FILE,\n"
    "                          or a flame graph if it ends in .svg or .html\n"
    "  --mpi                   link a program that shares its loops among the ranks of mpirun\n"
    "  -v                      show the command that links, which starts with $CC or $CXX\n";

static const struct {
    const char *name;
    const char *suffix;
} products[] = {
#define X(id, name, suffix) {name, suffix},
    PRODUCTS(X)
#undef X
};

/* Our code is always position-independent and keeps frame pointers. */
static const char *const idle_flags[] = {"-fPIC", "-fpic",   "-fPIE",
                                         "-fpie", "-Wextra", "-fno-omit-frame-pointer"};
static const char *const linker_flags[] = {"-s", "-pie", "-no-pie", "-pthread", "-rdynamic"};
static const char *const linker_prefixes[] = {"-Wl,", "-fuse-ld=", "-fsanitize=", "-std="};
static const char *const foreign_suffixes[] = {".o", ".a", ".so", ".c", ".s", ".S"};
static const char *const cplusplus_suffixes[] = {".cpp", ".cc", ".cxx", ".c++", ".C", ".CPP"};
static const char *const header_suffixes[] = {".h", ".hpp", ".hh", ".hxx"};

static Product product_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(products); i++)
        if (products[i].name && strcmp(products[i].name, name) == 0)
            return (Product)i;
    command_fail("--emit must be ast, ir, llvm, dot, header, asm or obj, not '%s'", name);
}

static bool take_product_option(CommandLine *line, Options *options)
{
    const char *value;
    if (take_flag(line, "-c"))
        options->product = options->product ? options->product : PRODUCT_OBJECT;
    else if (take_flag(line, "-S"))
        options->product = PRODUCT_ASSEMBLY;
    else if (take_flag(line, "--check") || take_flag(line, "-fsyntax-only"))
        options->product = PRODUCT_NOTHING;
    else if ((value = take_value(line, "--emit")))
        options->product = product_named(value);
    else if ((value = take_value(line, "-o")))
        options->output = value;
    else
        return false;
    return true;
}

static bool take_dependency_option(CommandLine *line, Options *options)
{
    const char *value;
    if (take_flag(line, "-MD") || take_flag(line, "-MMD"))
        options->dependencies.wanted = true;
    else if (take_flag(line, "-MP"))
        options->dependencies.has_phony_targets = true;
    else if ((value = take_value(line, "-MF")))
        options->dependencies.path = value;
    else if ((value = take_value(line, "-MT")))
        options->dependencies.target = value;
    else
        return false;
    return true;
}

static const char *take_prefixed(CommandLine *line, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(*line->words, prefix, length) == 0 ? *line->words++ + length : NULL;
}

static bool take_any_flag(CommandLine *line, const char *const *flags, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (take_flag(line, flags[i]))
            return true;
    return false;
}

static bool take_passed_option(CommandLine *line)
{
    for (size_t i = 0; i < COUNT_OF(linker_prefixes); i++)
        if (take_prefixed(line, linker_prefixes[i]))
            return true;
    return take_any_flag(line, linker_flags, COUNT_OF(linker_flags));
}

static bool take_link_option(CommandLine *line, Options *options)
{
    const char *word = *line->words;
    const char *value;
    if (take_flag(line, "-static"))
        options->is_static = true;
    else if (take_flag(line, "-shared"))
        options->is_shared = true;
    else if (take_flag(line, "--package"))
        options->compile.frontend.as_package = true;
    else if (take_flag(line, "-v"))
        options->verbose = true;
    else if (take_flag(line, "--mpi"))
        options->uses_mpi = true;
    else if (take_flag(line, "--profile"))
        options->profiles = options->compile.codegen.counts_scans = true;
    else if ((value = take_prefixed(line, "--profile=")))
        options->profiles = options->compile.codegen.counts_scans = true,
        options->folded_path = value;
    else if ((value = take_value(line, "-l")))
        PUSH(line->arena, options->inputs, (Input){INPUT_LIBRARY, value});
    else if ((value = take_value(line, "-L")))
        PUSH(line->arena, options->inputs, (Input){INPUT_FOLDER, value});
    else if (take_passed_option(line))
        PUSH(line->arena, options->inputs, (Input){INPUT_OPTION, word});
    else
        return false;
    return true;
}

static bool take_processor_option(CommandLine *line, Options *options)
{
    const char *name = take_prefixed(line, "-march=");
    if (!name)
        return false;
    options->processor = processor_named(name);
    if (!options->processor)
        command_fail("-march must be native, a level from x86-64 to x86-64-v4, or a 64-bit x86 "
                     "processor such as haswell or znver3, not '%s'",
                     name);
    return true;
}

static void take_request_for_text(CommandLine *line)
{
    if (take_flag(line, "--help") || take_flag(line, "-h"))
        command_answer("%s%s", usage, compile_options_help);
    if (take_flag(line, "--version"))
        command_answer("setlc %s\n", SETL_VERSION);
}

static bool has_suffix(const char *path, const char *const *suffixes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(path_suffix(path), suffixes[i]) == 0)
            return true;
    return false;
}

static bool is_foreign(const char *path)
{
    return has_suffix(path, foreign_suffixes, COUNT_OF(foreign_suffixes)) ||
           (strstr(path_name(path), ".so.") && strcmp(path_suffix(path), ".setl") != 0);
}

static void add_file(Options *options, const char *path)
{
    if (has_suffix(path, header_suffixes, COUNT_OF(header_suffixes)))
        command_fail("%s is a header, which C includes; leave it out", path);
    bool is_cplusplus = has_suffix(path, cplusplus_suffixes, COUNT_OF(cplusplus_suffixes));
    options->has_cplusplus |= is_cplusplus;
    InputKind kind = is_cplusplus || is_foreign(path) ? INPUT_FILE : INPUT_SETL;
    PUSH(options->arena, options->inputs, (Input){kind, path});
    options->source_count += kind == INPUT_SETL;
}

static void check_combination(const Options *options)
{
    bool links = options->product == PRODUCT_LINKED;
    bool has_input = options->source_count > 0;
    FOR_EACH (input, options->inputs) {
        if (input.kind == INPUT_FILE && !links)
            command_fail("%s is only for linking, which these options leave out", input.text);
        has_input |= input.kind == INPUT_FILE;
    }
    if (!has_input)
        command_fail("no input files; try setlc --help");
    if (!links && options->source_count > 1 && (options->output || options->dependencies.path))
        command_fail("%s names one file, but each of the inputs makes its own",
                     options->output ? "-o" : "-MF");
    if (options->output && !*options->output)
        command_fail("-o needs a file name");
    if (links && options->output && strcmp(options->output, "-") == 0)
        command_fail("a linked file cannot be written to standard output");
    if (options->is_static && options->is_shared)
        command_fail("-static and -shared exclude each other");
    if (options->profiles && options->is_shared)
        command_fail("--profile is for a program, not for a shared library");
    if (options->uses_mpi && options->is_shared)
        command_fail("--mpi is for a program, not for a shared library");
    if (options->uses_mpi && options->is_static)
        command_fail("--mpi and -static exclude each other, since MPI is loaded when a job starts");
    if (options->uses_mpi && !links && options->compile.warnings)
        fputs("setlc: warning: --mpi takes effect only when linking\n", stderr);
    if (options->profiles && !links && options->compile.warnings)
        fputs("setlc: warning: --profile takes effect only when linking\n", stderr);
}

Options read_options(Arena *arena, char **words)
{
    Options options = {.arena = arena, .compile = default_compile_options()};
    options.compile.warnings = true;
    options.compile.codegen.shows_progress = true; /* SETL_PROGRESS may ask when it runs */
    CommandLine line = {arena, words};
    bool options_ended = false;
    while (*line.words) {
        const char *word = *line.words;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            add_file(&options, *line.words++);
            continue;
        }
        take_request_for_text(&line);
        options_ended = take_flag(&line, "--");
        if (!options_ended && !take_product_option(&line, &options) &&
            !take_dependency_option(&line, &options) && !take_link_option(&line, &options) &&
            !take_processor_option(&line, &options) &&
            !take_any_flag(&line, idle_flags, COUNT_OF(idle_flags)) &&
            !take_compile_option(&line, &options.compile))
            command_fail("unknown option '%s'; try setlc --help", word);
    }
    check_combination(&options);
    return options;
}

const char *output_path(const Options *options, const char *source)
{
    if (options->output)
        return options->output;
    if (options->product == PRODUCT_LINKED)
        return "a.out";
    const char *suffix = products[options->product].suffix;
    if (!suffix)
        return "-";
    const char *name = strcmp(source, "-") == 0 ? "a" : path_name(source);
    return path_with_suffix(options->arena, name, suffix);
}
