/* Compares records item by item, in line.
 *
 * Tuples are equal if their items are, and are ordered as their first unequal items. That is
 * spelled out for as many leading items as are compared without a fault or a call. If those are all
 * equal, an operand is no tuple, or an item to be ordered is om, the comparison is made as it was
 * written.
 *
 * A value of any shape equals a *pattern*, a literal of known length, just if it is a tuple of that
 * length with equal items. */
#include "codegen/ir/layouts.h"
#include "codegen/opt/records.h"

enum { MAX_ITEMS_COMPARED = 6, MAX_ITEMS_CHOSEN_BY = 3, MAX_NESTING = 2 };

typedef struct {
    Inst *whole;     /* the comparison as it was written, at the head of its block */
    Inst *next;      /* the jump to that block, before which the code so far ends */
    Inst *outcome;   /* a phi */
    unsigned budget; /* of items */
} Comparison;

static bool is_equality(const Inst *inst)
{
    return inst->builtin == BI_EQUAL || inst->builtin == BI_NOT_EQUAL;
}

static bool are_plain_items(const Inst *whole, const Type *a, const Type *b)
{
    const Type *either = type_join(a, b);
    if (is_equality(whole))
        return !type_may_be(either, TY_TUPLE | TY_USER);
    return a->kinds != TY_OM && b->kinds != TY_OM &&
           (type_is(either, TY_NUMBER | TY_OM) || type_is(either, TY_STRING | TY_OM));
}

static bool are_records_alike(const Type *a, const Type *b)
{
    return type_is(a, TY_TUPLE) && type_is(b, TY_TUPLE) && a->width && a->width == b->width;
}

static bool start_plainly(const Inst *whole, const Type *a, const Type *b, int nesting)
{
    if (!are_records_alike(a, b))
        return false;
    a = type_part(a, 0), b = type_part(b, 0);
    return are_plain_items(whole, a, b) || (nesting && start_plainly(whole, a, b, nesting - 1));
}

static bool differs_unless_tuple(const Inst *inst, size_t index)
{
    return is_equality(inst) && type_is(ir_operand_type(inst, !index), TY_TUPLE);
}

/* Two records that are likely to be packed are equal as words, and two such pairs order so. */
static bool is_worth_spelling_out(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || !descriptor_of(inst->builtin)->holds_if || inst->is_cold)
        return false;
    const Inst *a = ir_operand(inst, 0), *b = ir_operand(inst, 1);
    const Type *left = type_only(ir_operand_type(inst, 0), TY_TUPLE);
    if (!start_plainly(inst, left, type_only(ir_operand_type(inst, 1), TY_TUPLE), MAX_NESTING))
        return false;
    for (size_t i = 0; i < 2; i++)
        if (!type_is(ir_operand_type(inst, i), TY_TUPLE | TY_OM) && !differs_unless_tuple(inst, i))
            return false;
    bool is_packed = left->width <= 3 && type_is(type_item(left), TY_INTEGER | TY_OM);
    if (a->op == IR_TUPLE || b->op == IR_TUPLE)
        return true;
    return is_equality(inst)
               ? !is_packed && !ir_is_constant(a) && !ir_is_constant(b)
               : !type_is_mostly_packed_pair(type_join(left, ir_operand_type(inst, 1)));
}

/* Goes on where `test` holds, and gives the open block where it does not. */
static Block *require(Comparison *c, Inst *test)
{
    Block *head = c->next->block, *otherwise = ir_block_new(head->function);
    ir_end_block(head, ir_inst_new(head->function, IR_BRANCH, test->site, 1, &test),
                 ir_split_before(c->next), otherwise);
    return otherwise;
}

/* Om has no order. A sum or an extreme of what may be empty is such an item. */
static void require_defined(Comparison *c, Use *items)
{
    for (Use *item = items; item < items + 2 && !is_equality(c->whole); item++) {
        if (!type_may_be(item->type, TY_OM))
            continue;
        Inst *is_om = test_before(c->next, BI_IS_OM, 1, item);
        ir_jump(require(c, test_before(c->next, BI_NOT, 1, &(Use){is_om, is_om->type, false})),
                c->whole->block);
        item->type = type_only(item->type, item->type->kinds & ~TY_OM);
    }
}

