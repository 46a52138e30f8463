/* Makes one step of a chain of `+` on tuples or on strings, with the slices, reversals and literals
 * that it joins; runtime/value/pieces.h says how. A slice that is only looked at moves down to
 * its user, where probes.c can leave it uncopied.
 *
 * Each value that goes must have no other use. Inner joins cannot fault, so they can wait for the
 * outermost. A slice can, so a check of its operands stays in its place. Its source then lives
 * longer, which would make an update in between copy it, so there must be none. */
#include "codegen/opt/joins.h"
#include "runtime/value/pieces.h"

enum { NEARBY = 64 };

typedef struct {
    Inst *root;
    uint32_t kinds; /* TY_TUPLE or TY_STRING */
    uint32_t *use_counts;
    bool *is_done; /* by id: the join belongs to a chain that has been seen to */
    Use leaves[PIECES_MAX];
    size_t count;
    Inst *inner[PIECES_MAX];
    size_t inner_count;
} Chain;

static bool is_slice(const Inst *inst)
{
    return ir_is_builtin(inst, BI_SLICE) || ir_is_builtin(inst, BI_CLASSIC_SLICE);
}

bool is_slice_by_index(const Inst *inst)
{
    return is_slice(inst) && !inst->is_cold &&
           (type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM) ||
            (type_is(ir_operand_type(inst, 0), TY_STRING | TY_OM) &&
             !type_may_be(ir_operand_type(inst, 1), TY_STRING) &&
             !type_may_be(ir_operand_type(inst, 2), TY_STRING)));
}

bool may_update_container(const Inst *inst)
{
    return inst->op == IR_CALL || inst->op == IR_CALL_VALUE || inst->op == IR_TRIAL ||
           (inst->op != IR_TUPLE && inst->uses.count && ir_consumes(inst, 0) &&
            type_may_be(ir_operand_type(inst, 0), TY_CONTAINER));
}

/* Is it, or the operand of a reversal that is, one of these? */
static bool is_among(const Inst *inst, const Use *uses, size_t count)
{
    for (const Use *use = uses; use < uses + count; use++)
        if (use->value == inst ||
            (ir_is_builtin(use->value, BI_REVERSE) && ir_operand(use->value, 0) == inst))
            return true;
    return false;
}

bool can_wait_for(const Inst *slice, const Inst *user, const Use *operands, size_t count)
{
    const Inst *between = slice->next;
    for (int steps = 0; between && between != user && steps < NEARBY; steps++) {
        bool is_piece = (is_slice(between) || ir_is_builtin(between, BI_REVERSE)) &&
                        is_among(between, operands, count);
        if (may_update_container(between) && !is_piece)
            return false;
        between = between->next;
    }
    return between == user;
}

void leave_only_check(Inst *slice)
{
    slice->builtin = slice->builtin == BI_SLICE ? BI_SLICE_END : BI_CLASSIC_SLICE_END;
    slice->type = type_of_kinds(TY_SMALL);
    slice->named = NULL;
    slice->block->function->has_stale_types = true;
}

static bool is_absent(const Inst *slice, size_t index)
{
    return ir_is_word(ir_operand(slice, index), SETL_ABSENT);
}

Use source_of(const Inst *slice)
{
    return (Use){ir_operand(slice, 0), type_only(ir_operand_type(slice, 0), ~(uint32_t)TY_OM),
                 false};
}

/* Finding chains */

static bool is_single_use(const Chain *chain, const Inst *value)
{
    return !ir_is_constant(value) && chain->use_counts[value->id] == 1 &&
           value->block->loop == chain->root->block->loop;
}

/* Beside a string, `+` takes anything else for its text. */
static bool is_sure_join(const Inst *add, uint32_t kinds)
{
    const Type *a = ir_operand_type(add, 0), *b = ir_operand_type(add, 1);
    if (kinds == TY_TUPLE)
        return type_is(a, kinds) && type_is(b, kinds);
    uint32_t printed = TY_STRING | TY_OM | TY_NUMBER | TY_BOOLEAN;
    return (type_is(a, kinds) && type_is(b, printed)) || (type_is(a, printed) && type_is(b, kinds));
}

static bool is_inner_join(const Chain *chain, const Inst *value)
{
    return ir_is_builtin(value, BI_ADD) && is_single_use(chain, value) &&
           is_sure_join(value, chain->kinds);
}

