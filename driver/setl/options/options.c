/* Reads the command line of `setl`, which is GNU SETL's with a few more options. */
#include "driver/setl/options/options.h"

#include <ctype.h>
#include <errno.h>
#include <llvm/Config/llvm-config.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/library/library.h"
#include "runtime/parallel/settings.h"

/* Near where quick code has lost as much time as optimising it would take, as measured. */
enum { USUAL_WARM_AFTER = 1000, USUAL_HOT_AFTER = 15000, MOST_RUNS = 1000000000 };

static const char usage[] =
    "Usage: setl [options] [program] [arguments]\n"
    "       setl --format [--check] FILE...\n"
    "       setl --lsp [options]\n"
    "\n"
    "Compiles a SETL program to machine code and runs it. The program is a file, - for standard\n"
    "input, -N for descriptor N, '|command' for a command's output, or the text itself.\n"
    "With no program, at a terminal, setl gives a prompt.\n"
    "\n"
    "Running:\n"
    "  -i, --interactive       give a prompt, after running the program if there is one\n"
    "  --check                 report errors and warnings, and run nothing\n"
    "  --format                rewrite files in the one style; with --check, only list them\n"
    "  --lsp                   be an editor's language server, on standard input and output\n"
    "  --maxmem=N              limit memory to N bytes, or with a suffix k, m or g\n"
    "  -j N, --jobs=N          split long loops over N cores, not over all that are allowed\n"
    "  --mpi                   share long loops among the ranks of mpirun or srun\n"
    "  --progress              show how far a long outer loop has come, on standard error\n"
    "  -r, --restricted        deny access to files, processes and the network, except:\n"
    "  --allow-open=WHAT,HOW   --allow-fd-open=FD,HOW   --allow-mkstemp=TEMPLATE\n"
    "  --allow-filter=COMMAND  --allow-system=COMMAND\n"
    "  -l NAME, -L FOLDER      load packages from libNAME.so, looking first in FOLDER\n"
    "  --profile[=FILE]        report time, allocation and copies; write folded stacks to FILE,\n"
    "                          or a flame graph if it ends in .svg or .html\n"
    "  -u, --unbuffered        write all output at once\n"
    "  --warm-after=N          optimise code lightly once it has run about N times (1000)\n"
    "  --hot-after=N           optimise it fully after as long as N slow runs take (15000)\n"
    "  --no-cache              neither read nor write the cache of compiled code\n"
    "  -v, --verbose           say what is compiled, and when\n"
    "  -h, --help              show this summary\n"
    "  --version               show the version\n"
    "\n"
    "Compiling:\n";

/* GNU SETL's options that concern its virtual machine or its helper programs. */
static const struct {
    const char *name;
    const char *instead;
} refused_options[] = {
    {"-c", "`setlc -c` makes an object file, and `setl --check` only checks"},
    {"--compile", "`setlc` makes an executable, and `setl --check` only checks"},
    {"-t", "`setlc` makes an executable that runs by itself"},
    {"--translated", "`setlc` makes an executable that runs by itself"},
    {"--font-hints", "the Vim and TextMate syntax files colour SETL"},
    {"--debug", "`setl -g` runs under gdb, and `setlc --emit=ir` shows the compiled program"},
    {"--abort-on-error", "a fault shows its chain of calls, and `setl -g` runs under gdb"},
    {"--setlcpp", "the preprocessor is built in; `setl '|command'` runs the output of another"},
    {"--setltran", "the compiler is built in, and `setlc` runs it alone"},
};

static void refuse_if_only_gnu(const char *word)
{
    size_t length = strcspn(word, "=");
    for (size_t i = 0; i < COUNT_OF(refused_options); i++) {
        const char *name = refused_options[i].name;
        if (strlen(name) == length && strncmp(word, name, length) == 0)
            command_fail("only GNU SETL has %s; here %s", name, refused_options[i].instead);
    }
}

static size_t parse_size(const char *text)
{
    static const char suffixes[] = "kmg";
    char *end;
    errno = 0;
    size_t size = strtoull(text, &end, 10);
    const char *suffix = *end ? strchr(suffixes, tolower((unsigned char)*end)) : NULL;
    if (!isdigit((unsigned char)*text) || end[suffix != NULL])
        command_fail("--maxmem needs a size such as 65536, 500k, 64m or 2g, not '%s'", text);
    size_t unit = suffix ? (size_t)1 << (10 * (suffix - suffixes + 1)) : 1;
    if (errno || __builtin_mul_overflow(size, unit, &size))
        command_fail("--maxmem=%s is too large", text);
    return size;
}

static uint32_t parse_runs(const char *option, const char *text)
{
    char *end;
    unsigned long count = strtoul(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || count > MOST_RUNS)
        command_fail("%s needs a count from 0 to %d, not '%s'", option, MOST_RUNS, text);
    return count;
}

static bool take_parallel_option(CommandLine *line, RunOptions *options)
{
    const char *value;
    if (take_flag(line, "--mpi"))
        options->uses_mpi = true;
    else if (take_flag(line, "--progress"))
        setl_parallel.shows_progress = options->compile.codegen.shows_progress = true;
    else if (!(value = take_value(line, "--jobs")) && !(value = take_value(line, "-j")))
        return false;
    else if (!(setl_parallel.jobs = setl_parse_jobs(value)))
        command_fail("-j needs a number of cores from 1 to %d, not '%s'", SETL_JOBS_MAX, value);
    return true;
}