static void decide(Comparison *c, Block *block, const Use *items)
{
    Function *function = block->function;
    ir_jump(block, c->outcome->block);
    ir_add_operand(function, c->outcome,
                   is_equality(c->whole)
                       ? ir_word(function->module, setl_boolean(c->whole->builtin == BI_NOT_EQUAL))
                       : test_before(block->last, c->whole->builtin, 2, items));
}

/* False if it stopped short of the last item. */
static bool compare_items(Comparison *c, const Use *records, int nesting)
{
    for (uint32_t i = 0; i < records[0].type->width; i++) {
        const Type *a = type_part(records[0].type, i), *b = type_part(records[1].type, i);
        bool is_plain = are_plain_items(c->whole, a, b);
        if (!c->budget || !(is_plain || (nesting && are_records_alike(a, b))))
            return false;
        Use items[] = {{part_before(c->next, records[0], i), a, false},
                       {part_before(c->next, records[1], i), b, false}};
        c->budget -= is_plain;
        if (is_plain) {
            require_defined(c, items);
            decide(c, require(c, test_before(c->next, BI_EQUAL, 2, items)), items);
        } else if (!compare_items(c, items, nesting - 1)) {
            return false;
        }
    }
    return true;
}

/* Leaves a copy of the instruction in a block of its own, and a phi in its stead. */
static Comparison set_apart(Inst *inst)
{
    Function *function = inst->block->function;
    note_rewrite(REWRITE_COMPARE_ITEMS, inst);
    Block *head = inst->block, *general = ir_split_before(inst),
          *after = ir_split_before(inst->next);
    Comparison c = {test_before(inst, inst->builtin, 2, inst->uses.items),
                    .budget = MAX_ITEMS_COMPARED};
    c.outcome = ir_insert_before(after->first, ir_inst_new(function, IR_PHI, 0, 1, &c.whole));
    c.outcome->type = c.whole->type = inst->type;
    ir_replace(inst, c.outcome);
    ir_jump(general, after);
    ir_jump(head, general);
    c.next = head->last;
    c.next->site = inst->site;
    return c;
}

/* Gives the operands as they are known to be from there on. */
static void require_tuples(Comparison *c, Use *records)
{
    for (size_t i = 0; i < 2; i++) {
        records[i] = c->whole->uses.items[i];
        if (type_is(records[i].type, TY_TUPLE))
            continue;
        Block *other = require(c, test_before(c->next, BI_IS_TUPLE, 1, &records[i]));
        if (differs_unless_tuple(c->whole, i))
            decide(c, other, records);
        else
            ir_jump(other, c->whole->block);
        records[i].type = type_only(records[i].type, TY_TUPLE);
    }
}

static bool is_extreme_of_records(const Inst *inst)
{
    return (ir_is_builtin(inst, BI_MAX) || ir_is_builtin(inst, BI_MIN)) && !inst->is_cold &&
           type_is(inst->type, TY_TUPLE) &&
           start_plainly(inst, type_only(ir_operand_type(inst, 0), TY_TUPLE),
                         type_only(ir_operand_type(inst, 1), TY_TUPLE), 0);
}

/* A tie is tested for first, so that the choice of the winner need be no branch. */
static void choose_by_item(Comparison *c, const Use *records, uint32_t index)
{
    Function *function = c->next->block->function;
    Inst *parts[] = {part_before(c->next, records[0], index),
                     part_before(c->next, records[1], index)};
    Use items[] = {{parts[0], parts[0]->type, false}, {parts[1], parts[1]->type, false}}, wins[2];
    require_defined(c, items);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        BuiltinId order = c->whole->builtin == BI_MAX ? BI_GREATER_THAN : BI_LESS_THAN;
        Inst *test = test_before(c->next, order, 2, (Use[]){items[i], items[!i]});
        wins[i] = (Use){test, test->type, false};
    }
    Use either = {test_before(c->next, BI_OR, 2, wins), wins[0].type, false};
    Block *choice = require(c, test_before(c->next, BI_NOT, 1, &either));
    Block *arms[] = {ir_block_new(function), ir_block_new(function)};
    ir_end_block(choice, ir_inst_new(function, IR_BRANCH, c->next->site, 1, &wins[0].value),
                 arms[0], arms[1]);
    for (size_t i = 0; i < COUNT_OF(arms); i++) {
        ir_jump(arms[i], c->outcome->block);
        PUSH(function->module->arena, c->outcome->uses, records[i]);
    }
    /* A NaN is neither less nor greater, and yet ends the comparison. */
    if (type_may_be(parts[0]->type, TY_REAL) || type_may_be(parts[1]->type, TY_REAL))
        ir_jump(require(c, test_before(c->next, BI_EQUAL, 2, items)), c->whole->block);
}

