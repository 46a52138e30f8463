/* Writes reports:
 *
 *   prog.setl:6:10: error: `t(2)` is om, but ...
 *       6 |   return t(2) * 3;
 *         |          ^~~~
 *     in triple at prog.setl:6
 *     called from main program at prog.setl:2 */
#include "runtime/core/report.h"

#include <stdio.h>

#include "runtime/core/handler.h"

enum {
    REPORT_BYTES = 1 << 14,
    MESSAGE_BYTES = 1 << 12,
    QUOTE_BYTES = 40,    /* of an operand's source in a message */
    EXCERPT_REACH = 100, /* bytes of the line shown on each side of the mark's start */
    FIRST_CALLS = 8,
    LAST_CALLS = 4,
    UNSETTLED_CALLS = 16, /* at the tip of an overflow, which may be no part of its cycle */
    CYCLE_CALLS = 256,
};

static struct {
    char text[REPORT_BYTES];
    size_t length;
    size_t limit;
    size_t message;     /* where that starts in the text */
    size_t message_end; /* 0 until the report is finished */
    CallChain chain;
    Origin origin;
    Value payload;
    bool is_raised_again;
    int operand; /* WHOLE_OPERATION if it has no extent */
    bool counts_calls;
} report;

/* Calls in a row from one place. */
typedef struct {
    Place place;
    size_t count;
} Run;

const char *setl_fault_report(void)
{
    return report.text;
}

void setl_report_add_list(const char *format, va_list arguments)
{
    size_t room = report.limit - report.length;
    int length = vsnprintf(report.text + report.length, room, format, arguments);
    if (length > 0)
        report.length += (size_t)length < room ? (size_t)length : room - 1;
}

void setl_report_add(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    setl_report_add_list(format, arguments);
    va_end(arguments);
}

static bool continues_character(char byte)
{
    return (byte & 0xc0) == 0x80;
}

static const char *line_start(const SetlSource *source, const char *at)
{
    const char *newline = memrchr(source->text, '\n', (size_t)(at - source->text));
    return newline ? newline + 1 : source->text;
}

static const char *line_end(const SetlSource *source, const char *at)
{
    const char *end = source->text + source->length;
    const char *newline = memchr(at, '\n', (size_t)(end - at));
    return newline ? newline : end;
}

static size_t column_of(const SetlSource *source, const char *at)
{
    size_t column = 1;
    for (const char *byte = line_start(source, at); byte < at; byte++)
        column += !continues_character(*byte);
    return column;
}

static bool has_extent(const SetlSite *site, int operand)
{
    return operand >= 0 && operand < SITE_OPERANDS &&
           site->operands[operand].end > site->operands[operand].begin;
}

static void add_position(const SetlSource *source, SetlExtent mark)
{
    setl_report_add("%s:%ld:%zu: ", source->name, setl_source_line(source, mark.begin),
                    column_of(source, source->text + mark.begin));
}

static void start_at(Origin origin)
{
    report.origin = origin;
    report.length = report.message_end = 0;
    report.limit = MESSAGE_BYTES;
    if (origin.place.site)
        add_position(setl_place_source(origin.place), origin.mark);
    setl_report_add(origin.place.site ? "error: " : "setl: error: ");
    report.message = report.length;
}

void setl_report_begin(CallChain chain, int operand)
{
    const SetlSite *site = chain.place.site;
    report.chain = chain;
    report.counts_calls = true;
    report.is_raised_again = false;
    report.payload = 0;
    report.operand = site && has_extent(site, operand) ? operand : WHOLE_OPERATION;
    Origin origin = {.place = chain.place};
    if (site)
        origin.mark = report.operand == WHOLE_OPERATION ? site->whole : site->operands[operand];
    start_at(origin);
}

void setl_report_move(const char *file, long line, Origin origin)
{
    const SetlSource *source = origin.place.site ? setl_place_source(origin.place) : NULL;
    bool is_there = source && !strcmp(source->name, file) &&
                    setl_source_line(source, origin.mark.begin) == line;
    report.is_raised_again = true;
    start_at(is_there ? origin : (Origin){0});
    if (is_there)
        return;
    report.length = 0;
    setl_report_add("%s:%ld: error: ", file, line);
    report.message = report.length;
}

Origin setl_report_origin(void)
{
    return report.origin;
}

const char *setl_report_message(void)
{
    return report.text + report.message;
}

size_t setl_report_message_length(void)
{
    return (report.message_end ? report.message_end : report.length) - report.message;
}

void setl_report_set_payload(Value payload)
{
    report.payload = payload;
}

Value setl_report_take_payload(void)
{
    Value payload = report.payload;
    report.payload = 0;
    return payload;
}

void setl_report_operand(const char *value, const char *kind)
{
    if (report.operand == WHOLE_OPERATION) {
        setl_report_add("an operand is %s", value);
        return;
    }
    const char *text = setl_place_source(report.origin.place)->text + report.origin.mark.begin;
    size_t length = report.origin.mark.end - report.origin.mark.begin;
    if (length > QUOTE_BYTES || memchr(text, '\n', length)) {
        setl_report_add("the marked operand is %s", value);
        return;
    }
    bool spells_value = strlen(value) == length && memcmp(value, text, length) == 0;
    setl_report_add("`%.*s` is %s", (int)length, text, spells_value ? kind : value);
}

