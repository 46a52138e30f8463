/* Gathers lines into entries, and runs each so that the session survives its errors. */
#include "driver/setl/prompt/prompt.h"

#include <string.h>

#include "driver/setl/prompt/help.h"
#include "driver/setl/prompt/workspace.h"
#include "runtime/core/c_locale.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/core/shrink.h"
#include "runtime/core/unwind.h"
#include "runtime/library/library.h"

typedef struct {
    Workspace workspace;
    const Source *first;
    int argc;
    char **argv;
    uint32_t entry_count;
    bool has_ended;
    bool has_failed;
    int stop_status; /* -1 unless an entry has stopped */
} Prompt;

typedef struct {
    Workspace *workspace;
    Reading *reading;
} Job;

static void load_and_run(void *context)
{
    const Job *job = context;
    const SetlRoutine *main = workspace_load(job->workspace, job->reading);
    if (main)
        setl_release(main->entry(0, NULL));
    else
        job->reading->program = NULL;
}

static void run_reading(Prompt *prompt, Reading *reading)
{
    diagnostics_print(&reading->diagnostics, stderr, prompt->workspace.options->compile.warnings);
    if (!reading->program) {
        prompt->has_failed = true;
        reading_free(reading);
        return;
    }
    setl_interrupted = INTERRUPT_NONE;
    setl_use_c_locale(true);
    Outcome outcome = setl_try(load_and_run, &(Job){&prompt->workspace, reading});
    if (outcome == OUTCOME_FAULTED)
        setl_fault_print();
    if (outcome == OUTCOME_STOPPED)
        prompt->stop_status = setl_stop_status() & 0xff;
    bool flushed = setl_library_flush();
    setl_use_c_locale(false);
    setl_shrink_if_due();
    prompt->has_failed |= outcome == OUTCOME_FAULTED || !reading->program || !flushed;
    prompt->has_ended |= outcome == OUTCOME_STOPPED;
}

static size_t trimmed_length(const char *text)
{
    size_t length = strlen(text);
    while (length && strchr(" \t\r\n", text[length - 1]))
        length--;
    return length;
}

static Reading *read_as(Prompt *prompt, const char *name, const char *text, bool as_expression)
{
    Source entry = {.name = name, .text = text, .length = strlen(text)};
    return workspace_read(&prompt->workspace, &entry, as_expression);
}

static int merit(const Reading *reading)
{
    return reading->program ? 3 : reading->session.parses ? 2 : reading->session.is_incomplete;
}

/* Keeps the first unless the second is better. */
static Reading *better_of(Reading *first, Reading *second)
{
    bool keeps_first = merit(first) >= merit(second);
    reading_free(keeps_first ? second : first);
    return keeps_first ? first : second;
}

/* An entry is statements and definitions; or an expression; or lacks only its last semicolon. */
static Reading *best_reading(Prompt *prompt, Arena *scratch, const char *name, const char *text)
{
    Reading *best = read_as(prompt, name, text, false);
    bool lacks_semicolon = best->session.lacks_semicolon;
    if (!best->program)
        best = better_of(best, read_as(prompt, name, text, true));
    if (!best->program && lacks_semicolon)
        best = better_of(best, read_as(prompt, name, arena_format(scratch, "%s\n;", text), false));
    return best;
}

static bool gives_help(Prompt *prompt, Arena *scratch, const char *text)
{
    const char *help = help_for_entry(&prompt->workspace, scratch, text);
    if (help)
        prompt->has_failed |= puts(help) < 0 || fflush(stdout);
    return help;
}

/* NULL if the entry is empty, was cancelled or asked for help. */
static Reading *gather_entry(Prompt *prompt, Arena *scratch, const char **text)
{
    const char *name = arena_format(prompt->workspace.arena, "<entry %u>", prompt->entry_count + 1);
    for (;;) {
        const char *line = "";
        LineStatus status = editor_read(scratch, **text ? "  ... " : "setl> ", &line);
        prompt->has_ended = status == LINE_END;
        *text = arena_format(scratch, "%s%s", *text, line);
        if (status == LINE_CANCELLED || trimmed_length(*text) == 0 ||
            gives_help(prompt, scratch, *text))
            return NULL;
        setl_use_c_locale(true);
        Reading *reading = best_reading(prompt, scratch, name, *text);
        setl_use_c_locale(false);
        if (prompt->has_ended || reading->program || !reading->session.is_incomplete)
            return reading;
        reading_free(reading);
    }
}

static void run_entry(Prompt *prompt)
{
    Arena *scratch = arena_new();
    const char *text = "";
    Reading *reading = gather_entry(prompt, scratch, &text);
    if (trimmed_length(text))
        editor_remember(arena_copy(scratch, text, trimmed_length(text)));
    arena_free(scratch);
    if (reading) {
        prompt->entry_count++;
        run_reading(prompt, reading);
    }
}

static void converse(void *context)
{
    Prompt *prompt = context;
    Workspace *workspace = &prompt->workspace;
    setl_memory_start();
    setl_library_start(prompt->argc, prompt->argv);
    setl_interrupts_fault();
    if (prompt->first)
        run_reading(prompt, workspace_read(workspace, prompt->first, false));
    if (workspace->dialect == DIALECT_DETECT)
        workspace->dialect = DIALECT_STANDARD;
    if (editor_is_at_terminal() && !prompt->has_ended) {
        printf("SETL %s, %s dialect. Type help for help. Ctrl-D leaves.\n", SETL_VERSION,
               workspace->dialect == DIALECT_CLASSIC ? "classic" : "standard");
        fflush(stdout);
    }
    setl_use_c_locale(false); /* the editor chooses its own */
    editor_start(workspace_words, workspace);
    while (!prompt->has_ended)
        run_entry(prompt);
}

int run_prompt(Arena *arena, const RunOptions *options, const Source *first, int argc, char **argv)
{
    Prompt prompt = {
        .workspace = {.arena = arena,
                      .options = options,
                      .dialect = options->compile.frontend.dialect},
        .first = first,
        .argc = argc,
        .argv = argv,
        .stop_status = -1,
    };
    if (setl_try(converse, &prompt) == OUTCOME_FAULTED) {
        setl_fault_print();
        return setl_finish(1);
    }
    /* Someone at a terminal has seen the errors; a script that pipes entries in needs to be told.
     */
    bool reports_failure = prompt.has_failed && !editor_is_at_terminal();
    return setl_finish(prompt.stop_status >= 0 ? prompt.stop_status : reports_failure);
}
