/* Type inference through one function.
 *
 * The walk goes down the dominator tree, so that what a test shows holds in all that the test
 * guards. A loop is walked alone until its phis settle, and only then what follows it. So a change
 * costs a round of its own loop, not of the function. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/inference.h"
#include "codegen/builtins/effects.h"
#include "codegen/builtins/rules.h"
#include "codegen/ir/cfg.h"
#include "codegen/ir/frames.h"
#include "codegen/ir/range.h"

typedef struct {
    const Type **entry;
    const Type *old;
} Undo;

typedef struct {
    uint32_t depth;      /* how many loops it is in, besides one that it heads */
    uint32_t shallowest; /* the least depth of the blocks that it dominates */
    bool is_unsettled;   /* it heads a loop, and a round has brought its phis more */
} BlockState;

struct FunctionWalk {
    Inference *inference;
    Function *function;
    Arena *scratch;
    const Type **narrowed; /* by id, where the walk now is; NULL if nothing more is known */
    LIST(Undo) undo;
    BlockState *blocks; /* by id */
    bool is_unsettled;  /* likewise for a cycle that is no natural loop */
    bool has_narrowed_variants;
};

/* An item that was taken out before its record's tag was tested gains by that test too. */
static const Type *as_part_of_record(const FunctionWalk *walk, const Inst *part, const Type *known)
{
    size_t index;
    const Inst *record = ir_record_of(part, &index);
    const Type *now = record && !ir_is_constant(record) ? walk->narrowed[record->id] : NULL;
    const Type *then = now ? ir_operand_type(part, 0) : NULL;
    if (!now || now->shapes == then->shapes || !type_is(now, TY_TUPLE))
        return known;
    const Type *type = type_part(now, index);
    return known->shapes == part->type->shapes ? type_meet(type, known) : type_meet(known, type);
}

static const Type *with_item_within(const Type *pair, size_t index, const Type *item)
{
    const Type *parts[] = {type_of_kinds(TY_INTEGER), type_of_kinds(TY_INTEGER)};
    if (pair->width != 2 || index > 1 || !type_is(pair, TY_TUPLE) || !type_is(item, TY_INTEGER))
        return pair;
    parts[index] = item;
    return type_meet(pair, type_of_record(parts, 2));
}

/* A square gains by the tests of its coordinates, also where it was made before them. */
static const Type *as_literal(const FunctionWalk *walk, const Inst *literal, const Type *known)
{
    FOR_EACH (item, literal->uses)
        if (known->width == 2 && !ir_is_constant(item.value) && walk->narrowed[item.value->id])
            known = with_item_within(known, item_at, walk->narrowed[item.value->id]);
    return known;
}

static const Type *type_here(const FunctionWalk *walk, const Inst *value)
{
    if (ir_is_constant(value))
        return value->type;
    const Type *known = walk->narrowed[value->id] ? walk->narrowed[value->id] : value->type;
    if (value->op == IR_TUPLE)
        return as_literal(walk, value, known);
    return walk->has_narrowed_variants ? as_part_of_record(walk, value, known) : known;
}

static void note_narrower(FunctionWalk *walk, const Inst *value, const Type *type)
{
    const Type **entry = &walk->narrowed[value->id];
    PUSH(walk->scratch, walk->undo, (Undo){entry, *entry});
    *entry = type;
}

/* What is learnt of a record's item or length rules out some of its variants, or bounds a square.
 */
static void narrow_record(FunctionWalk *walk, const Inst *value, const Type *type)
{
    size_t index;
    bool is_length = ir_is_builtin(value, BI_SIZE);
    const Inst *record = is_length ? ir_operand(value, 0) : ir_record_of(value, &index);
    if (!record || ir_is_constant(record))
        return;
    const Type *known = type_here(walk, record);
    if (!is_length && type_is_near_origin(type) && with_item_within(known, index, type) != known)
        note_narrower(walk, record, with_item_within(known, index, type));
    if (type_variant_count(record->type) < 2)
        return;
    const Type *fewer =
        is_length ? type_having_length(known, type->range) : type_having_part(known, index, type);
    if (fewer == known)
        return;
    walk->has_narrowed_variants = true;
    note_narrower(walk, record, fewer);
}

