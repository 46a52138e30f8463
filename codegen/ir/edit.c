/* Making and changing instructions, blocks and edges. */
#include "codegen/ir/ir.h"

enum { FIRST = 1, THIRD = 4 };
#define ALL UINT32_MAX
#define ALL_BUT_FIRST (UINT32_MAX - FIRST)

const OpInfo op_info[] = {
#define OP(id, name, traits, consumes) {name, traits, consumes},
#include "codegen/ir/ops.def"
#undef OP
};

Function *ir_function_new(IrModule *module, const Routine *routine)
{
    Function *function = NEW(module->arena, Function);
    *function = (Function){.module = module, .id = module->functions.count, .routine = routine};
    function->has_stale_types = true;
    PUSH(module->arena, module->functions, function);
    return function;
}

Block *ir_block_new(Function *function)
{
    Block *block = NEW(function->module->flow, Block);
    block->function = function;
    block->id = function->blocks.count;
    PUSH(function->module->arena, function->blocks, block);
    return block;
}

uint32_t ir_kinds_without_inference(Op op)
{
    switch (op) {
    case IR_EXTENT:
    case IR_ADVANCE:
    case IR_NEXT_SLOT:
    case IR_TASK:
    case IR_CLOCK:
    case IR_DEPTH:
    case IR_DEADLINE:
    case IR_STRIP_END:
    case IR_LESS_CURSOR:
        return TY_CURSOR;
    case IR_MORE:
    case IR_HAS_SLOTS:
    case IR_FITS:
    case IR_COPIES_BACK:
    case IR_RUNS:
    case IR_START:
    case IR_IS_DUE:
    case IR_IS_IMPATIENT:
    case IR_HAS_LASTED:
    case IR_IS_ABOVE_MARK:
    case IR_IS_RECALLED:
        return TY_BOOLEAN;

    default:
        return op == IR_PLACE ? TY_PLACE : TY_ANY;
    }
}

Inst *ir_inst_new(Function *function, Op op, uint32_t site, size_t count, Inst *const *operands)
{
    Arena *arena = function->module->code;
    Inst *inst = NEW(arena, Inst);
    inst->op = op;
    inst->id = function->inst_count++;
    inst->site = site;
    inst->type = type_of_kinds(ir_kinds_without_inference(op));
    if (count)
        inst->uses.items = NEW_ARRAY(arena, Use, count);
    inst->uses.count = inst->uses.capacity = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        ir_set_operand(inst, i, operands[i]);
    return inst;
}

Inst *ir_builtin_new(Function *function, BuiltinId builtin, uint32_t site, size_t count,
                     Inst *const *operands)
{
    Inst *inst = ir_inst_new(function, IR_BUILTIN, site, count, operands);
    inst->builtin = builtin;
    return inst;
}

void ir_add_operand(Function *function, Inst *inst, Inst *operand)
{
    PUSH(function->module->code, inst->uses, (Use){operand, operand->type, false});
}

void ir_set_operand(Inst *inst, size_t index, Inst *operand)
{
    inst->uses.items[index] = (Use){operand, operand->type, false};
}

static Inst *link_between(Block *block, Inst *previous, Inst *next, Inst *inst)
{
    if (ir_is_direct_call(inst))
        block->function->has_listed_calls = false;
    inst->block = block;
    inst->previous = previous;
    inst->next = next;
    *(previous ? &previous->next : &block->first) = inst;
    *(next ? &next->previous : &block->last) = inst;
    return inst;
}

Inst *ir_append(Block *block, Inst *inst)
{
    return link_between(block, block->last, NULL, inst);
}

Inst *ir_insert_before(Inst *next, Inst *inst)
{
    return link_between(next->block, next->previous, next, inst);
}

Inst *ir_insert_after(Inst *previous, Inst *inst)
{
    return link_between(previous->block, previous, previous->next, inst);
}

