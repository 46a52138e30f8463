/* A title is a row with one cell, or a block of narrow rows that an empty row ends. The header is
 * the first row after any of those, if the rows below bear it out. The separator is the one under
 * which most rows agree with the header. */
#include "runtime/packages/csv/layout.h"

#include "runtime/packages/reader.h"

/* A row that is not empty. */
typedef struct {
    const char *start;
    size_t width; /* 0 if it is broken */
    size_t used;  /* up to the last field that holds something */
    bool has_one_cell;
    bool follows_gap;
    bool looks_like_data;
} Shape;

typedef struct {
    Shape rows[SAMPLE_LINES];
    size_t count;
} Survey;

static void measure(Shape *shape, const CsvRow *row)
{
    size_t filled = 0;
    for (size_t i = 0; i < row->count; i++) {
        filled += row->fields[i].length > 0;
        shape->used = row->fields[i].length ? i + 1 : shape->used;
    }
    shape->width = row->count;
    shape->has_one_cell = filled == 1 && (shape->used == 1 || shape->width > 2);
    const CsvField *first = row->fields;
    bool is_phrase = row->count == 2 && !first[1].is_quoted && first[1].bytes[-1] == ' ';
    shape->looks_like_data = is_phrase || setl_csv_is_number(first->bytes, first->length);
}

/* A quote just after another separator opens a field, so this separator is the wrong one. */
static bool splits_quotation(const CsvRow *row)
{
    for (const CsvField *field = row->fields; field < row->fields + row->count; field++)
        for (const char *at = field->bytes + 1;
             !field->is_quoted && at < field->bytes + field->length; at++)
            if (*at == '"' && (at[-1] == ',' || at[-1] == ';' || at[-1] == '\t'))
                return true;
    return false;
}

static void take_survey(Survey *survey, CsvSample sample, char separator)
{
    CsvRow row = {0};
    bool follows_gap = false;
    survey->count = 0;
    for (const char *at = sample.start; at < sample.end && survey->count < SAMPLE_LINES;
         at = after_line_end(row.end, sample.end)) {
        RowState state = setl_csv_scan(&row, (CsvStyle){separator, true}, at, sample.end, true);
        if (state == ROW_WHOLE && setl_csv_is_empty(&row)) {
            follows_gap = true;
            continue;
        }
        Shape *shape = &survey->rows[survey->count++];
        *shape = (Shape){.start = at, .follows_gap = follows_gap};
        if (state == ROW_WHOLE && !splits_quotation(&row))
            measure(shape, &row);
        follows_gap = false;
    }
}

static size_t count_with_width(const Survey *survey, size_t from, size_t width)
{
    size_t count = 0;
    for (size_t i = from; i < survey->count; i++)
        count += survey->rows[i].width == width;
    return count;
}

/* The width of more than half of the rows from this one on, or 0. */
static size_t usual_width(const Survey *survey, size_t from)
{
    for (size_t i = from; i < survey->count; i++)
        if (2 * count_with_width(survey, from, survey->rows[i].width) > survey->count - from)
            return survey->rows[i].width;
    return 0;
}

static bool may_head_table(const Survey *survey, size_t at)
{
    const Shape *row = &survey->rows[at];
    size_t agreeing = count_with_width(survey, at + 1, row->width);
    return row->used > 1 && !row->has_one_cell && 2 * agreeing >= survey->count - at - 1 &&
           (row->follows_gap || agreeing >= at || survey->rows[0].width > 1);
}

static size_t find_header(const Survey *survey)
{
    size_t widest = 0;
    bool is_all_title = true;
    for (size_t at = 1; at < survey->count; at++) {
        const Shape *above = &survey->rows[at - 1], *row = &survey->rows[at];
        if (above->used > 1 && !above->has_one_cell && above->used == above->width &&
            usual_width(survey, at) == above->width)
            break;
        widest = above->used > widest ? above->used : widest;
        is_all_title = row->follows_gap || (is_all_title && above->has_one_cell);
        if (is_all_title && row->used > widest && may_head_table(survey, at))
            return at;
    }
    return 0;
}

CsvLayout setl_csv_layout(CsvSample sample, char separator, bool may_have_title)
{
    Survey survey;
    take_survey(&survey, sample, separator);
    if (!survey.count)
        return (CsvLayout){0};
    size_t at = may_have_title ? find_header(&survey) : 0;
    const Shape *header = &survey.rows[at];
    bool is_set_apart =
        header->follows_gap && header->width == 2 && !setl_csv_is_number(header->start, 1);
    return (CsvLayout){.header = header->start,
                       .is_doubtful = at && header->looks_like_data && !is_set_apart,
                       .width = header->width,
                       .usual_width = usual_width(&survey, at + 1),
                       .support = count_with_width(&survey, at, header->width)};
}

static size_t merit(CsvSample sample, char separator, bool may_have_title)
{
    CsvLayout layout = setl_csv_layout(sample, separator, may_have_title);
    if (layout.width < 2)
        return 0;
    bool is_first = layout.header == setl_csv_layout(sample, separator, false).header;
    /* A separator that the first row has beats one that only splits the data below it. */
    return layout.is_doubtful ? 1 : 2 * layout.support + is_first;
}

char setl_csv_separator(CsvSample sample, bool may_have_title)
{
    size_t comma = merit(sample, ',', may_have_title), tab = merit(sample, '\t', may_have_title);
    size_t semicolon = merit(sample, ';', may_have_title);
    if (tab && tab >= comma && tab >= semicolon)
        return '\t';
    if (comma && comma == semicolon)
        return 0;
    return semicolon > comma ? ';' : ',';
}