/* From the last leaf back, so that what is left over of a long chain is its start. */
static void find_leaves(Chain *chain, size_t first_kept)
{
    for (size_t at = chain->count; at > first_kept && chain->count < PIECES_MAX;) {
        Use *leaf = &chain->leaves[at - 1];
        Inst *join = leaf->value;
        if (!is_inner_join(chain, join)) {
            at--;
            continue;
        }
        memmove(leaf + 1, leaf, (chain->count++ - at + 1) * sizeof *leaf);
        memcpy(leaf, join->uses.items, 2 * sizeof *leaf);
        chain->inner[chain->inner_count++] = join;
        at++;
    }
}

static bool is_reversal(const Chain *chain, const Inst *value)
{
    return ir_is_builtin(value, BI_REVERSE) && is_single_use(chain, value) &&
           type_is(ir_operand_type(value, 0), chain->kinds);
}

static bool is_literal(const Chain *chain, const Inst *value)
{
    return value->op == IR_TUPLE && is_single_use(chain, value) && value->uses.count &&
           value->uses.count <= PIECE_NUMBER;
}

static void remove_inner_joins(const Chain *chain)
{
    for (size_t i = 0; i < chain->inner_count; i++) {
        chain->is_done[chain->inner[i]->id] = true;
        ir_remove(chain->inner[i]);
    }
}

/* Writing plans */

typedef struct {
    Chain *chain;
    LIST(Use) operands;
    const Inst *sources[PIECES_MAX];
} Plan;

static void add_operand(Plan *plan, Use use)
{
    PUSH(plan->chain->root->block->function->module->arena, plan->operands, use);
}

/* A source is passed once, or it would never be seen to die. */
static unsigned add_source(Plan *plan, size_t index, Use source)
{
    for (size_t i = 0; i < index && type_is(source.type, plan->chain->kinds); i++)
        if (plan->sources[i] == source.value)
            return PIECE_OF_SOURCE | (unsigned)(i + 1);
    plan->sources[index] = source.value;
    add_operand(plan, source);
    return PIECE_OF_SOURCE;
}

static unsigned add_slice(Plan *plan, size_t index, Inst *slice)
{
    unsigned flags = add_source(plan, index, source_of(slice));
    leave_only_check(slice);
    if (!is_absent(slice, 1) && !ir_is_word(ir_operand(slice, 1), setl_small(1))) {
        flags |= PIECE_HAS_FIRST;
        add_operand(plan, slice->uses.items[1]);
    }
    if (!is_absent(slice, 2)) {
        flags |= PIECE_HAS_LAST;
        add_operand(plan, (Use){slice, slice->type, false});
    }
    return flags;
}

static bool is_part(const Chain *chain, const Inst *value)
{
    return is_slice_by_index(value) && is_single_use(chain, value) &&
           type_is(value->type, chain->kinds) &&
           can_wait_for(value, chain->root, chain->leaves, chain->count);
}

static unsigned add_piece(Plan *plan, size_t index)
{
    const Chain *chain = plan->chain;
    Use leaf = chain->leaves[index];
    unsigned flags = 0;
    if (is_literal(chain, leaf.value)) {
        FOR_EACH (item, leaf.value->uses)
            add_operand(plan, item);
        ir_remove(leaf.value);
        return leaf.value->uses.count;
    }
    if (is_reversal(chain, leaf.value)) {
        ir_remove(leaf.value);
        leaf = leaf.value->uses.items[0];
        flags = PIECE_IS_REVERSED;
    }
    return flags | (is_part(chain, leaf.value) ? add_slice(plan, index, leaf.value)
                                               : add_source(plan, index, leaf));
}

static void join_at_once(Chain *chain)
{
    Inst *root = chain->root;
    Function *function = root->block->function;
    Plan plan = {.chain = chain};
    uint64_t word =
        root->builtin == BI_ACCUMULATE ? (uint64_t)PLAN_ACCUMULATES << PLAN_FLAGS_SHIFT : 0;
    note_rewrite(REWRITE_JOIN_PIECES, root);
    remove_inner_joins(chain);
    for (size_t i = 0; i < chain->count; i++)
        word |= (uint64_t)add_piece(&plan, i) << 8 * i;
    root->builtin = chain->kinds == TY_TUPLE ? BI_JOIN_TUPLES : BI_JOIN_STRINGS;
    root->uses.count = 0;
    FOR_EACH (use, plan.operands)
        PUSH(function->module->arena, root->uses, use);
    ir_add_operand(function, root, ir_small(function->module, (int64_t)word));
}

/* Choosing */

static Inst *known_item(IrModule *module, const Type *type)
{
    int64_t n;
    size_t length;
    const char *text = type_constant_text(type, &length);
    return type_is_constant(type, &n) ? ir_small(module, n)
           : text                     ? ir_string(module, text, length)
                                      : NULL;
}