static bool take_permission(CommandLine *line)
{
    static const char prefix[] = "--allow-";
    const char *word = *line->words;
    if (strncmp(word, prefix, strlen(prefix)) != 0)
        return false;
    const char *name = arena_copy(line->arena, word, strcspn(word, "="));
    const char *argument = take_value(line, name);
    const char *mistake = setl_allow(name + strlen(prefix), argument);
    if (mistake)
        command_fail("%s=%s: %s", name, argument, mistake);
    return true;
}

static void answer_if_asked(CommandLine *line)
{
    if (take_flag(line, "--help") || take_flag(line, "-h"))
        command_answer("%s%s", usage, compile_options_help);
    if (take_flag(line, "--version"))
        command_answer("setl %s (LLVM %s)\n", SETL_VERSION, LLVM_VERSION_STRING);
}

static bool take_run_option(CommandLine *line, RunOptions *options)
{
    const char *value;
    if (take_flag(line, "--interactive") || take_flag(line, "-i"))
        options->interactive = true;
    else if (take_flag(line, "--check"))
        options->only_checks = options->compile.warnings = true;
    else if (take_flag(line, "--lsp"))
        options->serves_editor = true;
    else if (take_flag(line, "--format"))
        options->formats = true;
    else if (take_flag(line, "--restricted") || take_flag(line, "-r"))
        options->compile.frontend.restricted = options->compile.codegen.restricted = true;
    else if (take_flag(line, "--verbose") || take_flag(line, "-v"))
        options->verbose = true;
    else if (take_flag(line, "--unbuffered") || take_flag(line, "-u"))
        options->is_unbuffered = true;
    else if (take_flag(line, "--no-cache"))
        options->uses_cache = false;
    else if (take_flag(line, "--profile"))
        options->profiles = true;
    else if ((value = take_value(line, "--profile")))
        options->folded_stacks = value;
    else if ((value = take_value(line, "--hot-after")))
        options->hot_after = parse_runs("--hot-after", value);
    else if ((value = take_value(line, "--warm-after")))
        options->warm_after = parse_runs("--warm-after", value);
    else if ((value = take_value(line, "--maxmem")))
        options->memory_limit = parse_size(value);
    else if ((value = take_value(line, "-l")))
        PUSH(line->arena, options->libraries, value);
    else if ((value = take_value(line, "-L")))
        PUSH(line->arena, options->library_folders, value);
    else
        return take_parallel_option(line, options) || take_permission(line);
    return true;
}

/* `-`, `--` and `-3` name programs, and so does text that opens with a comment. */
static bool is_option(const char *word)
{
    if (!word || word[0] != '-')
        return false;
    const char *name = word + (word[1] == '-' ? 2 : 1);
    return isalpha((unsigned char)*name) && !memchr(name, '\n', strcspn(name, "="));
}

/* GNU SETL takes `-version` for `--version`, and so on. */
static bool is_long_with_one_hyphen(const char *word)
{
    return islower((unsigned char)word[1]) && word[1] != 'l' && islower((unsigned char)word[2]);
}

static void take_option(CommandLine *line, RunOptions *options)
{
    const char *given = *line->words;
    if (is_long_with_one_hyphen(given))
        *line->words = arena_format(line->arena, "-%s", given);
    refuse_if_only_gnu(*line->words);
    answer_if_asked(line);
    if (!take_run_option(line, options) && !take_compile_option(line, &options->compile))
        command_fail("unknown option '%s'; `setl --help` lists the options", given);
}

/* Options may stand among them, so that a late `--check` still keeps every file as it is. */
static void take_files(CommandLine *line, RunOptions *options)
{
    for (bool has_options = true; *line->words;) {
        if (has_options && take_flag(line, "--"))
            has_options = false;
        else if (has_options && is_option(*line->words))
            take_option(line, options);
        else
            PUSH(line->arena, options->files, *line->words++);
    }
}

RunOptions parse_run_options(Arena *arena, char **argv)
{
    RunOptions options = {.compile = default_compile_options(),
                          .warm_after = USUAL_WARM_AFTER,
                          .hot_after = USUAL_HOT_AFTER,
                          .uses_cache = true};
    CommandLine line = {arena, argv + 1};
    bool level_given = false;
    while (is_option(*line.words)) {
        level_given |= (*line.words)[1] == 'O';
        take_option(&line, &options);
    }
    if (options.serves_editor && *line.words)
        command_fail("--lsp takes no program, but is given '%s'; the editor sends it", *line.words);
    if (options.formats)
        take_files(&line, &options);
    CodegenOptions *codegen = &options.compile.codegen;
    options.whole = level_given || codegen->debug_info;
    options.compile.frontend.separate_packages = options.libraries.count > 0;
    options.profiles |= options.folded_stacks != NULL;
    codegen->counts_scans = options.profiles;
    if (codegen->debug_info) {
        codegen->optimise &= level_given;
        options.uses_cache = false; /* debug information names the working folder */
    }
    if (options.uses_mpi && options.interactive)
        command_fail("--mpi is for a program, not for the prompt");
    /* Every rank must make the same code, and its workers must not each compile more. */
    options.whole |= options.uses_mpi;
    options.uses_cache &= !options.uses_mpi;
    options.program = *line.words;
    options.arguments = line.words + (options.program != NULL);
    return options;
}

JitOptions jit_options(const RunOptions *options, const char *prefix)
{
    return (JitOptions){.prefix = prefix,
                        .whole = options->whole,
                        .warm_after = options->warm_after,
                        .hot_after = options->hot_after,
                        .verbose = options->verbose,
                        .is_portable = options->uses_mpi};
}
