/* Makes a standard map of a classic relation that is only used by paths of one length, as in
 * `d(i, j)`. Its member <i, j, v> is held as [[i, j], v], so it gets the layouts and the fast paths
 * of keys that are tuples.
 *
 * Valid for a closed web in which every member that is added has that length and no hole, and every
 * use is one of `twins`. The two spellings of members then match one to one, and order alike. Where
 * the classic operation would fault, it is left to do so. */
#include "codegen/opt/path_tables.h"

#include "codegen/analysis/closed_webs.h"
#include "codegen/opt/passes.h"

enum { KEYS_MAX = 7 };

/* What the operand beside the set is. */
typedef enum { NO_PART, A_PATH, A_MEMBER, A_NEW_MEMBER } Part;

typedef struct {
    BuiltinId twin;
    Part part;
    bool gives_set;
    uint8_t set; /* which operand */
} Twin;

static const Twin twins[BI_COUNT] = {
    [BI_CLASSIC_APPLY_PATH] = {BI_APPLY, A_PATH},
    [BI_CLASSIC_IMAGE_PATH] = {BI_IMAGE, A_PATH},
    [BI_CLASSIC_STORE_PATH] = {BI_STORE, A_PATH, true},
    [BI_CLASSIC_STORE_IMAGE_PATH] = {BI_STORE_IMAGE, A_PATH, true},
    [BI_CLASSIC_MOVE_AT_PATH] = {BI_STORE, A_PATH, true},
    [BI_WITH] = {BI_WITH, A_NEW_MEMBER, true},
    [BI_CLASSIC_WITH] = {BI_WITH, A_NEW_MEMBER, true},
    [BI_CLASSIC_INSERT] = {BI_WITH, A_NEW_MEMBER, true},
    [BI_LESS] = {BI_LESS, A_MEMBER, true},
    [BI_MEMBER] = {BI_MEMBER, A_MEMBER, .set = 1},
    [BI_NOT_MEMBER] = {BI_NOT_MEMBER, A_MEMBER, .set = 1},
    [BI_ITERABLE] = {BI_ITERABLE, NO_PART, true},
    [BI_SIZE] = {BI_SIZE},
    [BI_IS_OM] = {BI_IS_OM},
};

static const Twin *twin_of(const Inst *inst)
{
    return inst->op == IR_BUILTIN && twins[inst->builtin].twin ? &twins[inst->builtin] : NULL;
}

/* Choosing */

/* The length of a tuple that has no hole; or 0. */
static uint32_t sure_length(const Type *tuple)
{
    for (size_t i = 0; i < tuple->width; i++)
        if (type_may_be(type_part(tuple, i), TY_OM))
            return 0;
    return type_is(tuple, TY_TUPLE) ? tuple->width : 0;
}

/* A path that ends in om is a shorter one, unless that would leave a single key. */
static uint32_t keys_of_path(const Use *path)
{
    if (path->value->op != IR_TUPLE)
        return sure_length(path->type);
    uint32_t count = path->value->uses.count;
    return count <= 2 || !type_may_be(ir_operand_type(path->value, count - 1), TY_OM) ? count : 0;
}

/* The keys in each member, by the other operand; 0 if that cannot be told. A member that has a hole
 * is absent in either spelling. */
static uint32_t keys_of(const Inst *inst, const Twin *twin)
{
    const Use *other = &inst->uses.items[!twin->set];
    if (twin->part == A_PATH)
        return keys_of_path(other);
    uint32_t length = twin->part == A_MEMBER && other->value->op == IR_TUPLE
                          ? other->value->uses.count
                          : sure_length(other->type);
    return length && type_is(ir_operand_type(inst, twin->set), TY_SET) ? length - 1 : 0;
}

static bool is_blind_to_members(const Inst *inst, size_t index)
{
    if (ir_is_builtin(inst, BI_EQUAL) || ir_is_builtin(inst, BI_NOT_EQUAL))
        return ir_is_word(ir_operand(inst, !index), SETL_EMPTY_SET) ||
               ir_is_word(ir_operand(inst, !index), SETL_OM);
    return copies_operands(inst) || inst->op == IR_RESULT || inst->op == IR_EXTENT ||
           inst->op == IR_ADVANCE;
}

static void open_or_join(const SetWebs *webs, const Inst *inst)
{
    const Twin *twin = twin_of(inst);
    if (twin && twin->gives_set)
        join_web(webs, web_of(webs, inst), ir_operand(inst, 0));
    else if (!gives_copy(inst))
        web_of(webs, inst)->is_open = true;
    FOR_EACH (use, inst->uses) {
        bool is_handled =
            twin ? use_at == twin->set : inst->op == IR_ITEM || is_blind_to_members(inst, use_at);
        if (!is_handled && !ir_is_constant(use.value))
            web_of(webs, use.value)->is_open = true;
    }
}

/* An update is in the web of its set, even if that is a constant. NULL if there is no web. */
static SetWeb *web_used_by(const SetWebs *webs, const Inst *inst)
{
    const Twin *twin = twin_of(inst);
    if (!twin && inst->op != IR_ITEM)
        return NULL;
    const Inst *set = !twin             ? ir_operand(inst, 0)
                      : twin->gives_set ? inst
                                        : ir_operand(inst, twin->set);
    return ir_is_constant(set) ? NULL : web_of(webs, set);
}