/* `max` or `min`, where the leading items decide. */
static void spell_out_extreme(Inst *inst)
{
    Comparison c = set_apart(inst);
    Use records[2];
    require_tuples(&c, records);
    const Type *a = records[0].type, *b = records[1].type;
    uint32_t count = 0;
    while (count < a->width && count < MAX_ITEMS_CHOSEN_BY &&
           are_plain_items(c.whole, type_part(a, count), type_part(b, count)))
        choose_by_item(&c, records, count++);
    c.whole->is_cold = count == a->width;
}

static bool is_pattern(const Inst *value)
{
    const Type *type = value->type;
    return (value->op == IR_CONSTANT || value->op == IR_TUPLE) && type_is(type, TY_TUPLE) &&
           type->width && type->width <= MAX_ITEMS_COMPARED &&
           !type_may_be(type_part(type, type->width - 1), TY_OM);
}

static const Type *as_long_as(const Type *type, const Inst *pattern)
{
    int64_t length = pattern->type->width;
    return type_having_length(type_only(type, TY_TUPLE), (Range){length, length});
}

static bool is_match(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || !is_equality(inst) || inst->is_cold)
        return false;
    size_t pattern = is_pattern(ir_operand(inst, 1));
    return is_pattern(ir_operand(inst, pattern)) &&
           as_long_as(ir_operand_type(inst, !pattern), ir_operand(inst, pattern))->kinds;
}

static void require_equal(Comparison *c, Inst *a, Inst *b)
{
    Use items[] = {{a, a->type, false}, {b, b->type, false}};
    decide(c, require(c, test_before(c->next, BI_EQUAL, 2, items)), items);
}

static void conclude_equal(Comparison *c)
{
    Function *function = c->whole->block->function;
    bool holds = descriptor_of(c->whole->builtin)->holds_if & IF_EQUAL;
    c->whole->is_cold = true;
    ir_end_with_jump(c->next->block, c->outcome->block);
    ir_add_operand(function, c->outcome, ir_word(function->module, setl_boolean(holds)));
}

static void spell_out_match(Inst *inst)
{
    IrModule *module = inst->block->function->module;
    size_t at = is_pattern(ir_operand(inst, 1));
    Comparison c = set_apart(inst);
    Use records[2];
    require_tuples(&c, records);
    Use pattern = records[at], subject = records[!at];
    pattern.type = pattern.value->type; /* that of its use may be wider */
    Inst *size = test_before(c.next, BI_SIZE, 1, &subject);
    size->type = type_of_kinds(TY_SMALL);
    require_equal(&c, size, ir_small(module, pattern.type->width));
    subject.type = as_long_as(subject.type, pattern.value);
    for (uint32_t i = 0; i < pattern.type->width; i++)
        require_equal(&c, part_before(c.next, subject, i), part_before(c.next, pattern, i));
    conclude_equal(&c);
}

static void spell_out(Inst *inst)
{
    Comparison c = set_apart(inst);
    Use records[2];
    require_tuples(&c, records);
    if (compare_items(&c, records, MAX_NESTING))
        conclude_equal(&c);
}

typedef void Speller(Inst *inst);

static Speller *speller_of(const Inst *inst)
{
    if (is_extreme_of_records(inst))
        return spell_out_extreme;
    return is_worth_spelling_out(inst) ? spell_out : is_match(inst) ? spell_out_match : NULL;
}

bool compare_by_items(Function *function)
{
    InstList comparisons = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if ((block->loop || function->id) && speller_of(inst))
                PUSH(function->module->scratch, comparisons, inst);
    FOR_EACH (comparison, comparisons)
        speller_of(comparison)(comparison);
    ir_resolve(function);
    return comparisons.count;
}
