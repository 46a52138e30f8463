/* Keeps off the heap the tuples that are made only to be keys or to be compared, as in `f(a, b)`,
 * `[x, y] in s` or `[a, b] < t`. Each becomes a PROBE just before its user. That borrows its items,
 * so those are kept until it has served.
 *
 * One that is compared is made in the frame, which is valid if its one user keeps no hold on it. A
 * key is left unbuilt: its user codes the items, and builds the tuple only if its table needs one.
 * So each user can have a probe of its own. A key that is also kept is built only where it is.
 *
 * A slice that is only looked at becomes a window in the frame, whose source is kept likewise. */
#include "codegen/analysis/uses.h"
#include "codegen/opt/joins.h"

enum { UNBUILT_ITEMS_MAX = 8 };

static bool is_literal(const Inst *value)
{
    return value->op == IR_TUPLE && value->uses.count;
}

static bool is_short_literal(const Inst *value)
{
    return is_literal(value) && value->uses.count <= UNBUILT_ITEMS_MAX;
}

/* Is `tuple` the key or member of an access to a set, and no other operand? */
static bool takes_as_key(const Inst *user, const Inst *tuple)
{
    bool has_place = user->op == IR_PLACE || user->op == IR_TAKE || user->op == IR_PUT;
    unsigned keyed = has_place                ? SECOND_OPERAND
                     : user->op == IR_BUILTIN ? descriptor_of(user->builtin)->keyed
                                              : 0;
    if (!keyed || (user->assumes && user->assumes != ASSUME_INLINE && !ir_only_looks_at(user, 1)))
        return false;
    size_t key = keyed == SECOND_OPERAND;
    FOR_EACH (use, user->uses)
        if ((use.value == tuple) != (use_at == key))
            return false;
    const Type *set = ir_operand_type(user, !key);
    /* Building it in an inner loop would be more work than before. */
    return type_is(set, TY_SET | TY_OM) &&
           (ir_only_looks_at(user, key) || user->block->loop == tuple->block->loop);
}

static bool is_only_a_key(const InstList *users, const Inst *tuple)
{
    FOR_EACH (user, users[tuple->id])
        if (!takes_as_key(user, tuple))
            return false;
    return is_short_literal(tuple) && users[tuple->id].count;
}

static void keep_after(Inst *user, Inst *item)
{
    if (!ir_is_constant(item) && item->op != IR_PROBE && type_is_counted(item->type))
        ir_insert_after(user, ir_inst_new(user->block->function, IR_KEEP, 0, 1, &item));
}

static bool is_inner_literal(const InstList *users, const Inst *item, const Inst *tuple)
{
    return is_short_literal(item) && is_only_user(users, item, tuple) &&
           item->block->loop == tuple->block->loop;
}

static Inst *unbuilt_copy(const InstList *users, const Inst *tuple, Inst *user)
{
    Function *function = user->block->function;
    Inst *probe = ir_inst_new(function, IR_PROBE, tuple->site, 0, NULL);
    probe->type = tuple->type;
    probe->index = PROBE_UNBUILT;
    FOR_EACH (use, tuple->uses) {
        Inst *item = is_inner_literal(users, use.value, tuple)
                         ? unbuilt_copy(users, use.value, user)
                         : use.value;
        ir_add_operand(function, probe, item);
        probe->uses.items[use_at].type = use.type;
        keep_after(user, item);
    }
    /* A speculative instruction must begin its block. */
    return ir_insert_before(user->assumes ? user->block->predecessors.items[0]->last : user, probe);
}

static void remove_literal(const InstList *users, Inst *tuple)
{
    FOR_EACH (use, tuple->uses)
        if (is_inner_literal(users, use.value, tuple))
            remove_literal(users, use.value);
    ir_remove(tuple);
}

static void move_literal(const InstList *users, Inst *tuple, Inst *next)
{
    FOR_EACH (use, tuple->uses)
        if (is_inner_literal(users, use.value, tuple))
            move_literal(users, use.value, next);
    ir_remove(tuple);
    ir_insert_before(next, tuple);
}