/* A web's mark is its number of keys, if a path has shown one. */
static void mark_by_path(const SetWebs *webs, const Inst *inst)
{
    SetWeb *web = web_used_by(webs, inst);
    if (web && twin_of(inst) && twin_of(inst)->part == A_PATH)
        web->mark = keys_of(inst, twin_of(inst));
}

static void check_length(const SetWebs *webs, const Inst *inst)
{
    SetWeb *web = web_used_by(webs, inst);
    if (web && twin_of(inst) && twin_of(inst)->part != NO_PART)
        web->is_open |= web->mark != keys_of(inst, twin_of(inst));
}

/* Rewriting */

static Inst *insert(Inst *next, Op op, BuiltinId builtin, size_t count, Inst *const *operands)
{
    Inst *inst = ir_inst_new(next->block->function, op, next->site, count, operands);
    inst->builtin = builtin;
    return ir_insert_before(next, inst);
}

static Inst *component(Inst *next, Inst *tuple, uint32_t number)
{
    return insert(next, IR_BUILTIN, BI_COMPONENT,
                  OPERANDS(tuple, ir_small(next->block->function->module, number)));
}

/* Goes to a copy of the classic operation if `use` is om. */
static void fault_if_om(Inst *inst, Use use)
{
    if (type_may_be(use.type, TY_OM))
        ir_fault_if_om(inst, use.value);
}

/* The set that it changes is known to be there. */
static void spell_out_move(Inst *move)
{
    Inst *old =
        insert(move, IR_BUILTIN, BI_APPLY, OPERANDS(ir_operand(move, 0), ir_operand(move, 1)));
    BuiltinId change = ir_is_word(ir_operand(move, 3), SETL_TRUE) ? BI_WITH : BI_LESS;
    ir_set_operand(move, 2, insert(move, IR_BUILTIN, change, OPERANDS(old, ir_operand(move, 2))));
    move->uses.count = 3;
}

static void rewrite_access(Inst *inst, const Twin *twin)
{
    const Inst *path = ir_operand(inst, 1);
    if (inst->builtin == BI_CLASSIC_MOVE_AT_PATH) {
        spell_out_move(inst);
        return;
    }
    fault_if_om(inst, inst->uses.items[0]);
    if (twin->gives_set && path->op == IR_TUPLE)
        FOR_EACH (key, path->uses)
            fault_if_om(inst, key);
}

static void rewrite_member(Inst *inst, size_t index, uint32_t count)
{
    Inst *member = ir_operand(inst, index), *keys[KEYS_MAX];
    for (uint32_t i = 0; i < count; i++)
        keys[i] = component(inst, member, i + 1);
    Inst *path = insert(inst, IR_TUPLE, BI_NONE, count, keys);
    Inst *value = component(inst, member, count + 1);
    ir_set_operand(inst, index, insert(inst, IR_TUPLE, BI_NONE, OPERANDS(path, value)));
}

/* The item itself becomes the classic member, which is mostly just taken apart again. */
static void rewrite_item(Inst *item, uint32_t count)
{
    Inst *pair = insert(item, IR_ITEM, BI_NONE,
                        OPERANDS(ir_operand(item, 0), ir_operand(item, 1), ir_operand(item, 2)));
    Inst *path = component(item, pair, 1);
    item->op = IR_TUPLE;
    item->uses.count = 0;
    for (uint32_t i = 1; i <= count; i++)
        ir_add_operand(item->block->function, item, component(item, path, i));
    ir_add_operand(item->block->function, item, component(item, pair, 2));
}

typedef struct {
    Inst *inst;
    uint32_t keys;
} Chosen;

static void rewrite(Chosen chosen)
{
    Inst *inst = chosen.inst;
    const Twin *twin = twin_of(inst);
    if (!twin) {
        rewrite_item(inst, chosen.keys);
        return;
    }
    if (twin->part == A_PATH) {
        note_rewrite(REWRITE_PATH_TABLE, inst);
        rewrite_access(inst, twin);
    } else if (twin->part != NO_PART) {
        rewrite_member(inst, !twin->set, chosen.keys);
    }
    inst->builtin = twin->twin;
}

static bool rewrite_function(const SetWebs *webs, Function *function)
{
    LIST(Chosen) all = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            const SetWeb *web = web_used_by(webs, inst);
            if (web && !web->is_open && web->mark >= 2 && web->mark <= KEYS_MAX)
                PUSH(function->module->scratch, all, (Chosen){inst, web->mark});
        }
    FOR_EACH (chosen, all)
        rewrite(chosen);
    if (all.count)
        cfg_analyse(function);
    return all.count;
}

static bool has_paths(const IrModule *module)
{
    FOR_EACH (function, module->functions)
        if (function->routine->is_classic)
            FOR_EACH (block, function->blocks)
                FOR_EACH_INST (inst, block)
                    if (twin_of(inst) && twin_of(inst)->part == A_PATH)
                        return true;
    return false;
}

void make_path_tables(IrModule *module)
{
    static void (*const steps[])(const SetWebs *, const Inst *) = {open_or_join, mark_by_path,
                                                                   check_length};
    if (!has_paths(module))
        return;
    const SetWebs *webs = find_set_webs(module);
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        FOR_EACH (function, module->functions)
            FOR_EACH (block, function->blocks)
                FOR_EACH_INST (inst, block)
                    steps[i](webs, inst);
    bool has_changed = false;
    FOR_EACH (function, module->functions)
        has_changed |= rewrite_function(webs, function);
    FOR_EACH (function, module->functions)
        function->has_stale_types |= has_changed;
}