static void narrow(void *context, Inst *value, const Type *type)
{
    FunctionWalk *walk = context;
    if (ir_is_constant(value))
        return;
    const Type *known = type_here(walk, value);
    const Type *both = known == type ? known : type_meet(known, type);
    if (both == known)
        return;
    note_narrower(walk, value, both);
    narrow_record(walk, value, both);
}

static void undo_to(FunctionWalk *walk, uint32_t mark)
{
    while (walk->undo.count > mark) {
        Undo undo = walk->undo.items[--walk->undo.count];
        *undo.entry = undo.old;
    }
}

/* One that stands for a pair may lack a part, since nothing has checked that its set is a map. */
static const Type *part_of_entry(const Inst *entry, size_t index)
{
    const Type *walked = ir_operand_type(entry, 0);
    return entry->repeats_keys ? type_part(type_member(walked), index)
                               : (index ? rule_for_value : rule_for_key)(walked);
}

static const Type *further_result(const Inst *result)
{
    const Inst *producer = ir_operand(result, 0);
    if (producer->op == IR_CALL)
        return producer->callee->results.items[result->index].type;
    if (producer->op == IR_WINDOW || producer->op == IR_NEXT_SLOT)
        return type_of_kinds(TY_CURSOR);
    if (producer->op == IR_ENTRY)
        return part_of_entry(producer, 0);
    bool is_string = producer->op == IR_BUILTIN &&
                     builtin_passing(producer->builtin, result->index - 1) == PASS_RW;
    return type_of_kinds(is_string ? TY_STRING : TY_ANY);
}

static const Type *type_of_literal(FunctionWalk *walk, const Inst *inst)
{
    const Type *few[TYPE_MAX_WIDTH], **parts = few;
    if (inst->uses.count > COUNT_OF(few))
        parts = NEW_ARRAY(walk->scratch, const Type *, inst->uses.count);
    FOR_EACH (use, inst->uses)
        parts[use_at] = use.type;
    const Type *tuple = type_of_record(parts, inst->uses.count);
    return inst->op == IR_TUPLE ? tuple : type_of_set(type_item(tuple));
}

static const Type *type_of_fit(const Type *type, const Type *expected)
{
    const Type *fitting = type_within(type_only(type, expected->kinds), expected->range);
    return type_of_truths((fitting->kinds ? MAY_BE_TRUE : 0) |
                          (fitting != type ? MAY_BE_FALSE : 0));
}

static const Type *as_expected(const Inst *fetch, const Type *element)
{
    return fetch->assumes ? type_meet(element, fetch->expected) : element;
}

static const Type *result_type(FunctionWalk *walk, const Inst *inst)
{
    switch (inst->op) {
    case IR_PARAMETER:
        return walk->function->parameters.items[inst->index].type;
    case IR_PEEK_GLOBAL:
    case IR_FETCH_GLOBAL:
    case IR_TAKE_GLOBAL:
    case IR_CAPTURED:
        return type_in_slot(walk->inference, inst);
    case IR_BUILTIN:
    case IR_WINDOW:
    case IR_TAKE:
    case IR_PUT:
        return rule_for_builtin(inst);
    case IR_CALL:
    case IR_TRIAL:
        return result_of_call(walk->inference, inst);
    case IR_RESULT:
        return further_result(inst);
    case IR_TUPLE:
    case IR_NEW_SET:
        return type_of_literal(walk, inst);
    case IR_FITS:
        return type_of_fit(ir_operand_type(inst, 0), inst->expected);
    case IR_ITEM:
        return as_expected(inst, rule_for_element(ir_operand_type(inst, 0)));
    case IR_ENTRY:
        return as_expected(inst, part_of_entry(inst, 1));
    case IR_WALKER:
    case IR_DETACH:
        return ir_operand_type(inst, 0);
    default:
        return type_of_kinds(ir_kinds_without_inference(inst->op));
    }
}

/* Does its type follow from those of its operands alone? */
static bool has_only_operands_for_input(const Inst *inst)
{
    return inst->uses.count && inst->op != IR_CALL && inst->op != IR_TRIAL &&
           inst->op != IR_RESULT && inst->op != IR_CAPTURED;
}

