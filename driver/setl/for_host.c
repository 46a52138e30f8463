#include "driver/setl/for_host.h"

#include <string.h>
#include <unistd.h>

#include "codegen/llvm/object/pieces.h"
#include "driver/common/compile.h"
#include "driver/setl/jit/cache.h"
#include "frontend/core/hosting.h"
#include "runtime/core/stack.h"

typedef struct {
    Arena *arena;
    CompileOptions options;
    Hosting hosting;
    const char *path;
    Chars text; /* of a snippet */
} Request;

/* One reading of the source. */
typedef struct {
    Sources sources;
    CompileOptions options;
    Hosting hosting;
    Diagnostics diagnostics;
    Program *program;
} Reading;

static void write_record(const char *tag, size_t count, const Chars *fields)
{
    fputs(tag, stdout);
    for (size_t i = 0; i < count; i++)
        printf(" %zu", fields[i].length);
    putchar('\n');
    for (size_t i = 0; i < count; i++)
        fwrite(fields[i].bytes, 1, fields[i].length, stdout);
}

#define RECORD(tag, ...) \
    write_record(tag, sizeof((Chars[]){__VA_ARGS__}) / sizeof(Chars), (Chars[]){__VA_ARGS__})

static Chars text(const char *bytes)
{
    return (Chars){bytes, strlen(bytes)};
}

static Chars number(Arena *arena, uint32_t n)
{
    return text(arena_format(arena, "%u", n));
}

static void write_diagnostic(const Sources *sources, Diagnostic found)
{
    static const char *const tags[] = {[SEVERITY_ERROR] = "error",
                                       [SEVERITY_WARNING] = "warning",
                                       [SEVERITY_NOTE] = "note",
                                       [SEVERITY_REMARK] = "note"};
    Arena *arena = sources->arena;
    Span span = found.span;
    if (!span.source && !span.end) {
        RECORD(tags[found.severity], text(found.message));
        return;
    }
    Span line = source_line_span(sources, span);
    uint32_t last = span.end < line.end ? span.end : line.end;
    Position start = source_position(sources, span);
    Position end = source_position(sources, (Span){span.source, last, last});
    RECORD(tags[found.severity], text(found.message), number(arena, span.source),
           number(arena, start.line), number(arena, start.column), number(arena, end.column),
           (Chars){sources->all.items[span.source]->text + line.begin, line.end - line.begin});
}

static const char *parameters_of(Arena *arena, const Routine *routine)
{
    static const char *const modes[] = {[MODE_RD] = "", [MODE_RW] = "rw ", [MODE_WR] = "wr "};
    const char *list = "";
    FOR_EACH (parameter, routine->parameters)
        list = arena_format(arena, "%s%s%s%s", list, parameter_at ? "," : "", modes[parameter.mode],
                            parameter.variable->name);
    return routine->is_variadic ? arena_format(arena, "%s(*)", list) : list;
}

static void write_routine(Arena *arena, const Hosting *hosting, const Routine *routine)
{
    const char *places = arena_format(arena, "%u:%u", routine->span.source, routine->span.begin);
    FOR_EACH (header, hosting->headers)
        if (strcmp(header.name, routine->name) == 0)
            places = arena_format(arena, "%u:%u %s", header.span.source, header.span.begin, places);
    Chars name = {routine->name, strcspn(routine->name, ".")}; /* which ends a classic operator's */
    RECORD("routine", name, text(routine->symbol), text(parameters_of(arena, routine)),
           text(places));
}

static void write_offers(const Reading *reading)
{
    const Hosting *hosting = &reading->hosting;
    RECORD("start", text(reading->program->main->symbol));
    if (hosting->snippet)
        RECORD("snippet", text(hosting->snippet->symbol));
    FOR_EACH (routine, hosting->routines)
        write_routine(reading->sources.arena, hosting, routine);
    FOR_EACH (variable, hosting->variables)
        RECORD("variable", text(variable->name), text(variable->symbol));
}

