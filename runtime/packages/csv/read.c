/* The reader of CSV: it settles the layout when it is opened, and then makes a value of each row.
 */
#include <strings.h>

#include "runtime/core/memory.h"
#include "runtime/library/ascii.h"
#include "runtime/packages/csv/layout.h"
#include "runtime/packages/csv/options.h"
#include "runtime/packages/pile.h"
#include "runtime/packages/reader.h"
#include "runtime/packages/utf8.h"
#include "runtime/set/records.h"
#include "runtime/set/set.h"
#include "runtime/value/hooks.h"

enum { ROW_MEBIBYTES_MAX = 64, HEADER_LINE_MAX = INT32_MAX };

#define UNCLOSED "a quote is opened and not closed"
#define IS_HEADER_WRONG "; if line %zu is not the header, the option 'header_line' says which is"

typedef struct {
    Reader reader;
    CsvStyle style;
    bool removes_guards;
    CsvRow row;
    size_t row_line;
    const char *row_start;

    /* If rows are maps: */
    Value names; /* a tuple with one for each column, which may be '' */
    Value shape; /* of those that are not */
    Value line_key;
    size_t header_line, width, usual_width, named;
    bool has_given_row;
} CsvReader;

/* Rows */

static size_t count_lines(const char *at, const char *end)
{
    size_t count = 1;
    for (; (at = setl_line_end(at)) < end; count++)
        at = after_line_end(at, end);
    return count;
}

static bool is_full(const Feed *feed)
{
    return feed_length(&feed->text) >> 20 >= ROW_MEBIBYTES_MAX;
}

/* Moves past the next row, whose text stays until the one after. Gives what is wrong with it. */
static const char *take_row(CsvReader *csv)
{
    Feed *feed = &csv->reader.feed;
    CsvRow *row = &csv->row;
    RowState state;
    while ((state = setl_csv_scan(row, csv->style, feed->text.next, feed->text.end,
                                  feed->is_final)) == ROW_UNFINISHED) {
        if (is_full(feed))
            setl_feed_fault(feed, csv->reader.line, "the row is longer than the limit of %d MiB%s",
                            ROW_MEBIBYTES_MAX, row->is_plain ? "" : "; perhaps " UNCLOSED);
        setl_feed_fill(feed);
    }
    csv->row_start = feed->text.next;
    csv->row_line = csv->reader.line;
    csv->reader.line += row->is_plain ? 1 : count_lines(csv->row_start, row->end);
    feed->text.next = (char *)after_line_end(row->end, feed->text.end);
    if (state == ROW_WHOLE)
        return feed->decoding == AS_BYTES || setl_utf8_check(csv->row_start, row->end) == row->end
                   ? NULL
                   : setl_feed_bad_byte(feed);
    if (state == ROW_TOO_WIDE)
        return setl_worded("the row has more than the limit of %d fields", CSV_FIELDS_MAX);
    return state == ROW_UNCLOSED_QUOTE
               ? UNCLOSED
               : setl_worded("text follows the closing quote of field %zu; a quote inside a field "
                             "must be doubled",
                             row->count);
}

static bool is_at_end(Feed *feed)
{
    if (!feed_length(&feed->text))
        setl_feed_fill(feed);
    return !feed_length(&feed->text);
}

__attribute__((noinline)) static Value undoubled(CsvField field)
{
    Draft text;
    setl_draft_start(&text);
    for (size_t i = 0; i < field.length; i += 1 + (field.bytes[i] == '"'))
        setl_draft_add_byte(&text, field.bytes[i]);
    return setl_draft_finish(&text);
}

static inline Value text_of(const CsvReader *csv, CsvField field)
{
    if (UNLIKELY(*field.bytes == '\'') && csv->removes_guards &&
        setl_csv_is_formula(field.bytes, field.length)) {
        field.bytes++;
        field.length--;
    }
    return UNLIKELY(field.has_quotes) ? undoubled(field) : feed_string(field.bytes, field.length);
}

static bool is_named(const CsvReader *csv, size_t column)
{
    return column < csv->width && setl_tuple_item(csv->names, column) != SETL_EMPTY_STRING;
}

/* A row may be wider than the header only as most rows are, with nothing in the extra fields. The
 * first column alone may lack a name, as when it is an index. */
static const char *misfit(const CsvReader *csv)
{
    const CsvRow *row = &csv->row;
    bool ends_early = row->count < csv->width;
    for (size_t i = row->count; ends_early && i < csv->width && !is_named(csv, i); i++)
        ends_early = i + 1 < csv->width;
    const char *cause = NULL;
    if (row->count != csv->width && (ends_early || row->count != csv->usual_width))
        cause = setl_worded("the row has %zu field%s, but the header has %zu", row->count,
                            row->count == 1 ? "" : "s", csv->width);
    for (size_t i = 1; !cause && i < row->count; i++)
        if (row->fields[i].length && !is_named(csv, i))
            cause = setl_worded("field %zu is not empty, but the header has no name for it", i + 1);
    if (!cause || csv->has_given_row || !csv->header_line)
        return cause;
    return setl_worded("%s" IS_HEADER_WRONG, cause, csv->header_line);
}

