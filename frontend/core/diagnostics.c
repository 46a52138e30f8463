/* Collects messages, and prints each with its source line and a mark under its span. */
#include "frontend/core/diagnostics.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/bundled.h"

enum { MOST_ERRORS_SHOWN = 20, TAB_WIDTH = 4, SHOWN_BEFORE = 70, SHOWN_IN_ALL = 140 };

static const struct {
    const char *word;
    const char *colour;
} severities[] = {
    [SEVERITY_ERROR] = {"error", "\033[1;31m"},
    [SEVERITY_WARNING] = {"warning", "\033[1;35m"},
    [SEVERITY_NOTE] = {"note", "\033[1;36m"},
    [SEVERITY_REMARK] = {"remark", "\033[1;34m"},
};

static const char BOLD[] = "\033[1m", GREEN[] = "\033[1;32m", PLAIN[] = "\033[0m";

typedef struct {
    FILE *out;
    const Sources *sources;
    bool coloured;
} Printer;

Diagnostics *diagnostics_unheard(Sources *sources)
{
    return arena_copy(sources->arena, &(Diagnostics){.sources = sources}, sizeof(Diagnostics));
}

void diagnose_list(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                   va_list arguments)
{
    /* A user can do nothing about the text of a bundled package. */
    bool is_advice = severity == SEVERITY_WARNING || severity == SEVERITY_REMARK;
    if (is_advice && span.source &&
        setl_is_bundled(diagnostics->sources->all.items[span.source]->name))
        return;
    Arena *arena = diagnostics->sources->arena;
    const char *message = arena_format_list(arena, format, arguments);
    PUSH(arena, diagnostics->all, (Diagnostic){severity, span, message, TOPIC_NONE});
    diagnostics->error_count += severity == SEVERITY_ERROR;
}

void diagnose(Diagnostics *diagnostics, Severity severity, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose_list(diagnostics, severity, span, format, arguments);
    va_end(arguments);
}

void diagnose_remark(Diagnostics *diagnostics, RemarkTopic topic, Span span, const char *text)
{
    uint32_t index = diagnostics->all.count;
    diagnose(diagnostics, SEVERITY_REMARK, span, "%s", text);
    if (index < diagnostics->all.count)
        diagnostics->all.items[index].topic = topic;
}

static bool has_place(Span span)
{
    return span.source || span.begin || span.end;
}

typedef struct {
    Span place; /* a note has that of its message */
    uint32_t index;
    Diagnostic diagnostic;
} Ranked;

static int compare_ranked(const void *left, const void *right)
{
    const Ranked *a = left, *b = right;
    if (a->place.source != b->place.source)
        return a->place.source < b->place.source ? -1 : 1;
    if (a->place.begin != b->place.begin)
        return a->place.begin < b->place.begin ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

void diagnostics_sort(Diagnostics *diagnostics)
{
    uint32_t count = diagnostics->all.count;
    Ranked *ranked = NEW_ARRAY(diagnostics->sources->arena, Ranked, count);
    Span place = {0};
    FOR_EACH (diagnostic, diagnostics->all) {
        if (diagnostic.severity != SEVERITY_NOTE)
            place = diagnostic.span;
        else if (!has_place(diagnostic.span))
            place.source = UINT32_MAX;
        ranked[diagnostic_at] = (Ranked){place, diagnostic_at, diagnostic};
    }
    qsort(ranked, count, sizeof *ranked, compare_ranked);
    for (uint32_t i = 0; i < count; i++)
        diagnostics->all.items[i] = ranked[i].diagnostic;
}

static bool wants_colour(FILE *out)
{
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    if ((refusal && *refusal) || (terminal && !strcmp(terminal, "dumb")))
        return false;
    return isatty(fileno(out));
}

static const char *paint(const Printer *printer, const char *colour)
{
    return printer->coloured ? colour : "";
}

/* Gives the columns taken. Nothing that a terminal would act on, or could not show, is passed. */
static int print_character(FILE *out, const char *text, size_t length)
{
    unsigned char first = (unsigned char)*text;
    if (first == '\t')
        return fprintf(out, "%*s", TAB_WIDTH, "");
    if (source_blank_length(text))
        fputc(' ', out);
    else if (length == 1 && (first < ' ' || first > '~'))
        fputc('?', out);
    else
        fwrite(text, 1, length, out);
    return 1;
}

/* A long line is cut down to the part around the span. */
static Span excerpt_of(const char *text, Span line, Span span)
{
    if (line.end - line.begin <= SHOWN_IN_ALL)
        return line;
    while (line.begin + SHOWN_BEFORE < span.begin)
        line.begin += (uint32_t)source_character_length(text + line.begin);
    if (line.end > line.begin + SHOWN_IN_ALL)
        line.end = line.begin + SHOWN_IN_ALL;
    return line;
}

static void print_excerpt(const Printer *printer, Span span, uint32_t line_number)
{
    FILE *out = printer->out;
    const char *text = printer->sources->all.items[span.source]->text;
    Span line = source_line_span(printer->sources, span);
    Span shown = excerpt_of(text, line, span);

    int margin = fprintf(out, "%5u ", line_number), marked = 0;
    fputs("| ", out);
    int before = shown.begin > line.begin ? fprintf(out, "...") : 0;
    for (size_t at = shown.begin, length; at < shown.end; at += length) {
        length = source_character_length(text + at);
        int width = print_character(out, text + at, length);
        if (at < span.begin)
            before += width;
        else if (at < span.end)
            marked += width;
    }
    fprintf(out, "%s\n%*s| %*s%s^", shown.end < line.end ? "..." : "", margin, "", before, "",
            paint(printer, GREEN));
    while (--marked > 0)
        fputc('~', out);
    fprintf(out, "%s\n", paint(printer, PLAIN));
}

static void print_one(const Printer *printer, Diagnostic diagnostic)
{
    Span span = diagnostic.span;

    Position position = {0, 0};
    if (has_place(span)) {
        position = source_position(printer->sources, span);
        fprintf(printer->out, "%s%s:%u:%u: ", paint(printer, BOLD),
                printer->sources->all.items[span.source]->name, position.line, position.column);
    }
    const char *plain = paint(printer, PLAIN);
    fprintf(printer->out, "%s%s: %s%s%s%s\n",
            paint(printer, severities[diagnostic.severity].colour),
            severities[diagnostic.severity].word, plain, paint(printer, BOLD), diagnostic.message,
            plain);
    if (has_place(span))
        print_excerpt(printer, span, position.line);
}

void diagnostics_print(const Diagnostics *diagnostics, FILE *out, bool with_warnings)
{
    if (!diagnostics->all.count)
        return;
    Printer printer = {out, diagnostics->sources, wants_colour(out)};
    uint32_t errors = 0;
    bool is_shown = true;
    FOR_EACH (diagnostic, diagnostics->all) {
        if (diagnostic.severity == SEVERITY_ERROR)
            is_shown = ++errors <= MOST_ERRORS_SHOWN;
        else if (diagnostic.severity != SEVERITY_NOTE)
            is_shown = with_warnings || diagnostic.severity == SEVERITY_REMARK;
        if (is_shown || (diagnostic.severity == SEVERITY_NOTE && !has_place(diagnostic.span)))
            print_one(&printer, diagnostic);
    }
    if (errors > MOST_ERRORS_SHOWN)
        fprintf(out, "note: only the first %d errors are shown\n", MOST_ERRORS_SHOWN);
}
