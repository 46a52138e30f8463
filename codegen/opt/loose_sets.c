/* Changes the code of the webs that are to be loose; loose_sets.h has the argument. */
#include "codegen/opt/loose_sets.h"

#include "codegen/opt/loose_words.h"

typedef struct {
    Inst *value;
    Inst *words[FRAME_WORDS];
    SetFrame frame;
} Conversion;

typedef struct {
    Words words;                  /* of a loose value */
    const Type *type;             /* that it had */
    LIST(Conversion) conversions; /* to the other form, each good in what it dominates */
} Held;

typedef struct {
    const LoosePlan *plan;
    Function *function;
    Held *held; /* by id */
    InstList phis, spent;
    LIST(const Variable *) explained;
} Loosener;

static LooseWeb *if_loose(LooseWeb *web)
{
    return web && web->is_loose ? web : NULL;
}

static bool is_loose(const Loosener *l, const Inst *value)
{
    return if_loose(loose_web_of(l->plan, value));
}

/* Conversions */

static Inst *place_of_conversion(const Loosener *l, const Inst *value, Inst *user, size_t index)
{
    const Block *home = value->block ? value->block : l->function->blocks.items[0];
    Block *block = block_of_conversion(home, user, index, is_rare_use(l->plan, user, index));
    return block == user->block && user->op != IR_PHI ? user : block->last;
}

static const Conversion *conversion_for(const Held *held, SetFrame frame, const Block *block)
{
    FOR_EACH (conversion, held->conversions)
        if (conversion.frame.word == frame.word && cfg_dominates(conversion.value->block, block))
            return &held->conversions.items[conversion_at];
    return NULL;
}

/* The set that a loose value stands for, made before `next` unless it has been. */
static Inst *built_before(Loosener *l, const Inst *value, Inst *next)
{
    Held *held = &l->held[value->id];
    const Conversion *made = conversion_for(held, held->words.frame, next->block);
    if (made)
        return made->value;
    Inst *set = put_set_of_words(next, held->words, type_only(held->type, TY_SET));
    set->named = value->named;
    PUSH(l->function->module->scratch, held->conversions,
         (Conversion){.value = set, .frame = held->words.frame});
    return set;
}

static Inst *walked_by(const Loosener *l, const Inst *cursor)
{
    return l->plan->functions[l->function->id].walked[cursor->id];
}

static Inst *whole_operand(Loosener *l, Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    Inst *next = place_of_conversion(l, value, user, index), *walked = walked_by(l, value);
    if (!walked)
        return built_before(l, value, next);
    Inst *set = built_before(l, walked, next);
    Inst *rest = put_set_of_words(next, l->held[value->id].words, set->type);
    return put_builtin_before(next, BI_CURSOR_BEFORE, value->type, OPERANDS(set, rest));
}

static bool may_be_pile(const LooseWeb *web, const Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    return web->may_meet_piles && (user->op == IR_PHI || (user->op == IR_BUILTIN && !index)) &&
           !ir_container_of(value) && type_is_counted(value->type);
}

static Words read_operand(Loosener *l, const LooseWeb *web, Inst *user, size_t index)
{
    Inst *value = ir_operand(user, index), *next = place_of_conversion(l, value, user, index);
    if (ir_is_constant(value))
        return put_words_of_set(next, web->frame, value);
    Words words = {.frame = web->frame};
    bool is_known = value->id < l->plan->functions[l->function->id].value_count;
    const Conversion *read =
        is_known ? conversion_for(&l->held[value->id], web->frame, next->block) : NULL;
    if (read) {
        memcpy(words.items, read->words, sizeof words.items);
        return words;
    }
    Inst *set = value;
    if (type_is(value->type, TY_CURSOR)) {
        Inst *whole = built_before(l, walked_by(l, user), next);
        set = put_builtin_before(next, BI_REST_AT_CURSOR, whole->type, OPERANDS(whole, value));
    } else if (may_be_pile(web, user, index)) {
        set = put_builtin_before(next, BI_SETTLE, value->type, 1, &value);
    }
    words = put_words_of_set(next, web->frame, set);
    Conversion conversion = {.value = words.items[0], .frame = web->frame};
    memcpy(conversion.words, words.items, sizeof words.items);
    if (is_known)
        PUSH(l->function->module->scratch, l->held[value->id].conversions, conversion);
    return words;
}

