/* Writes rows so that no reader need guess: a field is quoted if any separator could split it. */
#include <strings.h>

#include "runtime/operators/atoms.h"
#include "runtime/packages/csv/options.h"
#include "runtime/packages/csv/scan.h"
#include "runtime/packages/exact_text.h"
#include "runtime/packages/target.h"
#include "runtime/packages/utf8.h"
#include "runtime/set/set.h"
#include "runtime/value/big.h"
#include "runtime/value/hooks.h"

typedef struct {
    char separator;
    bool guards_formulas;
    const char *line_end;
    bool is_special[256];
    Draft text;
} Writer;

static bool needs_quotes(const Writer *w, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (w->is_special[(uint8_t)bytes[i]])
            return true;
    if (!length)
        return false;
    bool may_be_mark = !w->text.length && (*bytes == *UTF8_MARK ||
                                           (length >= 4 && strncasecmp(bytes, "sep=", 4) == 0));
    return may_be_mark || *bytes == ' ' || bytes[length - 1] == ' ';
}

static void add_field(Writer *w, const char *bytes, size_t length, bool is_guarded)
{
    bool is_quoted = needs_quotes(w, bytes, length);
    setl_draft_add(&w->text, "\"", is_quoted);
    setl_draft_add(&w->text, "'", is_guarded);
    for (const char *quote; is_quoted && (quote = memchr(bytes, '"', length)); bytes = quote + 1) {
        setl_draft_add(&w->text, bytes, (size_t)(quote + 1 - bytes));
        setl_draft_add_byte(&w->text, '"');
        length -= (size_t)(quote + 1 - bytes);
    }
    setl_draft_add(&w->text, bytes, length);
    setl_draft_add(&w->text, "\"", is_quoted);
}

static void add_cell(Writer *w, Value cell)
{
    Draft text;
    setl_draft_start(&text);
    if (setl_is_real(cell) || setl_kind(cell) == KIND_BOOLEAN)
        setl_draft_add_literal(&text, cell, SIZE_MAX);
    else if (cell != SETL_OM && cell != SETL_JSON_NULL)
        setl_draft_add_value(&text, cell);
    add_field(w, text.bytes, text.length,
              w->guards_formulas && setl_holds_string(cell) &&
                  setl_csv_is_formula(text.bytes, text.length));
    setl_draft_discard(&text);
}

/* A tuple cannot end in om, so it is padded to the columns. A row whose cells are all empty must
 * not look like no row. */
static void add_row(Writer *w, Value row, Value columns)
{
    bool is_map = setl_kind(row) == KIND_SET;
    size_t count = columns == SETL_OM ? 0 : setl_tuple_length(columns), start = w->text.length;
    if (!is_map && setl_tuple_length(row) > count)
        count = setl_tuple_length(row);
    for (size_t i = 0; i < count; i++) {
        setl_draft_add(&w->text, &w->separator, i > 0);
        add_cell(w,
                 is_map ? setl_map_get(row, setl_tuple_item(columns, i)) : setl_tuple_item(row, i));
    }
    if (w->text.length - start + 1 == count)
        setl_draft_add(&w->text, "\"\"", 2);
    setl_draft_add(&w->text, w->line_end, strlen(w->line_end));
}

static Value row_at(Value rows, size_t index)
{
    return setl_kind(rows) == KIND_SET ? setl_set_member(rows, index)
                                       : setl_tuple_item(rows, index);
}

static bool has_just_keys(Value map, Value keys)
{
    size_t count = setl_set_count(keys);
    for (size_t i = 0; i < count && count == setl_set_count(map); i++)
        if (setl_map_get(map, setl_set_member(keys, i)) == SETL_OM)
            return false;
    return count == setl_set_count(map);
}

/* Checks that the rows are all tuples or all maps, and gives the set of their keys. */
static Value survey_rows(Value rows, size_t count, bool has_maps)
{
    Value keys = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++) {
        Value row = row_at(rows, i);
        if (has_maps ? setl_test_smap(row) != SETL_TRUE : setl_kind(row) != KIND_TUPLE)
            setl_fault("write_csv needs rows that are all tuples, or all maps, but row %zu is %s",
                       i + 1, setl_brief(row));
        if (has_maps && !has_just_keys(row, keys))
            keys = setl_set_union(keys, setl_domain(row));
    }
    return keys;
}

static Value tuple_of_members(Value set)
{
    Value tuple = setl_tuple_new(0);
    for (size_t i = 0; i < setl_set_count(set); i++)
        tuple = setl_tuple_push(tuple, setl_retain(setl_set_member(set, i)));
    return tuple;
}

static void start_writer(Writer *w, const PackageOptions *options)
{
    char separator = csv_separator_option(options);
    w->separator = (char)(separator ? separator : ',');
    w->guards_formulas = setl_option_flag(options, "guard_formulas", true);
    w->line_end = setl_option_flag(options, "crlf", true) ? "\r\n" : "\n";
    for (int c = 0; c < 256; c++)
        w->is_special[c] = c < ' ' || c == '"' || c == ',' || c == ';' || c == w->separator;
    setl_draft_start(&w->text);
    if (setl_option_flag(options, "byte_order_mark", false))
        setl_draft_add(&w->text, UTF8_MARK, strlen(UTF8_MARK));
}

/* A reader would take text that starts with such zeros for UTF-16. */
static void mark_if_mistakable(Draft *text)
{
    size_t length = text->length, mark = strlen(UTF8_MARK);
    if (length < 4 || text->bytes[1] || text->bytes[3])
        return;
    setl_draft_add(text, UTF8_MARK, mark);
    memmove(text->bytes + mark, text->bytes, length);
    memcpy(text->bytes, UTF8_MARK, mark);
}

Value setl_write_csv(Value target, Value rows, Value rest)
{
    PackageOptions options = setl_options(
        "write_csv", 2, rest, "byte_order_mark, columns, crlf, guard_formulas, separator");
    if (setl_kind(rows) != KIND_TUPLE && setl_kind(rows) != KIND_SET)
        setl_fault_operand(1, rows, "write_csv needs a tuple or set of rows");
    size_t count = (size_t)setl_small_value(setl_size(rows));
    bool has_maps = count && setl_kind(row_at(rows, 0)) == KIND_SET;
    Value keys = survey_rows(rows, count, has_maps);
    Value columns = setl_retain(csv_columns_option(&options));
    if (columns == SETL_OM && has_maps)
        columns = tuple_of_members(keys);

    Writer w;
    start_writer(&w, &options);
    if (columns != SETL_OM)
        add_row(&w, columns, SETL_OM);
    for (size_t i = 0; i < count; i++)
        add_row(&w, row_at(rows, i), columns);
    setl_release(keys);
    setl_release(columns);
    mark_if_mistakable(&w.text);
    setl_write_target(options.who, target, &w.text, false);
    return SETL_OM;
}
