/* Recursive types.
 *
 * Tying reads a type as a grammar. Each key that occurs in it, at any depth, has one rule: the join
 * of all its shapes, with stubs for the shapes inside them. The knot is that grammar with each stub
 * replaced by its rule, so it has every value that the type had. Keys are finite, so knots are. */
#include "codegen/ir/intern.h"
#include "codegen/ir/shapes.h"

/* Shapes that are still getting deeper at this depth are taken to be recursive. */
enum { SUSPECT_DEPTH = 3 };

enum { MOST_DISTINCT_SHAPES = MAX_SHAPES + MAX_SHAPES / 2 };

typedef struct {
    ShapesDraft rules;
    uint32_t visit;
    bool widens, is_too_large;
} Grammar;

typedef struct {
    Shape **shapes; /* one for each rule */
    const Shapes *rules;
} Knot;

static uint32_t next_visit(void)
{
    static uint32_t visits;
    return ++visits;
}

static bool is_first_visit(const Shape *shape, uint32_t visit)
{
    bool is_first = shape->visit != visit;
    ((Shape *)shape)->visit = visit;
    return is_first;
}

/* With each outermost shape replaced by its like in the knot, or by a stub if there is no knot. */
static const Type *substituted(const Type *type, const Knot *knot)
{
    if (!type->shapes && !type->member)
        return type;
    ShapesDraft draft;
    draft.all.count = type->shapes ? type->shapes->count : 0;
    for (size_t i = 0; i < draft.all.count; i++) {
        const Shape *shape = type->shapes->items[i];
        draft.all.items[i] =
            knot ? knot->shapes[shape_position(knot->rules, shape)] : shape_stub(shape);
    }
    return type_with_contents(type, type->shapes ? shapes_finish(&draft) : NULL,
                              type->member ? substituted(type->member, knot) : NULL);
}

static void add_rule(Grammar *grammar, const Shape *shape)
{
    const Type *parts[TYPE_MAX_WIDTH];
    for (size_t i = 0; i < shape_part_count(shape); i++)
        parts[i] = substituted(shape->parts[i], NULL);
    const Shape *rule = shape_like(shape, parts);
    Shapes *rules = &grammar->rules.all;
    size_t at = shape_position(rules, rule);
    if (at < rules->count && !shape_order(rules->items[at], rule)) {
        rules->items[at] = shape_combine(rules->items[at], rule, grammar->widens);
    } else if (rules->count == MAX_SHAPES) {
        grammar->is_too_large = true;
    } else {
        for (size_t i = rules->count++; i > at; i--)
            rules->items[i] = rules->items[i - 1];
        rules->items[at] = rule;
    }
}

static void add_rules(Grammar *grammar, const Type *type)
{
    for (; type; type = type->member)
        for (size_t i = 0; type->shapes && i < type->shapes->count; i++) {
            const Shape *shape = type->shapes->items[i];
            if (grammar->is_too_large || !is_first_visit(shape, grammar->visit))
                continue;
            add_rule(grammar, shape);
            for (size_t j = 0; j < shape_part_count(shape); j++)
                add_rules(grammar, shape->parts[j]);
        }
}

static const Knot *knot_of(const Shapes *rules)
{
    static InternTable table;
    Knot *knot = intern(&table, &(Knot){.rules = rules}, offsetof(Knot, rules), sizeof(Knot));
    if (knot->shapes)
        return knot;
    knot->shapes = NEW_ARRAY(lasting_arena(), Shape *, rules->count);
    for (size_t i = 0; i < rules->count; i++) {
        const Shape *rule = rules->items[i];
        knot->shapes[i] = arena_copy(lasting_arena(), rule,
                                     sizeof *rule + shape_part_count(rule) * sizeof(Type *));
        knot->shapes[i]->is_knotted = true;
        knot->shapes[i]->depth = 0;
    }
    for (size_t i = 0; i < rules->count; i++)
        for (size_t j = 0; j < shape_part_count(rules->items[i]); j++)
            knot->shapes[i]->parts[j] = substituted(rules->items[i]->parts[j], knot);
    return knot;
}

const Type *type_tie(const Type *a, const Type *b, bool widens)
{
    Grammar grammar = {.visit = next_visit()};
    add_rules(&grammar, a);
    grammar.widens = widens;
    add_rules(&grammar, b);
    const Type *top = type_combine(substituted(a, NULL), substituted(b, NULL), widens);
    if (grammar.is_too_large)
        return type_with_contents(top, NULL, NULL);
    return grammar.rules.all.count ? substituted(top, knot_of(shapes_finish(&grammar.rules))) : top;
}

/* Gives how many more it may meet, which is negative once they are too many. */
static int count_shapes(const Type *type, uint32_t visit, int room)
{
    for (; type; type = type->member)
        for (size_t i = 0; type->shapes && i < type->shapes->count && room >= 0; i++) {
            const Shape *shape = type->shapes->items[i];
            if (!is_first_visit(shape, visit))
                continue;
            room--;
            for (size_t j = 0; j < shape_part_count(shape); j++)
                room = count_shapes(shape->parts[j], visit, room);
        }
    return room;
}

const Type *type_bounded(const Type *type)
{
    return count_shapes(type, next_visit(), MOST_DISTINCT_SHAPES) < 0 ? type_tie(type, type, false)
                                                                      : type;
}

/* A pair of a weight and a tree is no node of the tree, though those be pairs too. */
static bool is_node_like(const Shape *inner, const Shape *outer)
{
    for (size_t i = 0; i < outer->width; i++)
        if (inner->parts[i]->kinds & TY_TUPLE && !(outer->parts[i]->kinds & TY_TUPLE))
            return false;
    return true;
}

/* A pair that has no name in front, and holds a set of such, is mostly an entry in a map of maps.
 */
static bool holds_node_like(const Shape *shape, const Shape *outer, uint32_t visit)
{
    bool looks_in_sets = outer->width != 2 || (outer->tag && outer->tag->texts);
    for (size_t i = 0; i < shape_part_count(shape); i++)
        for (const Type *type = shape->parts[i]; type; type = looks_in_sets ? type->member : NULL)
            for (size_t j = 0; type->shapes && j < type->shapes->count; j++) {
                const Shape *inner = type->shapes->items[j];
                if (is_first_visit(inner, visit) &&
                    (shape_order(inner, outer) ? holds_node_like(inner, outer, visit)
                                               : is_node_like(inner, outer)))
                    return true;
            }
    return false;
}

/* Lists of lists are more often matrices than trees, so only the limit on depth ties those. */
static bool looks_recursive(const Shape *old, const Shape *new)
{
    return old->is_knotted ||
           (new->width &&new->depth > old->depth && (new->depth >= SUSPECT_DEPTH || new->tag) &&
            holds_node_like(new, new, next_visit()));
}

/* Two knots cannot be joined part by part, which would never end. */
bool shapes_need_tying(const Shapes *a, const Shapes *b, bool widens)
{
    for (size_t i = 0; a && b && a != b && i < a->count; i++) {
        const Shape *old = a->items[i];
        size_t at = shape_position(b, old);
        if (at == b->count || b->items[at] == old || shape_order(b->items[at], old))
            continue;
        if ((old->is_knotted && b->items[at]->is_knotted) ||
            (widens && looks_recursive(old, b->items[at])))
            return true;
    }
    return false;
}