/* A constant is in words, whereas the items of a literal take the layout of the other pieces. */
static void spell_out_constant(Chain *chain, Use *leaf)
{
    enum { MOST_ITEMS = 3 };
    Function *function = chain->root->block->function;
    const Type *type = leaf->value->type;
    Inst *items[MOST_ITEMS];
    if (!ir_is_constant(leaf->value) || !type->width || type->width > MOST_ITEMS)
        return;
    for (size_t i = 0; i < type->width; i++) {
        items[i] = known_item(function->module, type_part(type, i));
        if (!items[i])
            return;
    }
    leaf->value = ir_insert_before(
        chain->root, ir_inst_new(function, IR_TUPLE, chain->root->site, type->width, items));
    leaf->value->type = type;
    chain->use_counts[leaf->value->id] = 1;
}

/* As in `t +:= [x, y]` in a loop that builds `t`, which can then be a typed one. A handler must not
 * see the steps between. */
static bool grows_by_items(const Chain *chain)
{
    enum { MOST_ITEMS = 4 };
    const Inst *root = chain->root, *back = chain->leaves[1].value;
    if (chain->count > 2 || root->builtin != BI_ACCUMULATE || !root->block->loop ||
        root->block->function->is_watched || !is_literal(chain, back) ||
        back->uses.count > MOST_ITEMS || !type_is(ir_operand_type(root, 0), TY_TUPLE))
        return false;
    FOR_EACH (item, back->uses)
        if (type_may_be(item.type, TY_OM))
            return false;
    return back->uses.count > 1;
}

static void append_all_but_last(Chain *chain)
{
    Inst *root = chain->root, *back = chain->leaves[1].value;
    Function *function = root->block->function;
    note_rewrite(REWRITE_APPEND_ITEMS, root);
    for (; back->uses.count > 1; back->uses.count--, back->uses.items++) {
        Inst *step = ir_builtin_new(function, BI_WITH, root->site, 0, NULL);
        step->type = root->type;
        step->named = root->named;
        PUSH(function->module->arena, step->uses, root->uses.items[0]);
        PUSH(function->module->arena, step->uses, back->uses.items[0]);
        root->uses.items[0] = (Use){ir_insert_before(root, step), step->type, false};
    }
}

static void join_tuples(Chain *chain)
{
    find_leaves(chain, 0);
    for (size_t i = 0; i < chain->count; i++)
        spell_out_constant(chain, &chain->leaves[i]);
    if (grows_by_items(chain))
        append_all_but_last(chain);
    Inst *root = chain->root, *back = chain->leaves[1].value;
    if (chain->count > 2 || !is_literal(chain, back) || back->uses.count > 1 ||
        !type_is(ir_operand_type(root, 0), TY_TUPLE) || is_part(chain, ir_operand(root, 0))) {
        join_at_once(chain);
        return;
    }
    note_rewrite(REWRITE_APPEND_ITEM, root);
    root->builtin = BI_WITH;
    root->uses.items[1] = back->uses.items[0];
    ir_remove(back);
}

/* `s +:= a + b` adds each in turn, which for short strings takes no call. A handler must not see
 * the steps between. */
static void append_in_turn(Chain *chain)
{
    Inst *root = chain->root;
    Function *function = root->block->function;
    find_leaves(chain, 1);
    if (chain->count == 2 || function->is_watched || !type_is(chain->leaves[1].type, TY_STRING))
        return;
    note_rewrite(REWRITE_APPEND_IN_TURN, root);
    remove_inner_joins(chain);
    for (size_t i = 1; i + 1 < chain->count; i++) {
        Inst *step = ir_builtin_new(function, root->builtin, root->site, 0, NULL);
        step->type = type_of_kinds(TY_STRING);
        step->named = root->named;
        PUSH(function->module->arena, step->uses, root->uses.items[0]);
        PUSH(function->module->arena, step->uses, chain->leaves[i]);
        root->uses.items[0] = (Use){ir_insert_before(root, step), step->type, false};
        root->builtin = BI_ADD;
    }
    root->uses.items[1] = chain->leaves[chain->count - 1];
}

/* As in `s := s + a + b`, which already appends in turn. */
static bool extends_own_variable(const Chain *chain)
{
    const Inst *first = chain->root;
    for (int steps = 0; steps < NEARBY && (first == chain->root || is_inner_join(chain, first));
         steps++)
        first = ir_operand(first, 0);
    return first->named && first->named == chain->root->named;
}