void ir_remove(Inst *inst)
{
    if (ir_is_direct_call(inst))
        inst->block->function->has_listed_calls = false;
    *(inst->previous ? &inst->previous->next : &inst->block->first) = inst->next;
    *(inst->next ? &inst->next->previous : &inst->block->last) = inst->previous;
    inst->block = NULL;
}

void ir_replace(Inst *inst, Inst *replacement)
{
    inst->replacement = replacement;
    ir_remove(inst);
}

static Inst *resolved(Inst *value)
{
    Inst *last = value;
    while (last->replacement)
        last = last->replacement;
    if (value != last)
        value->replacement = last;
    return last;
}

void ir_resolve_operands(Inst *inst)
{
    for (size_t i = 0; i < inst->uses.count; i++) {
        Use *use = &inst->uses.items[i];
        use->value = resolved(use->value);
        if (ir_is_constant(use->value))
            use->type = use->value->type;
    }
}

void ir_resolve(Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            ir_resolve_operands(inst);
}

Inst *ir_after_results(const Inst *inst)
{
    Inst *next = inst->next;
    while (next->op == IR_RESULT)
        next = next->next;
    return next;
}

Inst *ir_first_after_phis(const Block *block)
{
    Inst *inst = block->first;
    while (inst->op == IR_PHI)
        inst = inst->next;
    return inst;
}

Inst *ir_end_block(Block *block, Inst *terminator, Block *first, Block *second)
{
    block->successors[0] = first;
    block->successors[1] = second;
    for (size_t i = 0; i < 2 && block->successors[i]; i++) {
        block->positions[i] = block->successors[i]->predecessors.count;
        PUSH(block->function->module->flow, block->successors[i]->predecessors, block);
    }
    return ir_append(block, terminator);
}

void ir_jump(Block *from, Block *to)
{
    ir_end_block(from, ir_inst_new(from->function, IR_JUMP, 0, 0, NULL), to, NULL);
}

static void set_predecessor(Block *block, size_t index, Block *predecessor)
{
    block->predecessors.items[index] = predecessor;
    predecessor->positions[predecessor->successors[1] == block] = (uint32_t)index;
}

/* A join may have thousands of predecessors, so each remembers its place. */
size_t ir_predecessor_index(const Block *block, const Block *predecessor)
{
    const uint32_t *position = &predecessor->positions[predecessor->successors[1] == block];
    if (*position >= block->predecessors.count ||
        block->predecessors.items[*position] != predecessor)
        FOR_EACH (other, block->predecessors)
            other->positions[other->successors[1] == block] = other_at;
    return *position;
}

void ir_replace_predecessor(Block *block, const Block *old, Block *new)
{
    set_predecessor(block, ir_predecessor_index(block, old), new);
}

void ir_remove_edge(Block *from, Block *to)
{
    size_t index = ir_predecessor_index(to, from);
    set_predecessor(to, index, to->predecessors.items[--to->predecessors.count]);
    FOR_EACH_PHI (phi, to)
        phi->uses.items[index] = phi->uses.items[--phi->uses.count];
    if (from->successors[0] == to) {
        from->successors[0] = from->successors[1];
        from->positions[0] = from->positions[1];
    }
    from->successors[1] = NULL;
}

void ir_reopen_block(Block *block)
{
    while (block->successors[0])
        ir_remove_edge(block, block->successors[0]);
    ir_remove(block->last);
}

void ir_end_with_jump(Block *block, Block *to)
{
    ir_reopen_block(block);
    ir_jump(block, to);
}

Block *ir_split_before(Inst *inst)
{
    Block *head = inst->block, *tail = ir_block_new(head->function);
    tail->first = inst;
    tail->last = head->last;
    tail->loop = head->loop;
    head->last = inst->previous;
    *(inst->previous ? &inst->previous->next : &head->first) = NULL;
    inst->previous = NULL;
    FOR_EACH_INST (moved, tail)
        moved->block = tail;
    for (size_t i = 0; i < 2 && head->successors[i]; i++) {
        tail->successors[i] = head->successors[i];
        ir_replace_predecessor(tail->successors[i], head, tail);
    }
    head->successors[0] = head->successors[1] = NULL;
    return tail;
}