static Value make_row(CsvReader *csv)
{
    const CsvRow *row = &csv->row;
    bool takes_all = !csv->shape || (csv->named == row->count && csv->width == row->count);
    Pile pile;
    setl_pile_start(&pile);
    pile.local[0] = SETL_OM; /* gcc does not see that no more are read than were pushed */
    for (size_t i = 0; i < row->count; i++)
        if (takes_all || is_named(csv, i))
            setl_pile_push(&pile, text_of(csv, row->fields[i]));
    size_t count = pile.count;
    const Value *texts = setl_pile_take(&pile, count);
    Value made = csv->shape ? setl_record_of(csv->shape, texts) : setl_tuple_of(count, texts);
    setl_pile_discard(&pile);
    if (!takes_all && !is_named(csv, 0) && row->fields[0].length)
        made = setl_map_put(made, SETL_EMPTY_STRING, text_of(csv, row->fields[0]));
    if (csv->shape && csv->line_key != SETL_OM)
        made = setl_map_put(made, csv->line_key, setl_small((int64_t)csv->row_line));
    csv->has_given_row = true;
    return made;
}

static Value read_row(Reader *reader)
{
    CsvReader *csv = (CsvReader *)reader;
    if (is_at_end(&reader->feed))
        return SETL_OM;
    const char *cause = take_row(csv);
    if (!cause && setl_csv_is_empty(&csv->row))
        return 0;
    if (!cause && csv->shape && (csv->row.count != csv->width || csv->named != csv->width))
        cause = misfit(csv);
    if (!cause)
        return make_row(csv);
    setl_reader_reject(reader, csv->row_line, 0, csv->row_start,
                       (size_t)(csv->row.end - csv->row_start), cause);
    return 0;
}

/* Opening */

/* The end of the line at `offset` in the feed's text, which this may move. */
static size_t reach_line_end(Reader *reader, size_t offset)
{
    Feed *feed = &reader->feed;
    for (;; setl_feed_fill(feed)) {
        const char *end = setl_line_end(feed->text.next + offset);
        if (is_whole_line_end(end, feed->text.end, feed->is_final) || is_full(feed))
            return (size_t)(end - feed->text.next);
    }
}

/* It does not depend on the pieces in which the text arrives. */
static CsvSample take_sample(Reader *reader)
{
    FeedBuffer *text = &reader->feed.text;
    size_t start = 0, end = 0;
    for (size_t lines = 0; lines < SAMPLE_LINES;) {
        end = reach_line_end(reader, start);
        if (text->next + end == text->end)
            break;
        lines += strspn(text->next + start, ",; \t") < end - start;
        start = (size_t)(after_line_end(text->next + end, text->end) - text->next);
    }
    return (CsvSample){text->next, text->next + end};
}

static void skip_line(Reader *reader)
{
    FeedBuffer *text = &reader->feed.text;
    size_t end = reach_line_end(reader, 0);
    text->next = (char *)after_line_end(text->next + end, text->end);
    reader->line++;
}

/* Skips Excel's `sep=;`, and gives that separator or 0. Excel may save it back quoted or padded. */
static char take_stated_separator(Reader *reader)
{
    size_t length = reach_line_end(reader, 0);
    const char *line = reader->feed.text.next, *end = line + length;
    bool is_quoted = *line == '"';
    line += is_quoted;
    if (strncasecmp(line, "sep=", strlen("sep=")) != 0 || !may_separate(line[strlen("sep=")]))
        return 0;
    char separator = line[strlen("sep=")];
    for (const char *at = line + strlen("sep=;") + is_quoted; at < end; at++)
        if (*at != separator && *at != ' ')
            return 0;
    skip_line(reader);
    return separator;
}

static Value name_of(const CsvReader *csv, CsvField field, bool folds)
{
    Value name = text_of(csv, field.is_quoted ? field : setl_csv_trimmed(field));
    if (!folds)
        return name;
    char *text = setl_string_to_c(name);
    for (char *at = text; at < text + setl_string_length(name); at++)
        *at = (char)(*at == ' ' || *at == '-' ? '_' : ascii_is_letter(*at) ? *at | 0x20 : *at);
    return setl_string(text, setl_string_length(name));
}

