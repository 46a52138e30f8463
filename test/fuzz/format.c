/* A libFuzzer target for the formatter. What compiles must be formatted, into a text with the same
 * tree and the same characters but for blanks; and a second pass must change nothing. */
#include "frontend/format/format.h"
#include "test/fuzz/compile.h"
#include "test/fuzz/mutate.h"

static const Source *decoded(Sources *sources, Chars saved)
{
    uint32_t index = source_add(sources, "input.setl", saved.bytes, saved.length);
    return sources->all.items[index];
}

static Chars formatted(Arena *arena, Chars saved)
{
    Sources sources = {.arena = arena};
    Diagnostics diagnostics = {.sources = &sources};
    FrontendOptions options = fuzz_options(DIALECT_DETECT);
    decoded(&sources, saved);
    Chars result = format_saved(&sources, 0, saved, &options, &diagnostics);
    if (!result.bytes != (diagnostics.error_count > 0))
        abort();
    diagnostics_print(&diagnostics, fuzz_sink(), true);
    return result;
}

/* NULL if it does not compile, or depends on the time. */
static const char *tree_of(Arena *arena, Chars saved)
{
    Sources sources = {.arena = arena};
    FrontendOptions options = fuzz_options(DIALECT_DETECT);
    decoded(&sources, saved);
    const Program *program =
        frontend_compile(&sources, 0, &options, &(Diagnostics){.sources = &sources});
    if (!program || sources.uses_clock)
        return NULL;
    char *text;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    ast_print(program, out);
    fclose(out);
    const char *tree = arena_copy(arena, text, length);
    free(text);
    return tree;
}

static Chars without_blanks(Arena *arena, Chars saved)
{
    const Source *source = decoded(&(Sources){.arena = arena}, saved);
    char *kept = arena_allocate(arena, source->length);
    size_t length = 0;
    for (const char *at = source->text; at < source->text + source->length;) {
        size_t blank = source_blank_length(at);
        if (!blank)
            kept[length++] = *at;
        at += blank ? blank : 1;
    }
    return (Chars){kept, length};
}

static bool are_same(Chars a, Chars b)
{
    return a.bytes && b.bytes && a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static bool is_sound(Arena *arena, Chars before)
{
    Chars after = formatted(arena, before);
    const char *tree = tree_of(arena, before);
    /* Zeros near the start decide the encoding, so a text with them may have to be refused. */
    if (!after.bytes)
        return !tree || memchr(before.bytes, 0, before.length);
    const char *new_tree = tree_of(arena, after);
    return (tree && new_tree ? strcmp(tree, new_tree) == 0 : tree == new_tree) &&
           are_same(without_blanks(arena, before), without_blanks(arena, after)) &&
           are_same(after, formatted(arena, after));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena *arena = arena_new();
    if (!is_sound(arena, (Chars){(const char *)data, size}))
        abort();
    arena_free(arena);
    return 0;
}