Block *ir_isolate(Inst *first, const Inst *last)
{
    Block *before = first->block, *own = ir_split_before(first);
    ir_jump(before, own);
    ir_jump(own, ir_split_before(ir_after_results(last)));
    return own;
}

Block *ir_split_edge(Block *from, size_t successor)
{
    Function *function = from->function;
    Block *to = from->successors[successor], *between = ir_block_new(function);
    ir_append(between, ir_inst_new(function, IR_JUMP, 0, 0, NULL));
    between->successors[0] = to;
    PUSH(function->module->arena, between->predecessors, from);
    ir_replace_predecessor(to, from, between);
    from->successors[successor] = between;
    return between;
}

uint32_t *ir_count_uses(const Function *function)
{
    uint32_t *counts = NEW_ARRAY(function->module->scratch, uint32_t, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (!ir_is_constant(use.value))
                    counts[use.value->id]++;
    return counts;
}

InstList ir_calls(Function *function)
{
    if (function->has_listed_calls)
        return function->calls;
    function->has_listed_calls = true;
    function->calls.count = 0;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (ir_is_direct_call(inst))
                PUSH(function->module->arena, function->calls, inst);
    return function->calls;
}

uint32_t ir_size(const Function *function)
{
    uint32_t size = 0;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            size += inst->op != IR_JUMP && inst->op != IR_PHI;
    return size;
}

bool ir_has_result(const Inst *inst)
{
    switch (inst->op) {
    case IR_SET:
    case IR_SET_GLOBAL:
    case IR_PUT_GLOBAL:
    case IR_LEND_GLOBAL:
    case IR_KEEP:
    case IR_SET_MARK:
    case IR_REFRESH:
    case IR_RETAIN:
    case IR_RELEASE:
    case IR_DISMANTLE:
    case IR_SHOW:
    case IR_STEP:
    case IR_POLL:
        return false;
    default:
        return !(op_info[inst->op].traits & OP_ENDS);
    }
}

uint32_t ir_add_variable(Block *block, Inst *initial)
{
    uint32_t variable = block->function->variable_count++;
    if (initial)
        ir_append(block, ir_new_set(block->function, variable, initial));
    return variable;
}

Inst *ir_new_get(Function *function, uint32_t variable, const Type *type)
{
    Inst *get = ir_inst_new(function, IR_GET, 0, 0, NULL);
    get->index = variable;
    get->type = type ? type : get->type;
    return get;
}

Inst *ir_new_set(Function *function, uint32_t variable, Inst *value)
{
    Inst *set = ir_inst_new(function, IR_SET, 0, 1, &value);
    set->index = variable;
    return set;
}

Inst *ir_fault_unless(Inst *inst, Inst *test, bool truth)
{
    Function *function = inst->block->function;
    Block *before = inst->block, *rest = ir_split_before(inst), *faulting = ir_block_new(function);
    ir_end_block(before, ir_inst_new(function, IR_BRANCH, 0, 1, &test), truth ? rest : faulting,
                 truth ? faulting : rest);
    Inst *copy = ir_append(faulting, ir_builtin_new(function, inst->builtin, inst->site, 0, NULL));
    FOR_EACH (use, inst->uses)
        ir_add_operand(function, copy, use.value);
    copy->is_cold = true;
    ir_end_block(faulting, ir_inst_new(function, IR_UNREACHABLE, 0, 0, NULL), NULL, NULL);
    return copy;
}

Inst *ir_fault_if_om(Inst *inst, Inst *value)
{
    Inst *test = ir_builtin_new(inst->block->function, BI_IS_OM, 0, 1, &value);
    return ir_fault_unless(inst, ir_insert_before(inst, test), false);
}
