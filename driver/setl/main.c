/* The `setl` command: compiles a program in memory and runs it. */
#include "runtime/embed/main.h"
#include "driver/common/compile.h"
#include "driver/setl/for_host.h"
#include "driver/setl/format_files.h"
#include "driver/setl/input.h"
#include "driver/setl/jit/cache.h"
#include "driver/setl/jit/linker.h"
#include "driver/setl/jit/tiers.h"
#include "driver/setl/libraries.h"
#include "driver/setl/lsp/lsp.h"
#include "driver/setl/prompt/editor.h"
#include "driver/setl/prompt/prompt.h"
#include "runtime/core/memory.h"
#include "runtime/core/stack.h"
#include "runtime/debug/profile.h"
#include "runtime/library/library.h"
#include "runtime/parallel/job.h"
#include "runtime/parallel/mpi/rank.h"
#include "runtime/parallel/settings.h"

typedef struct {
    const RunOptions *options;
    Sources sources;
    Input input;
    bool checked;            /* `--check` found no error */
    const SetlRoutine *main; /* NULL if there is nothing to run */
    uint64_t fingerprint;    /* of its code, under `--mpi` */
} Launch;

static void prepare(void *context)
{
    Launch *launch = context;
    const RunOptions *options = launch->options;
    Program *program = compile_to_tree(&launch->sources, launch->input.source, &options->compile);
    if (!program)
        return;
    if (options->only_checks) {
        launch->checked = compile_to_ir(&launch->sources, program, &options->compile);
        return;
    }
    if (program->package)
        command_fail("there is no program here, only the package '%s'", program->package);
    JitOptions jit = jit_options(options, "setl.");
    jit.fingerprint = options->uses_mpi ? &launch->fingerprint : NULL;
    if (options->uses_cache && !launch->sources.uses_clock)
        jit.cache = cache_open(program, &options->compile, options->whole);
    JitModule *module = jit_module_open(program, &options->compile, jit.cache);
    if (imports_are_supplied(program))
        launch->main = jit_load_module(module, &jit);
}

/* Turns the tail of the command line into the program's own, and gives its length. */
static int name_program(char **words, const char *name)
{
    words[0] = (char *)name;
    int count = 1;
    while (words[count])
        count++;
    return count;
}

static void configure_runtime(const RunOptions *options)
{
    setl_parallel.owns_process = true;
    if (options->compile.codegen.restricted)
        setl_restrict();
    setl_is_unbuffered = options->is_unbuffered;
    if (options->memory_limit) {
        setl_memory_start();
        setl_memory_limit(options->memory_limit);
    }
    if (options->profiles)
        setl_profile_start(options->folded_stacks);
}

/* Every rank compiles the program, and what they would say about it, rank 0 says. */
static void become_rank(void)
{
    if (setl_mpi_start() > 0)
        (void)!freopen("/dev/null", "w", stderr);
}

static bool wants_prompt(const RunOptions *options)
{
    return !options->only_checks &&
           (options->interactive || (!options->program && editor_is_at_terminal()));
}

int main(int argc, char **argv)
{
    if (argc < 1)
        return 1;
    if (argc > 1 && strcmp(argv[1], "--for-host") == 0)
        return compile_for_host(argv + 2);
    Arena *arena = arena_new();
    RunOptions options = parse_run_options(arena, argv);
    if (options.serves_editor)
        return run_language_server(&options.compile);
    if (options.formats)
        return format_files(&options);
    if (options.uses_mpi && !options.only_checks)
        become_rank();
    options.compile.codegen.has_budget &= options.whole;
    if (!options.only_checks)
        load_libraries(arena, &options);
    if (options.compile.codegen.debug_info)
        linker_enable_debugging();

    Launch launch = {.options = &options, .sources = {.arena = arena}};
    if (options.program || !wants_prompt(&options))
        launch.input = load_input(&launch.sources, options.program ? options.program : "-");
    char **words = options.arguments - 1;
    int count =
        name_program(words, launch.input.command_name ? launch.input.command_name : argv[0]);
    if (wants_prompt(&options)) {
        configure_runtime(&options);
        const Source *first =
            options.program ? launch.sources.all.items[launch.input.source] : NULL;
        return run_prompt(arena, &options, first, count, words);
    }

    setl_on_deep_stack(prepare, &launch);
    if (!launch.main)
        return launch.checked ? 0 : 1;
    configure_runtime(&options);
    setl_brief_anchor(launch.main);
    setl_mpi_join(launch.fingerprint, count, words);
    return setl_main(count, words, launch.main);
}
