/* Types as text, in the user's terms. */
#include <inttypes.h>
#include <stdlib.h>

#include "codegen/ir/range.h"
#include "codegen/ir/shapes.h"
#include "frontend/support/arena.h"

typedef struct {
    FILE *out;
    bool is_in_tree; /* within a variant or a knot, where further ones are not spelled out */
} Printer;

static void print_type(const Type *type, Printer to);

static void print_integers(const Type *type, Printer to)
{
    Range range = type->range;
    fputs(type_may_be(type, TY_BIG) ? "integer" : "small integer", to.out);
    if (range.low == range.high)
        fprintf(to.out, " %" PRId64, range.low);
    else if (!range_bound_is_vague(range.low) && !range_bound_is_vague(range.high))
        fprintf(to.out, " %" PRId64 "..%" PRId64, range.low, range.high);
    else if (!range_bound_is_vague(range.low))
        fprintf(to.out, " from %" PRId64, range.low);
}

static void print_collection(const char *name, const Type *inner, Printer to)
{
    if (inner && !inner->kinds)
        fputs("empty ", to.out);
    fputs(name, to.out);
    if (!inner || !inner->kinds)
        return;
    bool is_plain = type_is(inner, TY_INTEGER) || type_is(inner, TY_TUPLE) ||
                    __builtin_popcount(inner->kinds) == 1;
    fputs(is_plain ? " of " : " of (", to.out);
    print_type(inner, to);
    fputs(is_plain ? "" : ")", to.out);
}

static bool is_plain_text(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (text[i] < ' ' || text[i] > '~' || text[i] == '\'')
            return false;
    return true;
}

static void print_variant(const Type *type, bool shows_tag, Printer to)
{
    if (!type->width)
        print_collection("tuple", type->shapes ? type_item(type) : NULL, to);
    for (size_t i = 0; i < type->width; i++) {
        size_t length;
        const char *tag = shows_tag && !i ? type_constant_text(type_part(type, 0), &length) : NULL;
        fputs(i ? ", " : "[", to.out);
        if (tag && is_plain_text(tag, length))
            fprintf(to.out, "'%s'", tag);
        else
            print_type(type_part(type, i), to);
    }
    fputs(type->width ? "]" : "", to.out);
}

/* Are its variants worth telling apart? */
static bool is_tree(const Shapes *shapes)
{
    for (size_t i = 0; shapes && i < shapes->count; i++) {
        const Shape *shape = shapes->items[i];
        if (shape->is_knotted || (i && shape->tag && shapes->items[i - 1]->tag &&
                                  shape->width != shapes->items[i - 1]->width))
            return true;
    }
    return false;
}

static void print_tuples(const Type *type, Printer to)
{
    if (!is_tree(type->shapes)) {
        print_variant(type, false, to);
    } else if (to.is_in_tree) {
        fputs("[...]", to.out);
    } else {
        for (size_t i = 0; i < type_variant_count(type); i++) {
            fputs(i ? " or " : "", to.out);
            print_variant(type_variant(type, i), true, (Printer){to.out, true});
        }
    }
}

static void print_sets(const Type *type, Printer to)
{
    print_collection("set", type->member, to);
}

static void print_booleans(const Type *type, Printer to)
{
    static const char *const names[] = {"", "false", "true", "boolean"};
    fputs(names[type->truths], to.out);
}

static void print_type(const Type *type, Printer to)
{
    static const struct {
        uint32_t kinds;
        const char *name;
        void (*print)(const Type *type, Printer to);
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
        fputs(type->kinds ? "anything" : "nothing", to.out);
        return;
    }
    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (!type_may_be(type, rows[i].kinds))
            continue;
        fputs(separator, to.out);
        separator = " or ";
        if (rows[i].print)
            rows[i].print(type, to);
        else
            fputs(rows[i].name, to.out);
    }
}

void type_print(const Type *type, FILE *out)
{
    print_type(type, (Printer){out, false});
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
