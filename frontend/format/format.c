/* Runs the formatter's stages, and then makes sure that the result reads as the source did. */
#include "frontend/format/format.h"

#include <string.h>

#include "frontend/format/page.h"
#include "frontend/frontend.h"

enum { MOST_BREAKS = 2 };

/* Tells the dialect as a run does. */
static bool read_page(Page *page, Sources *sources, uint32_t index, const FrontendOptions *options)
{
    const Source *source = sources->all.items[index];
    Dialect dialect = options->dialect ? options->dialect : stated_dialect(source);
    *page = (Page){.arena = sources->arena, .source = source, .dialect = DIALECT_STANDARD};
    bool is_standard = false;
    if (dialect != DIALECT_CLASSIC &&
        read_standard_page(page, sources, index, options, &is_standard))
        return true;
    page->dialect = DIALECT_CLASSIC;
    return dialect != DIALECT_STANDARD && !is_standard && read_classic_page(page, sources, index);
}

static Chars write_page(const Page *page)
{
    size_t length = 0;
    FOR_EACH (piece, page->pieces)
        length += piece.breaks + piece.gap + piece.end - piece.begin;
    char *start = arena_allocate(page->arena, length + 2), *out = start;
    FOR_EACH (piece, page->pieces) {
        out = (char *)memset(out, '\n', piece.breaks) + piece.breaks;
        out = (char *)memset(out, ' ', piece.gap) + piece.gap;
        out = mempcpy(out, page->source->text + piece.begin, piece.end - piece.begin);
    }
    if (page->pieces.count)
        *out++ = '\n';
    return (Chars){start, (size_t)(out - start)};
}

static void drop_blank_lines(const Page *page)
{
    for (Piece *piece = page->pieces.items; piece < page_end(page); piece++) {
        if (piece == page->pieces.items)
            piece->breaks = 0;
        else if (piece->breaks > MOST_BREAKS && !piece->drawing)
            piece->breaks = MOST_BREAKS;
    }
}

static void lay_out(Page *page)
{
    if (!page->counts_lines)
        drop_blank_lines(page);
    do {
        break_blocks(page);
        space_tokens(page);
        indent_lines(page);
    } while (break_long_lines(page));
    align_comments(page);
}

static bool are_alike(const Page *old, const Page *new)
{
    if (old->dialect != new->dialect || old->pieces.count != new->pieces.count)
        return false;
    FOR_EACH (before, old->pieces) {
        Piece after = new->pieces.items[before_at];
        size_t length = before.end - before.begin;
        if (before.kind != after.kind || length != after.end - after.begin ||
            memcmp(old->source->text + before.begin, new->source->text + after.begin, length) != 0)
            return false;
    }
    return true;
}

static bool reads_alike(const Page *old, Chars result, Sources *sources,
                        const FrontendOptions *options)
{
    uint32_t index = source_add(sources, old->source->name, result.bytes, result.length);
    sources->all.items[index]->is_file = old->source->is_file;
    Page new;
    return read_page(&new, sources, index, options) && are_alike(old, &new);
}

Chars format_saved(Sources *sources, uint32_t index, Chars saved, const FrontendOptions *options,
                   Diagnostics *diagnostics)
{
    Page page;
    uint32_t earlier_errors = diagnostics->error_count;
    if (!read_page(&page, sources, index, options)) {
        frontend_compile(sources, index, options, diagnostics);
        if (diagnostics->error_count == earlier_errors)
            diagnose(diagnostics, SEVERITY_ERROR, (Span){index, 0, 1}, "this file does not parse");
        return (Chars){0};
    }
    lay_out(&page);
    Chars result = source_encode_like(sources->arena, write_page(&page), saved);
    if (reads_alike(&page, result, sources, options))
        return result;
    diagnose(diagnostics, SEVERITY_ERROR, (Span){index, 0, 1},
             "this file cannot be formatted, since it would then be read otherwise");
    return (Chars){0};
}

Chars format_source(Sources *sources, uint32_t index, const FrontendOptions *options,
                    Diagnostics *diagnostics)
{
    return format_saved(sources, index, (Chars){"", 0}, options, diagnostics);
}