/* Tabs are kept, so that the mark stands under its place however wide they are. */
static void add_mark(const char *shown, const char *begin, const char *end)
{
    for (const char *at = shown; at < begin; at++)
        if (!continues_character(*at))
            setl_report_add(*at == '\t' ? "\t" : " ");
    setl_report_add("^");
    for (const char *at = begin + 1; at < end; at++)
        if (!continues_character(*at))
            setl_report_add("~");
    setl_report_add("\n");
}

static void add_excerpt(const SetlSource *source, SetlExtent mark)
{
    const char *begin = source->text + mark.begin;
    const char *first = line_start(source, begin);
    const char *last = line_end(source, begin);
    bool cuts_start = begin - first > EXCERPT_REACH;
    bool cuts_end = last - begin > EXCERPT_REACH;
    if (cuts_start)
        for (first = begin - EXCERPT_REACH / 2; first < begin && continues_character(*first);)
            first++;
    if (cuts_end)
        for (last = begin + EXCERPT_REACH; last > begin && continues_character(*last);)
            last--;
    setl_report_add("%5ld | %s%.*s%s\n      | %s", setl_source_line(source, mark.begin),
                    cuts_start ? "..." : "", (int)(last - first), first, cuts_end ? "..." : "",
                    cuts_start ? "   " : "");
    add_mark(first, begin, source->text + mark.end < last ? source->text + mark.end : last);
}

/* Inlining and specialising give one place several sites. */
static int compare_places(Place a, Place b)
{
    if (a.module != b.module)
        return strcmp(a.module->sources->name, b.module->sources->name) < 0 ? -1 : 1;
    if (a.site->source != b.site->source)
        return a.site->source < b.site->source ? -1 : 1;
    return (a.site->whole.begin > b.site->whole.begin) -
           (a.site->whole.begin < b.site->whole.begin);
}

static Run take_run(CallChain *chain)
{
    Run run = {chain->place, 0};
    for (; chain->place.site && compare_places(chain->place, run.place) == 0; run.count++)
        setl_chain_step(chain);
    return run;
}

static void add_call(const char *relation, Run run)
{
    const SetlSource *source = setl_place_source(run.place);
    setl_report_add("  %s %s at %s:%ld", relation, setl_place_routine(run.place), source->name,
                    setl_source_line(source, run.place.site->whole.begin));
    if (run.count > 1 && report.counts_calls)
        setl_report_add(" (%zu times)", run.count);
    else if (run.count > 1)
        setl_report_add(" (many times)");
    setl_report_add("\n");
}

static void add_last_calls(CallChain *chain)
{
    Run last[LAST_CALLS] = {0};
    size_t run_count = 0;
    size_t left_out = 0;
    for (; chain->place.site; run_count++) {
        left_out += last[run_count % LAST_CALLS].count;
        last[run_count % LAST_CALLS] = take_run(chain);
    }
    if (left_out && report.counts_calls)
        setl_report_add("  ... %zu more call%s\n", left_out, left_out == 1 ? "" : "s");
    else if (left_out)
        setl_report_add("  ... many more calls\n");
    for (size_t i = left_out ? run_count - LAST_CALLS : 0; i < run_count; i++)
        add_call("called from", last[i % LAST_CALLS]);
}

static void add_calls(CallChain chain)
{
    Run innermost = {chain.place, 1};
    setl_chain_step(&chain);
    if (!chain.place.site && !report.is_raised_again)
        return;
    add_call(report.is_raised_again ? "raised again in" : "in", innermost);
    for (int i = 0; i < FIRST_CALLS && chain.place.site; i++)
        add_call("called from", take_run(&chain));
    add_last_calls(&chain);
}

void setl_report_add_warning(Place warning)
{
    add_position(setl_place_source(warning), warning.site->whole);
    setl_report_add("note: %s\n", setl_place_routine(warning));
}

void setl_report_finish(void)
{
    size_t message_length = report.length - report.message;
    report.message_end = report.length;
    report.limit = REPORT_BYTES;
    setl_report_add("\n");
    if (report.origin.place.site)
        add_excerpt(setl_place_source(report.origin.place), report.origin.mark);
    if (!report.chain.place.site)
        return;
    add_calls(report.chain);
    setl_report_related_warnings(report.chain, message_length);
}

/* Where in a cycle of calls the stack ran out is chance, so we name the cycle's last place in the
 * source. A chain too short to be a cycle is left as it is. */
static CallChain settle_on_cycle(CallChain chain)
{
    CallChain chosen = chain;
    CallChain at = chain;
    for (int i = 0; i < UNSETTLED_CALLS + CYCLE_CALLS; i++, setl_chain_step(&at)) {
        if (!at.place.site)
            return chain;
        if (i <= UNSETTLED_CALLS || compare_places(at.place, chosen.place) > 0)
            chosen = at;
    }
    return chosen;
}

void setl_report_overflow(CallChain chain)
{
    setl_report_begin(settle_on_cycle(chain), WHOLE_OPERATION);
    report.counts_calls = false;
    setl_report_add("the recursion is too deep: the stack is full");
}