/* False if control cannot get past it. */
static bool visit_inst(FunctionWalk *walk, Inst *inst)
{
    bool is_unchanged = inst->type->kinds && has_only_operands_for_input(inst);
    bool has_operands = true;
    for (Use *use = inst->uses.items; use < inst->uses.items + inst->uses.count; use++) {
        const Type *type = type_here(walk, use->value);
        is_unchanged &= type == use->type;
        has_operands &= type->kinds != 0;
        use->type = type;
    }
    if (!has_operands)
        return false;
    publish_types(walk->inference, inst);
    if (!ir_has_result(inst))
        return true;
    if (!is_unchanged)
        inst->type = result_type(walk, inst);
    narrow_after(inst, narrow, walk);
    return inst->type->kinds;
}

static void visit_phis(const Block *block)
{
    bool widens = block->first->op == IR_PHI && cfg_is_cycle_head(block);
    FOR_EACH_PHI (phi, block) {
        const Type *joined = type_of_kinds(0);
        FOR_EACH (use, phi->uses)
            joined = type_join(joined, use.type);
        if (widens)
            grow_type(&phi->type, &phi->growths, joined, 1);
        else
            phi->type = joined;
    }
}

static bool heads_loop(const Block *block)
{
    return block->loop && block->loop->header == block;
}

/* A loop that is sure to have a round ends with what some round has left. So a sum over a record is
 * not om. Within the loop that would be unsafe: it is settled once its phis are, while what a round
 * leaves may still grow. */
static void narrow_after_rounds(FunctionWalk *walk, const Block *header)
{
    FOR_EACH_PHI (phi, header) {
        const Type *left = type_of_kinds(0);
        FOR_EACH (from, header->predecessors)
            if (from->id >= header->id)
                left = type_join(left, ir_operand_type(phi, from_at));
        narrow(walk, phi, left);
    }
}

static void narrow_on_edge(FunctionWalk *walk, const Block *from, const Block *to)
{
    if (from->last->op != IR_BRANCH)
        return;
    narrow_by(ir_operand(from->last, 0), to == from->successors[0], narrow, walk);
    if (to == from->successors[1] && heads_loop(from) && !cfg_loop_has(from->loop, to) &&
        has_first_round(from->loop))
        narrow_after_rounds(walk, from);
}

typedef struct {
    Inst *subject;
    const Type *type;
} Finding;

static void note_finding(void *context, Inst *value, const Type *type)
{
    Finding *finding = context;
    if (value == finding->subject)
        finding->type = type;
}

/* Where several tests of one string or integer meet, as in `when 'add', 'subtract'`, one held. */
static void narrow_at_join(FunctionWalk *walk, const Block *block)
{
    Inst *subject = NULL;
    const Type *joined = type_of_kinds(0);
    FOR_EACH (from, block->predecessors) {
        Inst *test = from->last->op == IR_BRANCH ? ir_operand(from->last, 0) : NULL;
        if (!test || !ir_is_builtin(test, BI_EQUAL) || from->id >= block->id ||
            (subject && subject != ir_operand(test, 0)))
            return;
        Finding finding = {subject = ir_operand(test, 0), ir_operand_type(test, 0)};
        narrow_by(test, block == from->successors[0], note_finding, &finding);
        joined = type_join(joined, finding.type);
    }
    if (subject)
        narrow(walk, subject, joined);
}

/* Does the edge bring some phi more than it has? */
static bool feed_phis(FunctionWalk *walk, const Block *from, const Block *to)
{
    if (to->first->op != IR_PHI)
        return false;
    bool brings_more = false;
    uint32_t mark = walk->undo.count;
    size_t position = ir_predecessor_index(to, from);
    narrow_on_edge(walk, from, to);
    FOR_EACH_PHI (phi, to) {
        Use *use = &phi->uses.items[position];
        const Type *type = type_here(walk, use->value);
        if (type != use->type && to->id <= from->id)
            brings_more |= type_join(phi->type, type) != phi->type;
        use->type = type;
    }
    undo_to(walk, mark);
    return brings_more;
}

static void follow_edge(FunctionWalk *walk, Block *from, size_t index)
{
    Block *to = from->successors[index];
    bool is_news = feed_phis(walk, from, to) || !to->is_reached;
    from->live_edges |= 1 << index;
    to->is_reached = true;
    if (is_news && to->id <= from->id)
        *(cfg_dominates(to, from) ? &walk->blocks[to->id].is_unsettled : &walk->is_unsettled) =
            true;
}

