/* Types as text, in the user's terms. */
#include <inttypes.h>
#include <stdlib.h>

#include "codegen/ir/range.h"
#include "frontend/support/arena.h"

static void print_integers(const Type *type, FILE *out)
{
    Range range = type->range;
    fputs(type_may_be(type, TY_BIG) ? "integer" : "small integer", out);
    if (range.low == range.high)
        fprintf(out, " %" PRId64, range.low);
    else if (!range_bound_is_vague(range.low) && !range_bound_is_vague(range.high))
        fprintf(out, " %" PRId64 "..%" PRId64, range.low, range.high);
    else if (!range_bound_is_vague(range.low))
        fprintf(out, " from %" PRId64, range.low);
}

static void print_collection(const char *name, const Type *inner, FILE *out)
{
    if (inner && !inner->kinds)
        fputs("empty ", out);
    fputs(name, out);
    if (!inner || !inner->kinds)
        return;
    bool is_plain = type_is(inner, TY_INTEGER) || type_is(inner, TY_TUPLE) ||
                    __builtin_popcount(inner->kinds) == 1;
    fputs(is_plain ? " of " : " of (", out);
    type_print(inner, out);
    fputs(is_plain ? "" : ")", out);
}

static void print_tuples(const Type *type, FILE *out)
{
    if (!type->width)
        print_collection("tuple", type->item, out);
    for (size_t i = 0; i < type->width; i++) {
        fputs(i ? ", " : "[", out);
        type_print(type->parts[i], out);
    }
    fputs(type->width ? "]" : "", out);
}

static void print_sets(const Type *type, FILE *out)
{
    print_collection("set", type->member, out);
}

static void print_booleans(const Type *type, FILE *out)
{
    static const char *const names[] = {"", "false", "true", "boolean"};
    fputs(names[type->truths], out);
}

void type_print(const Type *type, FILE *out)
{
    static const struct {
        uint32_t kinds;
        const char *name;
        void (*print)(const Type *type, FILE *out);
    } rows[] = {
        {TY_BOOLEAN, NULL, print_booleans},
        {TY_INTEGER, NULL, print_integers},
        {TY_REAL, "real", NULL},
        {TY_STRING, "string", NULL},
        {TY_TUPLE, NULL, print_tuples},
        {TY_SET, NULL, print_sets},
        {TY_ATOM, "atom", NULL},
        {TY_ROUTINE, "routine", NULL},
        {TY_BITS, "bit string", NULL},
        {TY_USER, "user's kind", NULL},
        {TY_OM, "om", NULL},
        {TY_ABSENT, "absent", NULL},
        {TY_CURSOR, "cursor", NULL},
        {TY_PLACE, "place", NULL},
    };
    if (!type->kinds || (type->kinds | TY_OM | TY_BIG | TY_PACKED) == TY_ANY) {
        fputs(type->kinds ? "anything" : "nothing", out);
        return;
    }
    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (!type_may_be(type, rows[i].kinds))
            continue;
        fputs(separator, out);
        separator = " or ";
        if (rows[i].print)
            rows[i].print(type, out);
        else
            fputs(rows[i].name, out);
    }
}

const char *type_text(const Type *type, Arena *arena)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        return "";
    type_print(type, out);
    fclose(out);
    const char *copy = arena_copy(arena, text, length);
    free(text);
    return copy;
}