static Words words_of_operand(Loosener *l, const LooseWeb *web, Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    return is_loose(l, value) ? l->held[value->id].words : read_operand(l, web, user, index);
}

/* Operations */

static Words words_made_by(Loosener *l, const LooseWeb *web, Inst *inst)
{
    SetRole role = role_of(inst);
    if (inst->op == IR_ADVANCE)
        return put_without_first(inst, words_of_operand(l, web, inst, 1));
    if (role == LISTS)
        return put_listed(inst, web->frame);
    if (role == SPANS)
        return put_span(inst, web->frame, ir_operand(inst, 0), ir_operand(inst, 2));
    Words first = words_of_operand(l, web, inst, 0);
    if (role == DROPS_FIRST)
        return put_without_first(inst, first);
    if (role == COPIES || inst->op == IR_EXTENT)
        return first;
    return put_combined(inst, kept_by(inst), first,
                        role == UPDATES ? put_single(inst, web->frame, inst->uses.items[1])
                                        : words_of_operand(l, web, inst, 1));
}

static Inst *measure(Loosener *l, const LooseWeb *web, Inst *inst)
{
    Words first = words_of_operand(l, web, inst, 0);
    Words kept = put_combined(inst, kept_by(inst), first, words_of_operand(l, web, inst, 1));
    return put_on_words(inst,
                        algebra_of(inst).gives == GIVES_COUNT ? BITS_COUNT
                        : inst->builtin == BI_NOT_EQUAL       ? BITS_SOME
                                                              : BITS_NONE,
                        inst->type, kept);
}

/* What stands for an instruction that only looks at its operand. */
static Inst *finding_of(Loosener *l, const LooseWeb *web, Inst *inst, size_t index)
{
    SetRole role = role_of(inst);
    if (role == MEASURES)
        return measure(l, web, inst);
    if (role == TESTS_LENGTH)
        return ir_word(l->function->module, SETL_FALSE);
    Words words = words_of_operand(l, web, inst, index);
    if (role == TESTS_MEMBER)
        return put_membership(inst, words);
    if (role == PICKS_END || inst->op == IR_ITEM)
        return put_end(inst, words);
    return put_on_words(inst, role == COUNTS ? BITS_COUNT : BITS_SOME, inst->type, words);
}

static bool try_finding(Loosener *l, Inst *inst)
{
    SetRole role = role_of(inst);
    if (inst->op != IR_ITEM && inst->op != IR_MORE && role <= COPIES)
        return false;
    size_t index = inst->op == IR_ITEM ? 2 : role == TESTS_MEMBER;
    const LooseWeb *web = if_loose(loose_web_taking(l->plan, inst, index));
    if (!web)
        return false;
    note_rewrite(REWRITE_LOOSE_SET, inst);
    ir_replace(inst, finding_of(l, web, inst, index));
    return true;
}

/* Slots */

static Inst *copy_for_word(const Inst *inst, uint32_t index)
{
    Inst *copy = ir_inst_new(inst->block->function, inst->op, inst->site, 0, NULL);
    copy->index = index;
    copy->type = type_of_kinds(TY_CURSOR);
    return copy;
}

static void receive_words(Loosener *l, Inst *first, const LooseSlot *slot)
{
    Words *words = &l->held[first->id].words;
    Inst *call = first->op == IR_CALL     ? first
                 : first->op == IR_RESULT ? ir_operand(first, 0)
                                          : NULL;
    Inst *next = ir_after_results(first);
    first->type = type_of_kinds(TY_CURSOR);
    words->items[0] = first;
    for (uint32_t i = 1; i < frame_words(words->frame); i++) {
        Inst *word = words->items[i] = copy_for_word(first, slot->further + i - 1);
        if (call) {
            word->op = IR_RESULT;
            ir_add_operand(l->function, word, call);
        }
        ir_insert_before(next, word);
    }
}

static void pass_words(Inst *user, size_t index, Words words, const LooseSlot *slot)
{
    Function *function = user->block->function;
    ir_set_operand(user, index, words.items[0]);
    for (uint32_t i = 1; i < frame_words(words.frame); i++) {
        bool is_global = ir_op_has(user, OP_WRITES_SLOT);
        ir_add_operand(
            function,
            is_global ? ir_insert_before(user, copy_for_word(user, slot->further + i - 1)) : user,
            words.items[i]);
    }
}

