/* The tokens of a source by its dialect's own lexer, for questions about text that may not parse.
 */
#include <ctype.h>
#include <string.h>

#include "driver/setl/lsp/server.h"

static bool is_word(const Lexeme *lexeme)
{
    return lexeme->kind == LEXEME_NAME || lexeme->kind == LEXEME_RESERVED;
}

Lexemes lexemes_of(Analysis *analysis, uint32_t source)
{
    Lexemes *lexemes = &analysis->files.items[source].lexemes;
    if (!lexemes->count)
        *lexemes = is_classic_source(analysis, source)
                       ? classic_lexemes(&analysis->sources, source)
                       : standard_lexemes(&analysis->sources, source,
                                          &analysis->server->options->frontend);
    return *lexemes;
}

uint32_t lexemes_before(Lexemes lexemes, uint32_t offset)
{
    uint32_t low = 0, high = lexemes.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (lexemes.items[middle].span.begin < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Lexeme *lexeme_at(Analysis *analysis, uint32_t offset)
{
    Lexemes lexemes = lexemes_of(analysis, analysis->focus);
    uint32_t count = lexemes_before(lexemes, offset + 1);
    const Lexeme *last = count ? &lexemes.items[count - 1] : NULL;
    if (last && (offset < last->span.end || (offset == last->span.end && is_word(last))))
        return last;
    return NULL;
}

bool lexeme_is(const Lexeme *lexeme, const char *word)
{
    return !strcmp(lexeme->word, word);
}

/* `at` lies between tokens, and so does the text from there to `offset`. */
static bool ends_in_comment(const char *text, uint32_t at, uint32_t offset)
{
    while (at < offset) {
        size_t blank = source_blank_length(text + at);
        if (blank) {
            at += (uint32_t)blank;
            continue;
        }
        bool is_bracketed = text[at] == '/' && text[at + 1] == '*';
        const char *end = is_bracketed ? strstr(text + at + 2, "*/") : strchr(text + at, '\n');
        if (!end || end + is_bracketed >= text + offset)
            return true;
        at = (uint32_t)(end - text) + 1 + is_bracketed;
    }
    return false;
}

bool is_in_comment_or_string(Analysis *analysis, uint32_t offset)
{
    const char *text = analysis->sources.all.items[analysis->focus]->text;
    Lexemes lexemes = lexemes_of(analysis, analysis->focus);
    uint32_t count = lexemes_before(lexemes, offset);
    if (!count)
        return ends_in_comment(text, 0, offset);
    const Lexeme *last = &lexemes.items[count - 1];
    Span span = last->span;
    if (offset > span.end)
        return ends_in_comment(text, span.end + last->is_dotted, offset);
    return last->kind == LEXEME_UNCLOSED || (last->kind == LEXEME_STRING && offset < span.end);
}