static void leave_unbuilt(const InstList *users, Inst *tuple)
{
    note_rewrite(REWRITE_PROBE, tuple);
    FOR_EACH (user, users[tuple->id])
        user->uses.items[ir_operand(user, 0) != tuple].value = unbuilt_copy(users, tuple, user);
    remove_literal(users, tuple);
}

static bool only_looks_up(const Inst *user, const Inst *tuple)
{
    return takes_as_key(user, tuple) && ir_only_looks_at(user, ir_operand(user, 0) != tuple);
}

/* For two instructions of one block. */
static bool comes_before(const Inst *a, const Inst *b)
{
    while (a && a != b)
        a = a->next;
    return a;
}

/* The first user that needs the tuple whole, if all such are in one later block of its loop, as in
 * `if k notin seen then seen with:= k; queue with:= k; end if`; else NULL. */
static Inst *sole_keeper(const InstList *users, const Inst *tuple)
{
    Inst *first = NULL;
    bool is_looked_up = false;
    FOR_EACH (user, users[tuple->id]) {
        if (only_looks_up(user, tuple)) {
            is_looked_up = true;
            continue;
        }
        if (user->op == IR_PHI || user->assumes || (first && user->block != first->block))
            return NULL;
        first = first && comes_before(first, user) ? first : user;
    }
    bool is_later =
        first && first->block != tuple->block && first->block->loop == tuple->block->loop;
    return is_short_literal(tuple) && is_looked_up && is_later && first->op != IR_PUT ? first
                                                                                      : NULL;
}

static void build_when_kept(const InstList *users, Inst *tuple)
{
    Inst *keeper = sole_keeper(users, tuple);
    note_rewrite(REWRITE_PROBE, tuple);
    FOR_EACH (user, users[tuple->id])
        if (only_looks_up(user, tuple))
            user->uses.items[ir_operand(user, 0) != tuple].value = unbuilt_copy(users, tuple, user);
    move_literal(users, tuple, keeper);
}

static bool is_only_looked_at(const InstList *users, const Inst *tuple)
{
    if (!is_literal(tuple) || !is_only_user(users, tuple, tuple->next) || tuple->next->assumes ||
        !type_is_counted(tuple->type))
        return false;
    FOR_EACH (use, tuple->next->uses)
        if (use.value == tuple)
            return tuple->next->op == IR_BUILTIN && ir_only_looks_at(tuple->next, use_at);
    return false;
}

static void make_in_frame(Inst *tuple)
{
    note_rewrite(REWRITE_PROBE, tuple);
    tuple->op = IR_PROBE;
    tuple->index = PROBE_IN_FRAME;
    Inst *user = tuple->next;
    FOR_EACH (item, tuple->uses)
        keep_after(user, item.value);
}

static void leave_uncopied(const InstList *users, Inst *slice)
{
    Inst *user = users[slice->id].count == 1 ? users[slice->id].items[0] : NULL;
    if (!user || !is_just_before(slice, user))
        return;
    FOR_EACH (use, user->uses)
        if (use.value == slice && !can_look_at_slice(user, use_at))
            return;
    note_rewrite(REWRITE_SLICE_IN_FRAME, slice);
    bool is_searched =
        descriptor_of(user->builtin)->keyed == FIRST_OPERAND && ir_operand(user, 1) == slice;
    slice->index = is_searched ? SLICE_IN_FRAME_IF_SHORT : SLICE_IN_FRAME;
    keep_after(user, ir_operand(slice, 0));
}

void make_probes(Function *function)
{
    const InstList *users = NULL;
    InstList keys = {0}, kept_keys = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!is_literal(inst) && !is_slice_by_index(inst))
                continue;
            users = users ? users : list_users(function);
            if (inst->op != IR_TUPLE)
                leave_uncopied(users, inst);
            else if (is_only_a_key(users, inst))
                PUSH(function->module->scratch, keys, inst);
            else if (sole_keeper(users, inst))
                PUSH(function->module->scratch, kept_keys, inst);
            else if (is_only_looked_at(users, inst))
                make_in_frame(inst);
        }
    /* A kept key may be an item of a later key, so it moves while that is still in its place. */
    FOR_EACH (tuple, kept_keys)
        build_when_kept(users, tuple);
    FOR_EACH (tuple, keys)
        leave_unbuilt(users, tuple);
}