/* It kept a whole set alive, which may now be one that was built for the purpose, or none. */
static void keep_if_built(Loosener *l, Inst *keep)
{
    const Held *held = &l->held[ir_operand(keep, 0)->id];
    const Conversion *made = conversion_for(held, held->words.frame, keep->block);
    if (made)
        ir_set_operand(keep, 0, made->value);
    else
        ir_remove(keep);
}

/* Only a sift can give om. */
static Inst *test_for_om(Inst *test)
{
    Inst *value = ir_operand(test, 0);
    if (role_of(value) != SIFTS || !type_may_be(ir_operand_type(value, 1), TY_OM))
        return ir_word(test->block->function->module, SETL_FALSE);
    return put_builtin_before(test, BI_IS_OM, type_of_kinds(TY_BOOLEAN),
                              OPERANDS(ir_operand(value, 1)));
}

static void convert_operands(Loosener *l, Inst *inst)
{
    for (size_t i = 0, count = inst->uses.count; i < count; i++) {
        const LooseWeb *web = if_loose(loose_web_taking(l->plan, inst, i));
        if (web)
            pass_words(inst, i, words_of_operand(l, web, inst, i),
                       slot_filled_by(l->plan, inst, i));
        else if (is_loose(l, ir_operand(inst, i)))
            inst->uses.items[i].value = whole_operand(l, inst, i);
    }
}

static void loosen(Loosener *l, Inst *inst)
{
    const LooseWeb *web = if_loose(loose_web_of(l->plan, inst));
    const LooseSlot *slot = web ? slot_read_by(l->plan, inst) : NULL;
    bool has_loose_first = inst->uses.count && is_loose(l, ir_operand(inst, 0));
    if (web && !slot) {
        note_rewrite(inst->op == IR_EXTENT ? REWRITE_LOOSE_WALK : REWRITE_LOOSE_SET, inst);
        l->held[inst->id].words = words_made_by(l, web, inst);
        PUSH(l->function->module->scratch, l->spent, inst);
    } else if (has_loose_first && inst->op == IR_KEEP) {
        keep_if_built(l, inst);
    } else if (has_loose_first && ir_is_builtin(inst, BI_IS_OM)) {
        ir_replace(inst, test_for_om(inst));
    } else if (inst->op != IR_RESULT && !try_finding(l, inst)) {
        convert_operands(l, inst);
    }
    if (slot)
        receive_words(l, inst, slot);
}

/* Functions */

static void explain_variable(Loosener *l, const Variable *variable, SetFrame frame)
{
    IrModule *module = l->function->module;
    if (!module->options.explain || !variable || !variable->name)
        return;
    FOR_EACH (other, l->explained)
        if (other == variable)
            return;
    PUSH(module->scratch, l->explained, variable);
    ir_remark(module, variable->span,
              arena_format(module->arena, "`%s` is loose, as %u bits with no cell", variable->name,
                           frame_words(frame) * 64));
}

static void start_value(Loosener *l, Inst *inst)
{
    const LooseWeb *web = if_loose(loose_web_of(l->plan, inst));
    if (inst->op == IR_PHI)
        PUSH(l->function->module->scratch, l->phis, inst);
    if (!web)
        return;
    explain_variable(l, inst->named, web->frame);
    Held *held = &l->held[inst->id];
    *held = (Held){.words.frame = web->frame, .type = inst->type};
    for (uint32_t i = 0; inst->op == IR_PHI && i < frame_words(web->frame); i++)
        held->words.items[i] = ir_insert_before(inst, copy_for_word(inst, 0));
}

static void finish_phi(Loosener *l, Inst *phi)
{
    ir_resolve_operands(phi);
    const LooseWeb *web = if_loose(loose_web_of(l->plan, phi));
    if (!web) {
        convert_operands(l, phi);
        return;
    }
    for (size_t from = 0; from < phi->uses.count; from++) {
        Words words = words_of_operand(l, web, phi, from);
        for (uint32_t i = 0; i < frame_words(web->frame); i++)
            ir_add_operand(l->function, l->held[phi->id].words.items[i], words.items[i]);
    }
    PUSH(l->function->module->scratch, l->spent, phi);
}

