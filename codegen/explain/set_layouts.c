/* Remarks on how a variable's sets are held, where the types of their members settle that. */
#include "codegen/explain/explain.h"
#include "codegen/ir/range.h"
#include "runtime/set/board.h"

typedef struct {
    const Variable *variable;
    const Type *type; /* of all its values */
} Holder;

/* Is it likely to be a word that a field can hold, or a tuple of one shape that is made of those?
 */
static bool is_flat(const Type *type, int depth)
{
    if (!type_is(type, TY_TUPLE))
        return type_is(type, TY_INTEGER) || type_is(type, TY_BOOLEAN) || type_is(type, TY_ATOM) ||
               (type_is(type, TY_STRING) && !type->has_long_strings) ||
               (type_is(type, TY_SET) && type_has_only_masks(type));
    for (size_t i = 0; i < type->width; i++)
        if (!depth || !is_flat(type_part(type, i), depth - 1))
            return false;
    return type->width;
}

static bool is_on_board(const Type *item, int64_t count)
{
    return type_is(item, TY_SMALL) &&
           range_is_inside(item->range, (Range){BOARD_FIRST, BOARD_FIRST + count - 1});
}

static bool is_square(const Type *type)
{
    return type_is(type, TY_TUPLE) && type->width == 2 &&
           is_on_board(type_part(type, 0), BOARD_ROWS) &&
           is_on_board(type_part(type, 1), BOARD_COLUMNS);
}

/* Pairs become a map when they are first applied, which their type does not show. */
static const char *layout_of_tuples(const Type *member)
{
    enum { DEPTH = 3 };
    const Type *key = type_part(member, 0);
    if (member->width != 2 || type_may_be(key, TY_OM))
        return is_flat(member, DEPTH) ? "a flat set while its members' fields fit one word" : NULL;
    if (is_square(member))
        return "a wide mask of squares, unless it is used as a map";
    if (type_is(key, TY_SET) && is_square(type_member(key)))
        return "a table of flat keys when used as a map, while its boards fit one word";
    if (type_is(key, TY_STRING) && !type_has_only_characters(key))
        return "a slot for each key when used as a map, or a hashed table if they are many";
    if (!is_flat(key, DEPTH))
        return "a hashed table when used as a map";
    return type_is(key, TY_TUPLE)
               ? "a table of flat keys when used as a map, direct while they are dense"
               : "a direct table when used as a map, while its keys are dense";
}

static const char *layout_of(const Type *set)
{
    const Type *member = type_member(set);
    if (!member->kinds)
        return NULL;
    if (type_has_only_masks(set))
        return "a mask, in a word";
    if (type_is(member, TY_STRING) && type_has_only_characters(member))
        return "a mask while its members are single characters";
    if (type_is(member, TY_TUPLE))
        return layout_of_tuples(member);
    if (!type_is(member, TY_SMALL))
        return NULL;
    bool is_narrow = range_is_inside(member->range, (Range){0, WIDE_BITS - 1});
    return is_narrow ? "a wide mask, or a mask while it fits a word"
                     : "a mask, wide mask or bitset while its members are dense";
}

static void explain_holder(IrModule *module, Holder holder)
{
    bool is_nested = type_is(holder.type, TY_TUPLE | TY_SET | TY_OM) && !layout_of(holder.type);
    const Type *set =
        is_nested ? type_join(type_item(holder.type), type_member(holder.type)) : holder.type;
    const char *layout = type_is(set, TY_SET | TY_OM) ? layout_of(set) : NULL;
    if (layout)
        ir_remark(module, holder.variable->span,
                  arena_format(module->arena, "%s`%s` is %s", is_nested ? "each set in " : "",
                               holder.variable->name, layout));
}

void explain_set_layouts(Function *function)
{
    IrModule *module = function->module;
    LIST(Holder) holders = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!inst->named || !inst->named->name || !type_may_be(inst->type, TY_SET | TY_TUPLE))
                continue;
            size_t at = 0;
            while (at < holders.count && holders.items[at].variable != inst->named)
                at++;
            if (at == holders.count)
                PUSH(module->scratch, holders, ((Holder){inst->named, inst->type}));
            holders.items[at].type = type_join(holders.items[at].type, inst->type);
        }
    FOR_EACH (holder, holders)
        explain_holder(module, holder);
}
