/* Builds the C compiler's command line and runs it. The runtime is found from where this command
 * is, so an installed tree can be moved. */
#include "driver/setlc/link.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wordexp.h>

#include "driver/setlc/files.h"
#include "driver/setlc/link_check.h"

typedef struct {
    const Options *options;
    Arena *arena;
    const char *prefix; /* of bin/, lib/ and include/ */
    Words command;
    LIST(LinkedFile) files;
    bool knows_all_files;
} Link;

static void add(Link *link, const char *word)
{
    PUSH(link->arena, link->command, word);
}

static const char *installation_prefix(Arena *arena)
{
    char path[PATH_MAX] = "";
    if (readlink("/proc/self/exe", path, sizeof path - 1) < 0)
        command_fail("cannot find where setlc is installed: %s", strerror(errno));
    return path_folder(arena, path_folder(arena, path));
}

static bool is_on_path(Arena *arena, const char *command)
{
    for (const char *folder = getenv("PATH"); folder && *folder;) {
        size_t length = strcspn(folder, ":");
        if (access(arena_format(arena, "%.*s/%s", (int)length, folder, command), X_OK) == 0)
            return true;
        folder += length + (folder[length] == ':');
    }
    return false;
}

typedef struct {
    const char *language, *variable, *command;
} Compiler;

/* Only the C++ compiler knows which libraries C++ needs. */
static Compiler compiler_for(const Options *options)
{
    return options->has_cplusplus ? (Compiler){"C++", "CXX", "c++"} : (Compiler){"C", "CC", "cc"};
}

/* $CC and $CXX may have several words, and quotes, as they do for make. */
static void add_compiler(Link *link)
{
    Compiler compiler = compiler_for(link->options);
    const char *setting = getenv(compiler.variable);
    wordexp_t words;
    if (wordexp(setting ? setting : "", &words, WRDE_NOCMD) != 0)
        command_fail("%s must be a command and its options, not '%s'", compiler.variable, setting);
    for (size_t i = 0; i < words.we_wordc; i++)
        add(link, arena_copy(link->arena, words.we_wordv[i], strlen(words.we_wordv[i])));
    if (words.we_wordc == 0)
        add(link, compiler.command);
    /* It is quicker, and does not warn of lookups that the static C library has built in. */
    if (words.we_wordc == 0 && is_on_path(link->arena, "ld.lld"))
        add(link, "-fuse-ld=lld");
    wordfree(&words);
}

static const char *readable(const char *path)
{
    return access(path, R_OK) == 0 ? path : NULL;
}

/* NULL if it is not in a folder named by -L; the linker knows more places. */
static const char *find_library(const Link *link, const char *name)
{
    const char *path = NULL;
    FOR_EACH (input, link->options->inputs) {
        if (input.kind != INPUT_FOLDER)
            continue;
        if (!path && !link->options->is_static)
            path = readable(arena_format(link->arena, "%s/lib%s.so", input.text, name));
        if (!path)
            path = readable(arena_format(link->arena, "%s/lib%s.a", input.text, name));
    }
    return path;
}

static void note_file(Link *link, const char *path, const char *name)
{
    if (!path) {
        link->knows_all_files = false;
        return;
    }
    protect_input(link->arena, path);
    PUSH(link->arena, link->files, (LinkedFile){path, name});
}

/* The C++ compiler would take a C file for C++. */
static void add_path(Link *link, const char *path)
{
    bool is_amid_cplusplus = link->options->has_cplusplus && strcmp(path_suffix(path), ".c") == 0;
    bool looks_like_option = path[0] == '-' || path[0] == '@';
    if (is_amid_cplusplus)
        add(link, "-xc");
    add(link, looks_like_option ? arena_format(link->arena, "./%s", path) : path);
    if (is_amid_cplusplus)
        add(link, "-xnone");
}

static void add_file(Link *link, const char *path, const char *name)
{
    add_path(link, path);
    note_file(link, path, name);
}

static void add_inputs(Link *link, Words objects)
{
    const char **object = objects.items;
    FOR_EACH (input, link->options->inputs) {
        switch (input.kind) {
        case INPUT_SETL:
            add_file(link, *object++, input.text);
            break;
        case INPUT_FILE:
            add_file(link, input.text, input.text);
            break;
        case INPUT_LIBRARY: {
            const char *path = find_library(link, input.text);
            add(link, arena_format(link->arena, "-l%s", input.text));
            note_file(link, path, path);
            break;
        }
        case INPUT_FOLDER:
            add(link, arena_format(link->arena, "-L%s", input.text));
            break;
        case INPUT_OPTION:
            add(link, input.text);
            link->knows_all_files &= strncmp(input.text, "-Wl,", strlen("-Wl,")) != 0;
            break;
        }
    }
}