static bool must_test_for_om(const LoosePlan *plan, const Inst *user, size_t index)
{
    SetRole role = role_of(user);
    return role != SIFTS && role_takes_set(role, index) &&
           type_may_be(ir_operand_type(user, index), TY_OM) &&
           if_loose(loose_web_taking(plan, user, index));
}

typedef struct {
    Inst *user, *value;
} OmTest;

/* The copy that faults is given om itself. An element that it used would need a count of its own,
 * since its container dies on the way there. */
static void put_om_test(OmTest test)
{
    Inst *is_om =
        put_builtin_before(test.user, BI_IS_OM, type_of_kinds(TY_BOOLEAN), 1, &test.value);
    Inst *copy = ir_fault_unless(test.user, is_om, false);
    FOR_EACH (use, copy->uses)
        if (use.value == test.value)
            ir_set_operand(copy, use_at, ir_word(copy->block->function->module, SETL_OM));
}

static void fault_on_om(const LoosePlan *plan, Function *function)
{
    LIST(OmTest) tests = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (must_test_for_om(plan, inst, use_at))
                    PUSH(function->module->scratch, tests, (OmTest){inst, use.value});
    if (!tests.count)
        return;
    FOR_EACH (test, tests)
        put_om_test(test);
    cfg_analyse_blocks(function);
    mark_rare_blocks(plan, function);
}

static bool meets_loose_sets(const LoosePlan *plan, const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (if_loose(loose_web_of(plan, inst)))
                return true;
            for (size_t i = 0; i < inst->uses.count; i++)
                if (if_loose(loose_web_taking(plan, inst, i)))
                    return true;
        }
    return false;
}

static void loosen_function(const LoosePlan *plan, Function *function)
{
    Loosener l = {plan, function,
                  .held = NEW_ARRAY(function->module->scratch, Held, function->inst_count)};
    fault_on_om(plan, function);
    InstList insts = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op != IR_PHI)
                PUSH(function->module->scratch, insts, inst);
            start_value(&l, inst);
        }
    FOR_EACH (inst, insts) {
        ir_resolve_operands(inst);
        loosen(&l, inst);
    }
    FOR_EACH (phi, l.phis)
        finish_phi(&l, phi);
    FOR_EACH (inst, l.spent)
        ir_remove(inst);
    ir_resolve(function);
    tidy_flow(function);
}

/* Gives the slot's first word the slot itself, and how many more it needs from `further` on. */
static uint32_t spread_slot(LooseSlot *loose, Slot *slot, uint32_t further)
{
    const LooseWeb *web = if_loose(loose_leader_of(loose->web));
    if (!web)
        return 0;
    loose->further = further;
    slot->type = type_of_kinds(TY_CURSOR);
    return frame_words(web->frame) - 1;
}

static void spread_slots(const LoosePlan *plan)
{
    IrModule *module = plan->module;
    Slot word = {.type = type_of_kinds(TY_CURSOR)};
    for (uint32_t i = 0, count = module->globals.count; i < count; i++) {
        Global *global = &module->globals.items[i];
        uint32_t more = spread_slot(&plan->globals[i], &global->slot, module->globals.count);
        for (Global copy = *global; more; more--)
            PUSH(module->arena, module->globals, copy);
    }
    FOR_EACH (function, module->functions) {
        const LooseFunction *own = &plan->functions[function->id];
        for (uint32_t i = 0; i < own->parameters.count; i++)
            for (uint32_t more =
                     spread_slot(&own->parameters.items[i], &function->parameters.items[i],
                                 function->parameters.count);
                 more; more--)
                PUSH(module->arena, function->parameters, word);
        for (uint32_t i = 0; i < own->results.count; i++)
            for (uint32_t more = spread_slot(&own->results.items[i], &function->results.items[i],
                                             function->results.count);
                 more; more--)
                PUSH(module->arena, function->results, word);
    }
}

void loosen_sets(IrModule *module)
{
    LoosePlan plan = {.module = module};
    if (!plan_loose_sets(&plan))
        return;
    spread_slots(&plan);
    FOR_EACH (function, module->functions)
        if (meets_loose_sets(&plan, function))
            loosen_function(&plan, function);
}
