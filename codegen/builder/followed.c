/* An update in an element's place, such as `f(k) +:= 1`, makes its container unshared, and so would
 * cost it its indexes. Where the same nest of loops also queries that variable, the update tells
 * them what it changes instead. Which those are is known only at the end of the nest.
 *
 * That is valid since the container after differs from the one before only at the key. */
#include "codegen/builder/query.h"

void emit_followed(Builder *b, const Variable *variable)
{
    if (b->feeder || !b->scope)
        return;
    uint32_t at = 0;
    while (at < b->followed.count && b->followed.items[at].variable != variable)
        at++;
    if (at == FOLLOWED_MAX)
        return;
    if (at == b->followed.count)
        PUSH(b->module->scratch, b->followed, (Followed){variable, new_lasting_memo(b)});
    emit_set(b, b->followed.items[at].flag, emit_word(b, SETL_TRUE));
}

void note_update_in_place(Builder *b, const Variable *variable, Inst *first, Inst *last)
{
    if (b->scope && !b->feeder && !b->try)
        PUSH(b->module->scratch, b->updates, (PlaceUpdate){variable, first, last});
}

/* Makes way before `next` for code that runs unless the variable is om. Gives where that ends. */
static Block *open_unless_om(Builder *b, Inst *next, uint32_t variable)
{
    b->block = next->block;
    Block *rest = ir_split_before(next);
    Inst *value = emit_get(b, variable);
    value->is_cache = true;
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &value), false, rest);
    b->is_cold = true;
    return rest;
}

static void close_before(Builder *b, Block *rest)
{
    b->is_cold = false;
    ir_jump(b->block, rest);
}

static void announce(Builder *b, PlaceUpdate update, uint32_t flag)
{
    note_rewrite(REWRITE_FOLLOW_UPDATE, update.last);
    Inst *key = ir_operand(update.last, 1);
    uint32_t suspended = add_variable(b, NULL);
    ir_insert_before(update.first, ir_new_set(b->function, suspended, emit_word(b, SETL_OM)));
    Block *rest = open_unless_om(b, update.first, flag);
    emit_set(b, suspended,
             emit_builtin(b, BI_BEFORE_CHANGE, 0, OPERANDS(ir_operand(update.first, 0), key)));
    close_before(b, rest);
    rest = open_unless_om(b, update.last->next, suspended);
    emit_builtin(b, BI_AFTER_CHANGE, 0, OPERANDS(emit_get(b, suspended), update.last, key));
    close_before(b, rest);
}

void follow_updates(Builder *b)
{
    Block *resumed = b->block;
    FOR_EACH (update, b->updates)
        FOR_EACH (followed, b->followed)
            if (followed.variable == update.variable)
                announce(b, update, followed.flag);
    b->block = resumed;
    b->updates.count = b->followed.count = 0;
}