static void join_strings(Chain *chain)
{
    if (extends_own_variable(chain)) {
        for (Inst *step = ir_operand(chain->root, 0); is_inner_join(chain, step);
             step = ir_operand(step, 0))
            chain->is_done[step->id] = true;
        return;
    }
    find_leaves(chain, 0);
    if (chain->count > 2 || is_part(chain, chain->leaves[0].value) ||
        is_part(chain, chain->leaves[1].value))
        join_at_once(chain);
}

static bool are_operands(const Inst *inst, uint32_t first, uint32_t second)
{
    return type_is(ir_operand_type(inst, 0), first) && type_is(ir_operand_type(inst, 1), second);
}

static void join_from(Inst *root, uint32_t *use_counts, bool *is_done)
{
    Chain chain = {root,
                   root->type->kinds == TY_STRING ? TY_STRING : TY_TUPLE,
                   use_counts,
                   is_done,
                   {root->uses.items[0], root->uses.items[1]},
                   .count = 2};
    if (chain.kinds == TY_TUPLE) {
        if (type_is(root->type, TY_TUPLE) && are_operands(root, TY_TUPLE | TY_OM, TY_TUPLE | TY_OM))
            join_tuples(&chain);
    } else if (root->builtin == BI_ACCUMULATE) {
        if (are_operands(root, TY_STRING | TY_OM, TY_STRING))
            append_in_turn(&chain);
    } else if (is_sure_join(root, TY_STRING) && root->type->has_long_strings) {
        join_strings(&chain);
    }
}

/* Slices that are only looked at */

bool can_look_at_slice(const Inst *user, size_t index)
{
    if (user->op != IR_BUILTIN || user->assumes || !ir_only_looks_at(user, index))
        return false;
    /* A string may keep the pattern that it is subscripted with. */
    return descriptor_of(user->builtin)->keyed != SECOND_OPERAND ||
           type_is(ir_operand_type(user, 0), TY_SET | TY_OM);
}

static void move_to_user(Inst *user, size_t index)
{
    Function *function = user->block->function;
    Inst *check = ir_operand(user, index);
    Inst *slice = ir_builtin_new(function, BI_SLICE, check->site, 0, NULL);
    slice->type = check->type;
    leave_only_check(check);
    PUSH(function->module->arena, slice->uses, source_of(check));
    PUSH(function->module->arena, slice->uses, check->uses.items[1]);
    ir_add_operand(function, slice, check);
    user->uses.items[index].value = ir_insert_before(user, slice);
}

static void move_slices_to(Inst *user, const uint32_t *use_counts)
{
    for (size_t i = user->uses.count; i--;) {
        const Inst *slice = ir_operand(user, i);
        if (is_slice_by_index(slice) && use_counts[slice->id] == 1 && can_look_at_slice(user, i) &&
            !is_just_before(slice, user) &&
            can_wait_for(slice, user, user->uses.items, user->uses.count))
            move_to_user(user, i);
    }
}

bool is_just_before(const Inst *slice, const Inst *user)
{
    const Inst *next = slice->next;
    return next == user || (next->next == user && is_slice(next) &&
                            is_among(next, user->uses.items, user->uses.count));
}

/* Users come first, so that a chain is met at its outermost operator. */
void join_pieces(Function *function)
{
    if (function->is_irreducible)
        return;
    Arena *scratch = function->module->scratch;
    InstList roots = {0}, lookers = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op != IR_BUILTIN || inst->is_cold)
                continue;
            if ((inst->builtin == BI_ADD || inst->builtin == BI_ACCUMULATE) &&
                type_is(inst->type, TY_TUPLE | TY_STRING))
                PUSH(scratch, roots, inst);
            FOR_EACH (use, inst->uses)
                if (is_slice(use.value) && can_look_at_slice(inst, use_at))
                    PUSH(scratch, lookers, inst);
        }
    if (!roots.count && !lookers.count)
        return;
    /* Room for the steps and slices that are added, which count as having no single use. */
    size_t bound = function->inst_count + PIECES_MAX * (roots.count + lookers.count);
    uint32_t *use_counts = NEW_ARRAY(scratch, uint32_t, bound);
    memcpy(use_counts, ir_count_uses(function), function->inst_count * sizeof *use_counts);
    bool *is_done = NEW_ARRAY(scratch, bool, bound);
    for (size_t i = roots.count; i--;)
        if (!is_done[roots.items[i]->id])
            join_from(roots.items[i], use_counts, is_done);
    FOR_EACH (user, lookers)
        if (!compare_parts(user, use_counts))
            move_slices_to(user, use_counts);
    remove_dead_code(function);
}
