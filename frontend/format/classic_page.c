/* The page of a classic source. */
#include <string.h>

#include "frontend/classic/classic.h"
#include "frontend/classic/syntax/lexer.h"
#include "frontend/format/page.h"

static size_t token_length(const Page *page, const char *text)
{
    Sources sources = {.arena = page->arena};
    uint32_t index = source_add(&sources, "", text, strlen(text));
    const Word *word = classic_scan(&sources, index, page->vocabulary);
    /* `--` is two signs, but would be read as a comment, by people and by the standard dialect. */
    return word->span.begin || !strncmp(text, "--", 2) ? 0 : word->span.end;
}

static Duty duty_of(const Word *word)
{
    static const Duty duties[WORD_COUNT] = {
        [WORD_THEN] = DUTY_OPENS_BODY,
        [WORD_ELSE] = DUTY_DIVIDES,
        [WORD_END] = DUTY_ENDS,
        [WORD_SEMICOLON] = DUTY_SEMICOLON,
    };
    return duties[word->kind];
}

/* The parser has taken the `>` of a `>=` to close a tuple, and left the rest. */
static bool is_split(const Page *page, const Word *word)
{
    return word->kind == WORD_ASSIGN && word->span.begin > word[-1].span.end &&
           page->source->text[word->span.begin - 1] == '>';
}

bool read_classic_page(Page *page, Sources *sources, uint32_t index)
{
    Marks marks = {0};
    const Word *word = classic_mark(sources, index, &marks);
    if (!word)
        return false;
    page->vocabulary = NEW(page->arena, Symbols);
    classic_symbols_start(page->vocabulary, page->arena);
    page->token_length = token_length;
    for (; word->kind != WORD_EOF; word++) {
        Span span = word->span;
        if (is_split(page, word))
            page_add(page, (Piece){.begin = span.begin - 1, .end = span.begin});
        bool follows = word->kind == WORD_COMMA || word->kind == WORD_SEMICOLON;
        page_add(page,
                 (Piece){PIECE_TOKEN, duty_of(word), span.begin, span.end, .follows = follows});
    }
    page_finish(page, sources, marks);
    return true;
}