/* No bytes after an error. */
static Chars machine_code(Reading *reading)
{
    const Program *program = reading->program;
    Cache *cache =
        reading->sources.uses_clock ? NULL : cache_open(program, &reading->options, true);
    CompiledUnit compiled = {{.tier = TIER_WHOLE,
                              .defines_data = true,
                              .processor = "native",
                              .prefix = "setl.",
                              .tag = ""},
                             .size = 0};
    if (cache && cache_next(cache, &compiled))
        return (Chars){compiled.object, compiled.size};
    const IrModule *ir = codegen_build(program, &reading->options.codegen, &reading->diagnostics);
    if (reading->diagnostics.error_count)
        return (Chars){0};
    LLVMMemoryBufferRef object = pieces_compile(ir, &compiled.unit, OUTPUT_OBJECT);
    compiled.object = LLVMGetBufferStart(object);
    compiled.size = LLVMGetBufferSize(object);
    if (cache)
        cache_add(cache, &compiled);
    return (Chars){compiled.object, compiled.size};
}

static Reading *read_source(const Request *request, uint32_t result_at)
{
    Reading *reading = NEW(request->arena, Reading);
    *reading = (Reading){{.arena = request->arena}, request->options, .hosting = request->hosting};
    Sources *sources = reading->diagnostics.sources = &reading->sources;
    FrontendOptions *frontend = &reading->options.frontend;
    frontend->hosting = &reading->hosting;
    reading->hosting.result_at = result_at;
    bool is_snippet = request->hosting.is_snippet;
    uint32_t index =
        is_snippet ? source_add(sources, request->path, request->text.bytes, request->text.length)
                   : load_source(sources, request->path);
    frontend->as_package = !is_snippet;
    /* So little text does not tell the dialects apart: `x = 1` would be a classic assignment. */
    if (is_snippet && !frontend->dialect && !stated_dialect(sources->all.items[index]))
        frontend->dialect = DIALECT_STANDARD;
    /* A single line such as `#line` is surely meant as a size. */
    if (is_snippet && !memchr(request->text.bytes, '\n', request->text.length))
        frontend->preprocessing = PREPROCESS_NEVER;
    reading->program = frontend_compile(sources, index, frontend, &reading->diagnostics);
    return reading;
}

static uint32_t first_error_offset(const Reading *reading)
{
    FOR_EACH (found, reading->diagnostics.all)
        if (found.severity == SEVERITY_ERROR && found.span.end && !found.span.source)
            return found.span.begin;
    return 0;
}

/* The first thing in a snippet that is no statement may be the expression that it ends in. */
static Reading *best_reading(const Request *request)
{
    Reading *plain = read_source(request, 0);
    if (!plain->hosting.first_mistake_at)
        return plain;
    Reading *valued = read_source(request, plain->hosting.first_mistake_at);
    uint32_t offset = first_error_offset(plain);
    bool looks_valued = !strchr(plain->sources.all.items[0]->text + offset, ';');
    bool gets_further = first_error_offset(valued) + looks_valued > offset;
    return valued->hosting.result_parses || gets_further ? valued : plain;
}

static void answer(void *context)
{
    Reading *reading = best_reading(context);
    /* The passes' warnings would come only when the cache misses. */
    uint32_t frontend_count = reading->diagnostics.all.count;
    Chars code = reading->program ? machine_code(reading) : (Chars){0};
    FOR_EACH (source, reading->sources.all)
        RECORD("source", text(source->name), text(source->is_file ? "file" : ""),
               (Chars){source->text, source->length});
    FOR_EACH (found, reading->diagnostics.all)
        if (found_at < frontend_count || !code.bytes)
            write_diagnostic(&reading->sources, found);
    if (!code.bytes)
        return;
    write_offers(reading);
    RECORD("code", code);
}

static void take_option(CommandLine *line, Request *request)
{
    const char *name;
    if (take_flag(line, "--snippet"))
        request->hosting.is_snippet = true;
    else if ((name = take_value(line, "--in")))
        PUSH(line->arena, request->hosting.inputs, name);
    else if ((name = take_value(line, "--out")))
        PUSH(line->arena, request->hosting.outputs, name);
    else if (!take_compile_option(line, &request->options))
        command_fail("unknown option '%s'", *line->words);
}

int compile_for_host(char **words)
{
    Request request = {arena_new(), .options = default_compile_options()};
    request.options.codegen.recoverable = true;
    CommandLine line = {request.arena, words};
    while (*line.words && !take_flag(&line, "--"))
        take_option(&line, &request);
    if (!(request.path = *line.words))
        command_fail("--for-host needs a path after --");
    if (request.hosting.is_snippet)
        request.text = read_descriptor(request.arena, STDIN_FILENO);
    if (request.hosting.is_snippet && !request.text.bytes)
        command_fail("cannot read the text: %m");
    setl_on_deep_stack(answer, &request);
    return fflush(stdout) != 0;
}