/* False if control cannot get to its end. What it narrows is for the caller to undo. */
static bool visit_block(FunctionWalk *walk, Block *block)
{
    if (block->predecessors.count == 1)
        narrow_on_edge(walk, block->predecessors.items[0], block);
    else
        narrow_at_join(walk, block);
    for (Inst *inst = ir_first_after_phis(block); inst; inst = ir_next(inst))
        if (!visit_inst(walk, inst))
            return false;
    unsigned truths = block->last->op == IR_BRANCH ? ir_operand_type(block->last, 0)->truths
                                                   : MAY_BE_TRUE | MAY_BE_FALSE;
    for (size_t i = 0; i < 2; i++)
        if (block->successors[i] && truths & (i ? MAY_BE_FALSE : MAY_BE_TRUE))
            follow_edge(walk, block, i);
    return true;
}

static void visit_region(FunctionWalk *walk, Block *block, uint32_t depth);

/* The block, and those that it dominates without leaving the loop at `depth`. */
static void visit_subtree(FunctionWalk *walk, Block *block, uint32_t depth)
{
    uint32_t mark = walk->undo.count;
    visit_phis(block);
    if (visit_block(walk, block))
        for (Block *child = block->first_dominated; child; child = child->next_dominated)
            if (child->is_reached && walk->blocks[child->id].depth >= depth)
                visit_region(walk, child, depth);
    undo_to(walk, mark);
}

/* Goes through a settled loop that lies within the one at `depth`, only to gather what is known at
 * its exits, and on from those. */
static void visit_exits(FunctionWalk *walk, Block *block, uint32_t depth)
{
    uint32_t mark = walk->undo.count;
    if (visit_block(walk, block))
        for (Block *child = block->first_dominated; child; child = child->next_dominated) {
            const BlockState *state = &walk->blocks[child->id];
            if (child->is_reached && state->depth == depth)
                visit_region(walk, child, depth);
            else if (child->is_reached && state->depth > depth && state->shallowest <= depth)
                visit_exits(walk, child, depth);
        }
    undo_to(walk, mark);
}

/* Like visit_subtree, for a block that may head a further loop. */
static void visit_region(FunctionWalk *walk, Block *block, uint32_t depth)
{
    if (!heads_loop(block)) {
        visit_subtree(walk, block, depth);
        return;
    }
    bool *is_unsettled = &walk->blocks[block->id].is_unsettled;
    do {
        *is_unsettled = false;
        visit_subtree(walk, block, depth + 1);
    } while (*is_unsettled);
    visit_exits(walk, block, depth);
}

void walk_function(FunctionWalk *walk)
{
    Block *entry = walk->function->blocks.items[0];
    entry->is_reached = true;
    do {
        walk->is_unsettled = false;
        visit_region(walk, entry, 0);
    } while (walk->is_unsettled);
}

static BlockState *measure_depths(Arena *scratch, const Function *function)
{
    BlockState *states = NEW_ARRAY(scratch, BlockState, function->blocks.count);
    FOR_EACH (block, function->blocks) {
        const NaturalLoop *around = heads_loop(block) ? block->loop->parent : block->loop;
        uint32_t depth = around ? states[around->header->id].depth + 1 : 0;
        states[block->id] = (BlockState){.depth = depth, .shallowest = depth};
    }
    for (size_t id = function->blocks.count; --id;) {
        BlockState *above = &states[function->blocks.items[id]->dominator->id];
        if (states[id].shallowest < above->shallowest)
            above->shallowest = states[id].shallowest;
    }
    return states;
}

static void forget_types(Block *block)
{
    const Type *none = type_of_kinds(0);
    block->is_reached = false;
    block->live_edges = 0;
    FOR_EACH_INST (inst, block) {
        inst->type = none;
        inst->growths = 0;
        for (size_t i = 0; i < inst->uses.count; i++)
            inst->uses.items[i].type = none;
    }
}

FunctionWalk *begin_function_walk(Inference *in, Function *function)
{
    Arena *scratch = function->module->scratch;
    cfg_analyse(function);
    FOR_EACH (block, function->blocks)
        forget_types(block);
    FunctionWalk *walk = NEW(scratch, FunctionWalk);
    *walk = (FunctionWalk){in, function, scratch,
                           NEW_ARRAY(scratch, const Type *, function->inst_count),
                           .blocks = measure_depths(scratch, function)};
    return walk;
}