/* For the C files among the inputs. */
static void add_c_options(Link *link)
{
    const CompileOptions *compile = &link->options->compile;
    add(link, compile->codegen.optimise ? "-O2" : "-O0");
    if (compile->codegen.debug_info)
        add(link, "-g");
    FOR_EACH (folder, compile->frontend.include_folders)
        add(link, arena_format(link->arena, "-I%s", folder));
    FOR_EACH (macro, compile->frontend.macros)
        add(link, macro.text ? arena_format(link->arena, "-D%s=%s", macro.name, macro.text)
                             : arena_format(link->arena, "-U%s", macro.name));
    add(link, arena_format(link->arena, "-I%s/include", link->prefix));
}

/* A constructor starts the profiler, so any objects can be linked with it. The path is spelt
 * in numbers, which no character of it can escape from. */
static void add_profiler(Link *link)
{
    const char *path = link->options->folded_path;
    const char *bytes = "";
    for (const char *byte = path; byte && *byte; byte++)
        bytes = arena_format(link->arena, "%s%d,", bytes, *byte);
    const char *source =
        arena_format(link->arena,
                     "void setl_profile_start(const char *);\nstatic const char path[] = {%s 0};\n"
                     "__attribute__((constructor)) static void start(void)\n"
                     "{ setl_profile_start(*path ? path : 0); }\n",
                     bytes);
    add_path(link, write_temporary(link->arena, "profile.c", source, strlen(source)));
}

/* Likewise, but before the program's other constructors, so that they run on rank 0 alone. The C
 * library passes a constructor the command line. */
static void add_mpi(Link *link)
{
    static const char source[] =
        "void setl_mpi_start_executable(int, char **);\n"
        "__attribute__((constructor(101))) static void start(int argc, char **argv)\n"
        "{ setl_mpi_start_executable(argc, argv); }\n";
    add_path(link, write_temporary(link->arena, "mpi.c", source, strlen(source)));
}

static const char *runtime_library(const Link *link, const char *name)
{
    const char *path = arena_format(link->arena, "%s/lib/%s", link->prefix, name);
    if (!readable(path))
        command_fail("cannot read the runtime library %s: %s", path, strerror(errno));
    protect_input(link->arena, path);
    return path;
}

/* All shared libraries use one libsetl.so. */
static void add_shared_runtime(Link *link)
{
    add(link, "-shared");
    add(link, "-fPIC");
    add(link, runtime_library(link, "libsetl.so"));
    add(link, "-Xlinker");
    add(link, arena_format(link->arena, "-rpath=%s/lib", link->prefix));
}

/* With archives at a fixed address, a program has the least to load and relocate. A shared library
 * that it is linked with binds to this copy of the runtime too. */
static void add_static_runtime(Link *link)
{
    add(link, runtime_library(link, "libsetl.a"));
    add(link, readable(SETL_GC_ARCHIVE) ? SETL_GC_ARCHIVE : "-lgc");
    add(link, readable(SETL_GMP_ARCHIVE) ? SETL_GMP_ARCHIVE : "-lgmp");
    add(link, "-lm");
    add(link, "-Wl,--gc-sections");
    /* Any program may open a socket, so each would draw the C library's warning about this name.
     * It concerns only hosts that neither /etc/hosts nor DNS knows, and an alias avoids it. */
    if (link->options->is_static)
        add(link, "-Wl,--wrap=getaddrinfo,--defsym=__wrap_getaddrinfo=__real_getaddrinfo");
}

static void run(Link *link)
{
    if (link->options->verbose)
        FOR_EACH (word, link->command)
            fprintf(stderr, "%s%c", word, word_at + 1 < link->command.count ? ' ' : '\n');
    add(link, NULL);
    const char *compiler = link->command.items[0];
    command_keep_child_status();
    pid_t child;
    int error = posix_spawnp(&child, compiler, NULL, NULL, (char **)link->command.items, environ);
    if (error)
        command_fail("cannot run %s to link: %s; install a %s compiler, or name one in %s",
                     compiler, strerror(error), compiler_for(link->options).language,
                     compiler_for(link->options).variable);
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            command_fail("cannot wait for %s: %s", compiler, strerror(errno));
    if (status != 0)
        command_fail("linking with %s failed", compiler);
}

void link_program(const Options *options, Words objects)
{
    Link link = {options, options->arena, installation_prefix(options->arena),
                 .knows_all_files = true};
    add_compiler(&link);
    add_c_options(&link);
    if (!options->is_shared)
        add(&link, options->is_static ? "-static" : "-no-pie");
    add_inputs(&link, objects);
    check_linked_files(options, link.files.items, link.files.count,
                       link.knows_all_files && !options->is_shared);
    if (options->profiles)
        add_profiler(&link);
    if (options->uses_mpi)
        add_mpi(&link);
    if (options->is_shared)
        add_shared_runtime(&link);
    else
        add_static_runtime(&link);
    add(&link, "-o");
    add(&link, stage_output(link.arena, output_path(options, NULL)));
    run(&link);
}
