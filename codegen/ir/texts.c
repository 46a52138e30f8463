#include "codegen/ir/texts.h"

#include "codegen/ir/intern.h"
#include "frontend/support/table.h"
#include "runtime/value/value.h"

typedef union {
    Texts texts;
    char room[sizeof(Texts) + 2 * sizeof(Texts *) * MAX_TEXTS];
} Draft;

const Texts *texts_of_one(const char *bytes, size_t length)
{
    static Table known;
    Arena *arena = lasting_arena();
    Texts *one = table_find(&known, length ? bytes : "", length);
    if (one)
        return one;
    one = arena_allocate(arena, sizeof *one + sizeof(Texts *));
    *one = (Texts){known.count, (uint32_t)length, arena_copy(arena, bytes, length), 1};
    one->items[0] = one;
    table_store(arena, &known, one->bytes, length, one);
    return one;
}

static const Texts *finished(const Texts *draft)
{
    static InternTable table;
    if (draft->count == 1)
        return draft->items[0];
    return intern(&table, draft, offsetof(Texts, count),
                  sizeof *draft + draft->count * sizeof(Texts *));
}

const Texts *texts_join(const Texts *a, const Texts *b)
{
    if (!a || !b || a == b)
        return b ? a : NULL;
    Draft draft = {0};
    Texts *both = &draft.texts;
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        bool is_from_a =
            j == b->count || (i < a->count && a->items[i]->serial < b->items[j]->serial);
        const Texts *next = both->items[both->count++] = is_from_a ? a->items[i] : b->items[j++];
        i += i < a->count && a->items[i] == next;
    }
    return both->count > MAX_TEXTS ? NULL : finished(both);
}

static bool has(const Texts *texts, const Texts *one)
{
    for (size_t i = 0; i < texts->count; i++)
        if (texts->items[i] == one)
            return true;
    return false;
}

bool texts_filter(const Texts **a, const Texts *b, bool keeps_common)
{
    if (!*a || !b) {
        *a = !*a && keeps_common ? b : *a;
        return b || keeps_common;
    }
    Draft draft = {0};
    Texts *kept = &draft.texts;
    for (size_t i = 0; i < (*a)->count; i++)
        if (has(b, (*a)->items[i]) == keeps_common)
            kept->items[kept->count++] = (*a)->items[i];
    if (kept->count)
        *a = finished(kept);
    return kept->count;
}

bool texts_has_long(const Texts *texts)
{
    for (size_t i = 0; texts && i < texts->count; i++)
        if (texts->items[i]->length > SHORT_STRING_MAX)
            return true;
    return !texts;
}

uint8_t texts_short_lengths(const Texts *texts)
{
    unsigned lengths = 0;
    for (size_t i = 0; i < texts->count; i++)
        if (texts->items[i]->length <= SHORT_STRING_MAX)
            lengths |= 1U << texts->items[i]->length;
    return (uint8_t)lengths;
}