static bool has_padding(const CsvRow *row)
{
    for (size_t i = 0; i < row->count; i++)
        if (!row->fields[i].is_quoted &&
            setl_csv_trimmed(row->fields[i]).length < row->fields[i].length)
            return true;
    return false;
}

static void read_header(CsvReader *csv, const PackageOptions *options, const char *end)
{
    Feed *feed = &csv->reader.feed;
    setl_csv_scan(&csv->row, csv->style, feed->text.next, end, true);
    csv->style.trims = setl_option_flag(options, "trim", has_padding(&csv->row));
    const char *cause = take_row(csv);
    if (cause)
        setl_feed_fault(feed, csv->row_line, "%s", cause);
    csv->header_line = csv->row_line;
    bool folds = setl_option_flag(options, "fold_names", false);
    for (size_t i = 0; i < csv->row.count; i++)
        csv->names = setl_tuple_push(csv->names, name_of(csv, csv->row.fields[i], folds));
}

static void learn_names(CsvReader *csv)
{
    csv->width = setl_tuple_length(csv->names);
    csv->shape = SETL_EMPTY_SET;
    Value *names = setl_block_new((csv->width + 1) * sizeof *names), seen = SETL_EMPTY_SET;
    for (size_t i = 0; i < csv->width; i++) {
        Value name = setl_tuple_item(csv->names, i);
        if (name == SETL_EMPTY_STRING)
            continue;
        if (setl_set_has(seen, name))
            setl_feed_fault(&csv->reader.feed, csv->header_line,
                            "the header has %s twice; the options 'columns' and 'header_line' can "
                            "give other names",
                            setl_brief(name));
        seen = setl_set_with(seen, setl_retain(name));
        names[csv->named++] = name;
    }
    csv->shape = setl_record_pattern(csv->named, names);
    setl_release(seen);
}

static void start_table(CsvReader *csv, const PackageOptions *options, CsvSample sample,
                        size_t header_line)
{
    Reader *reader = &csv->reader;
    Value columns = csv_columns_option(options);
    bool has_header = columns == SETL_OM || header_line;
    CsvLayout layout = setl_csv_layout(sample, csv->style.separator, has_header && !header_line);
    if (layout.header > sample.start)
        reader->line += count_lines(sample.start, layout.header) - 1;
    if (layout.is_doubtful)
        setl_feed_fault(&reader->feed, reader->line,
                        "this row is wider than the one above, which may be a title or the header; "
                        "the option 'header_line' says which line is the header");
    csv->usual_width = layout.usual_width;
    csv->names = setl_tuple_new(0);
    if (layout.header)
        reader->feed.text.next = (char *)layout.header;
    if (layout.header && has_header)
        read_header(csv, options, sample.end);
    if (columns != SETL_OM)
        csv->names = setl_retain(columns);
    learn_names(csv);
    csv->line_key = setl_retain(setl_option(options, "line_key"));
    if (csv->line_key != SETL_OM && setl_map_get(csv->shape, csv->line_key) != SETL_OM)
        setl_option_refuse(options, "line_key", "a key that is no column's name");
}

Value setl_csv_open(Value source, Value rest, Value gives_maps)
{
#define COMMON_OPTIONS "bad_row, encoding, guard_formulas, header_line, separator, trim"
    bool has_maps = gives_maps == SETL_TRUE;
    PackageOptions options =
        has_maps
            ? setl_options("read_csv", 1, rest, COMMON_OPTIONS ", columns, fold_names, line_key")
            : setl_options("csv_rows", 1, rest, COMMON_OPTIONS);
    CsvStyle style = {csv_separator_option(&options), setl_option_flag(&options, "trim", false)};
    size_t header_line = (size_t)setl_option_count(&options, "header_line", HEADER_LINE_MAX, 0);
    bool removes_guards = setl_option_flag(&options, "guard_formulas", true);

    CsvReader *csv = setl_reader_new(sizeof *csv, source, &options, read_row);
    Reader *reader = &csv->reader;
    char stated = take_stated_separator(reader);
    while (reader->line < header_line && !is_at_end(&reader->feed))
        skip_line(reader);
    if (header_line > 1 && is_at_end(&reader->feed))
        setl_feed_fault(&reader->feed, 0, "it has no line %zu to be the header", header_line);
    CsvSample sample = take_sample(reader);
    if (!style.separator)
        style.separator = (char)(stated ? stated : setl_csv_separator(sample, !header_line));
    if (!style.separator)
        setl_feed_fault(&reader->feed, reader->line,
                        "both ',' and ';' split the rows evenly; the option 'separator' says which "
                        "is meant");
    csv->style = style;
    csv->removes_guards = removes_guards;
    if (has_maps)
        start_table(csv, &options, sample, header_line);
    return setl_from_object(csv);
}
