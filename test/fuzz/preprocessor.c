/* A libFuzzer target for the lexer and the preprocessor. Every token that comes out must lie inside
 * its source, and only the last may be the end. */
#include "frontend/standard/preprocessor/preprocessor.h"
#include "test/fuzz/compile.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Sources sources = {.arena = arena_new()};
    Diagnostics diagnostics = {.sources = &sources};
    FrontendOptions options = fuzz_options(DIALECT_STANDARD);
    options.preprocessing = PREPROCESS_ALWAYS;
    uint32_t index = source_add(&sources, "input.setl", (const char *)data, size);
    Vocabulary *vocabulary = vocabulary_new(sources.arena, &options);
    TokenList tokens = preprocess(vocabulary, index, &options, &diagnostics);
    FOR_EACH (token, tokens) {
        Span span = token.span;
        if (span.begin > span.end || span.end > sources.all.items[span.source]->length)
            abort();
        if ((token.kind == TOKEN_EOF) != (token_at + 1 == tokens.count))
            abort();
    }
    diagnostics_print(&diagnostics, fuzz_sink(), true);
    arena_free(sources.arena);
    return 0;
}
