/* Compiles each entry as a module, and owns what the modules import. */
#include "driver/setl/prompt/workspace.h"

#include <gc/gc.h>

#include "driver/common/compile.h"
#include "driver/setl/jit/imports.h"
#include "driver/setl/jit/linker.h"
#include "driver/setl/jit/tiers.h"
#include "runtime/core/fault.h"

static uint32_t add_source(Sources *sources, const Source *source)
{
    uint32_t index = source_add(sources, source->name, source->text, source->length);
    sources->all.items[index]->is_file = source->is_file;
    return index;
}

Reading *workspace_read(const Workspace *workspace, const Source *entry, bool as_expression)
{
    Arena *arena = arena_new();
    Reading *reading = NEW(arena, Reading);
    reading->sources.arena = arena;
    reading->diagnostics.sources = &reading->sources;
    FOR_EACH (earlier, workspace->definitions)
        add_source(&reading->sources, &earlier);
    reading->session = (Session){
        .entry = add_source(&reading->sources, entry),
        .is_expression = as_expression,
        .prefix = arena_format(arena, "entry%u.", workspace->module_count),
        .symbols = &workspace->symbols,
    };
    FrontendOptions options = workspace->options->compile.frontend;
    options.dialect = workspace->dialect;
    options.session = &reading->session;
    reading->program = frontend_compile(&reading->sources, reading->session.entry, &options,
                                        &reading->diagnostics);
    return reading;
}

void reading_free(Reading *reading)
{
    arena_free(reading->sources.arena);
}

/* The storage is scanned by the collector, and never moves or goes. */
static void *define_symbol(Workspace *workspace, const char *symbol, size_t size)
{
    void *storage = GC_malloc_uncollectable(size);
    if (!storage)
        setl_fault("out of memory");
    table_put(workspace->arena, &workspace->symbols, symbol, storage);
    linker_define(symbol, storage);
    return storage;
}

static void supply_imports(Workspace *workspace, const Reading *reading)
{
    FOR_EACH (global, reading->program->globals)
        if (global->linkage == LINK_IMPORTED && !table_get(&workspace->symbols, global->symbol))
            *(Value *)define_symbol(workspace, global->symbol, sizeof(Value)) = SETL_OM;
    FOR_EACH (value, reading->session.routine_values) {
        if (table_get(&workspace->symbols, value.imported))
            continue;
        SetlRoutine *routine = define_symbol(workspace, value.imported, sizeof *routine);
        routine->order = workspace->symbols.count;
    }
}

/* A routine keeps its place in the order of values, since sets may already hold it. */
static void update_routine_values(Workspace *workspace, const Session *session)
{
    FOR_EACH (value, session->routine_values) {
        SetlRoutine *held = table_get(&workspace->symbols, value.imported);
        SetlRoutine latest = *(const SetlRoutine *)linker_find(value.exported);
        latest.order = held->order;
        *held = latest;
    }
}

static void remember_names(Workspace *workspace, const Program *program)
{
    FOR_EACH (global, program->globals)
        if (global->name)
            table_put(workspace->arena, &workspace->names, global->name, global);
    FOR_EACH (routine, program->routines)
        if (routine->symbol && routine != program->main)
            table_put(workspace->arena, &workspace->names, routine->name, routine);
}

/* The reading's arena is never freed, since values may refer to its code. */
const SetlRoutine *workspace_load(Workspace *workspace, Reading *reading)
{
    const RunOptions *options = workspace->options;
    CompileOptions *compile =
        arena_copy(reading->sources.arena, &options->compile, sizeof *compile);
    compile->codegen.recoverable = true;
    IrModule *module = compile_to_ir(&reading->sources, reading->program, compile);
    if (!module || !imports_are_supplied(reading->program))
        return NULL;
    workspace->module_count++;
    supply_imports(workspace, reading);
    JitOptions jit = jit_options(options, reading->session.prefix);
    const SetlRoutine *main = jit_load(module, &jit);
    if (!main)
        return NULL;
    update_routine_values(workspace, &reading->session);
    remember_names(workspace, reading->program);
    if (reading->session.defines)
        PUSH(workspace->arena, workspace->definitions,
             *reading->sources.all.items[reading->session.entry]);
    workspace->dialect = reading->session.is_classic ? DIALECT_CLASSIC : DIALECT_STANDARD;
    return main;
}

static const char *const standard_keywords[] = {
#define KEYWORD(id, text) text,
#define SIGN(id, text)
#define SYNONYM(id, text)
#define UNUSED(text)
#define FOREIGN(text)
#include "frontend/standard/syntax/tokens.def"
#undef KEYWORD
#undef SIGN
    NULL};

static const char *const classic_keywords[] = {
#define KEYWORD(id, word) word,
#define CONSTANT(id, word) word,
#define OPERATOR(id, spelling, ...) spelling,
#define PREDEFINED(word, meaning, value) word,
#include "frontend/classic/syntax/words.def"
    NULL};

void workspace_words(void *context, Arena *arena, Words *words)
{
    const Workspace *workspace = context;
    for (uint32_t i = 0; i < workspace->names.capacity; i++)
        if (workspace->names.entries[i].key)
            PUSH(arena, *words, workspace->names.entries[i].key);
    for (int id = BI_NONE + 1; id < BI_COUNT; id++)
        if (builtins[id].syntax != SYNTAX_HIDDEN)
            PUSH(arena, *words, builtins[id].name);
    const char *const *keyword =
        workspace->dialect == DIALECT_CLASSIC ? classic_keywords : standard_keywords;
    for (; *keyword; keyword++)
        PUSH(arena, *words, *keyword);
}
