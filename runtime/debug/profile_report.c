/* The profiler's reports: a table by routine, one by line, and folded stacks. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "runtime/debug/profile_tally.h"

enum { LEAST_PERCENT = 1, EXCERPT_BYTES = 48 };

static const char no_place[] = PROFILE_NO_PLACE;

typedef struct {
    Place place;
    long line;
    const char *change; /* of a widening */
    uint64_t costs[MEASURE_COUNT];
} Row;

typedef struct {
    const char *heading;
    int (*compare)(const void *, const void *);
    void (*print_label)(const Row *, FILE *);
} Grouping;

static const char *routine_name(Place place)
{
    return place.site ? setl_place_routine(place) : no_place;
}

static const char *file_name(Place place)
{
    return place.site ? setl_place_source(place)->name : "";
}

static int compare_routines(const void *a, const void *b)
{
    const Row *left = a, *right = b;
    int order = strcmp(file_name(left->place), file_name(right->place));
    return order ? order : strcmp(routine_name(left->place), routine_name(right->place));
}

static int compare_lines(const void *a, const void *b)
{
    const Row *left = a, *right = b;
    int order = strcmp(file_name(left->place), file_name(right->place));
    return order ? order : (left->line > right->line) - (left->line < right->line);
}

static int compare_costs(const void *a, const void *b)
{
    const Row *left = a, *right = b;
    for (int measure = 0; measure < MEASURE_COUNT; measure++)
        if (left->costs[measure] != right->costs[measure])
            return left->costs[measure] > right->costs[measure] ? -1 : 1;
    return compare_lines(a, b);
}

static void print_routine(const Row *row, FILE *out)
{
    (void)fputs(routine_name(row->place), out);
}

static void print_line(const Row *row, FILE *out)
{
    if (!row->place.site) {
        (void)fputs(no_place, out);
        return;
    }
    const SetlSource *source = setl_place_source(row->place);
    const char *text = source->text;
    const char *newline = memrchr(text, '\n', row->place.site->whole.begin);
    size_t begin = newline ? (size_t)(newline - text) + 1 : 0;
    while (begin < source->length && isblank((unsigned char)text[begin]))
        begin++;
    size_t end = begin;
    /* A cut must not split a character. */
    while (end < source->length && text[end] != '\n' &&
           (end - begin < EXCERPT_BYTES || (text[end] & 0xc0) == 0x80))
        end++;
    (void)fprintf(out, "%s:%ld  %.*s%s", source->name, row->line, (int)(end - begin), text + begin,
                  end < source->length && text[end] != '\n' ? "..." : "");
}

static void add_costs(uint64_t *sum, const uint64_t *costs)
{
    for (int measure = 0; measure < MEASURE_COUNT; measure++)
        sum[measure] += costs[measure];
}

static size_t add_rows(Row *rows, const Tallies *tallies)
{
    for (size_t i = 0; i < tallies->count; i++) {
        Place place = tallies->all[i].place;
        rows[i] =
            (Row){.place = place, .change = tallies->all[i].caller ? tallies->all[i].key : ""};
        if (place.site)
            rows[i].line = setl_source_line(setl_place_source(place), place.site->whole.begin);
        for (int measure = 0; measure < MEASURE_COUNT; measure++)
            rows[i].costs[measure] = tallies->all[i].costs[measure];
    }
    return tallies->count;
}

static size_t merge_rows(Row *rows, size_t count, const Grouping *grouping)
{
    qsort(rows, count, sizeof *rows, grouping->compare);
    size_t merged = 0;
    for (size_t i = 0; i < count; i++) {
        if (merged && grouping->compare(&rows[merged - 1], &rows[i]) == 0)
            add_costs(rows[merged - 1].costs, rows[i].costs);
        else
            rows[merged++] = rows[i];
    }
    qsort(rows, merged, sizeof *rows, compare_costs);
    return merged;
}

static bool is_notable(const Row *row, const uint64_t *totals)
{
    for (int measure = 0; measure < MEASURE_COUNT; measure++)
        if (row->costs[measure] && row->costs[measure] * 100 >= totals[measure] * LEAST_PERCENT)
            return true;
    return false;
}

static void print_costs(const uint64_t *costs, const uint64_t *totals, FILE *out)
{
    double time = (double)costs[MEASURE_NANOSECONDS];
    double share = time > 0 ? time / (double)totals[MEASURE_NANOSECONDS] : 0;
    (void)fprintf(out, "%5.1f%% %8.3f %10.2f %10" PRIu64 " %12" PRIu64 "  ", 100 * share,
                  time / 1e9, (double)costs[MEASURE_ALLOCATED] / 1e6, costs[MEASURE_COPIES],
                  costs[MEASURE_COPIED_SIZE]);
}

static void print_table(Row *rows, size_t count, const Grouping *grouping, FILE *out)
{
    uint64_t totals[MEASURE_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        add_costs(totals, rows[i].costs);
    (void)fprintf(out, "\n%6s %8s %10s %10s %12s  %s\n", "time", "seconds", "alloc MB", "copies",
                  "copied size", grouping->heading);
    count = merge_rows(rows, count, grouping);
    for (size_t i = 0; i < count; i++) {
        if (!is_notable(&rows[i], totals))
            continue;
        print_costs(rows[i].costs, totals, out);
        grouping->print_label(&rows[i], out);
        (void)fputc('\n', out);
    }
    print_costs(totals, totals, out);
    (void)fputs("(total)\n", out);
}

void setl_profile_print(const Tallies *timed, const Tallies *counted, FILE *out)
{
    static const Grouping groupings[] = {{"routine", compare_routines, print_routine},
                                         {"line", compare_lines, print_line}};
    Row *rows = malloc((timed->count + counted->count) * sizeof *rows);
    if (!rows) {
        (void)fputs("setl: error: no memory is left to report the profile\n", out);
        return;
    }
    for (size_t i = 0; i < sizeof groupings / sizeof *groupings; i++) {
        size_t count = add_rows(rows, timed);
        count += add_rows(rows + count, counted);
        print_table(rows, count, &groupings[i], out);
    }
    free(rows);
}

static int compare_changes(const void *a, const void *b)
{
    int order = compare_lines(a, b);
    return order ? order : strcmp(((const Row *)a)->change, ((const Row *)b)->change);
}

void setl_profile_print_widenings(const Tallies *widened, FILE *out)
{
    Row *rows = widened->count > 1 ? malloc(widened->count * sizeof *rows) : NULL;
    if (!rows)
        return;
    size_t count =
        merge_rows(rows, add_rows(rows, widened), &(Grouping){.compare = compare_changes});
    (void)fprintf(out, "\n%10s  %-36s  line\n", "widenings", "layout");
    for (size_t i = 0; i < count && rows[i].costs[MEASURE_WIDENINGS]; i++) {
        (void)fprintf(out, "%10" PRIu64 "  %-36s  ", rows[i].costs[MEASURE_WIDENINGS],
                      rows[i].change);
        print_line(&rows[i], out);
        (void)fputc('\n', out);
    }
    free(rows);
}

void setl_profile_print_scans(const Tallies *scanned, FILE *out)
{
    Row *rows = scanned->count > 1 ? malloc(scanned->count * sizeof *rows) : NULL;
    if (!rows)
        return;
    size_t count = merge_rows(rows, add_rows(rows, scanned), &(Grouping){.compare = compare_lines});
    (void)fprintf(out, "\n%14s  line\n", "scanned");
    for (size_t i = 0; i < count && is_notable(&rows[i], rows[0].costs); i++) {
        (void)fprintf(out, "%14" PRIu64 "  ", rows[i].costs[MEASURE_SCANNED]);
        print_line(&rows[i], out);
        (void)fputc('\n', out);
    }
    free(rows);
}

static void print_chain(const Tally *tally, FILE *out)
{
    if (tally->caller) {
        print_chain(tally->caller, out);
        (void)fputc(';', out);
    }
    (void)fputs(tally->key ? tally->key : no_place, out);
}

void setl_profile_print_folded(const Tallies *chains, FILE *out)
{
    for (size_t i = 0; i < chains->count; i++) {
        uint64_t microseconds = chains->all[i].costs[MEASURE_NANOSECONDS] / 1000;
        if (!microseconds)
            continue;
        print_chain(&chains->all[i], out);
        (void)fprintf(out, " %" PRIu64 "\n", microseconds);
    }
}
