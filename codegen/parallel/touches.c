#include "codegen/parallel/touches.h"

#include <math.h>

#include "codegen/analysis/call_graph.h"
#include "codegen/analysis/heat.h"
#include "codegen/builtins/effects.h"
#include "codegen/builtins/speculation.h"

static const float HEAVY_WORK = 30, CONTAINER_WORK = 4, UNKNOWN_WORK = 1e4F, MOST_WORK = 1e12F;

static size_t word_count(const Survey *survey)
{
    return survey->global_count / 64 + 1;
}

uint32_t next_global(const Survey *survey, const uint64_t *globals, uint32_t index)
{
    while (index < survey->global_count && !has_global(globals, index))
        index = globals[index / 64] >> index % 64 ? index + 1 : (index | 63) + 1;
    return index < survey->global_count ? index : survey->global_count;
}

Touches new_touches(const Survey *survey)
{
    Arena *scratch = survey->module->scratch;
    return (Touches){.reads = NEW_ARRAY(scratch, uint64_t, word_count(survey)),
                     .writes = NEW_ARRAY(scratch, uint64_t, word_count(survey))};
}

const Touches *touches_of_call(const Survey *survey, const Inst *inst)
{
    if (inst->op == IR_CALL || inst->op == IR_TRIAL)
        return &survey->of_function[inst->callee->id];
    return inst->op == IR_CALL_VALUE ? &survey->of_values : NULL;
}

bool is_query_step(const Inst *inst)
{
    static const bool is_of_queries[BI_COUNT] = {
#define BUILTIN(id, name, syntax, parameters, result, effects, access, symbol) [BI_##id] = true,
#include "runtime/builtins/index.def"
#undef BUILTIN
    };
    return inst->op == IR_BUILTIN && is_of_queries[inst->builtin] &&
           builtins[inst->builtin].effects & FX_WRITES;
}

/* All other state that a built-in may read is the process's own. */
static bool reads_only_settings(BuiltinId builtin)
{
    static const BuiltinId readers[] = {
        BI_DIVIDE, BI_INTSLASH, BI_APPLY, BI_STORE, BI_SLICE, BI_STORE_SLICE, BI_MAGIC,
        BI_MARK,   BI_GMARK,    BI_SUB,   BI_GSUB,  BI_SPLIT, BI_COMMAND_LINE};
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (readers[i] == builtin)
            return true;
    return false;
}

/* The slots of a `try` are used up by the time that its routine returns. */
static bool is_of_program(const Inst *access)
{
    return access->block->function->module->globals.items[access->index].role == GLOBAL_VARIABLE;
}

static bool changes_global(const Inst *inst)
{
    return (inst->op == IR_TAKE_GLOBAL || inst->op == IR_PUT_GLOBAL) && is_of_program(inst);
}

static bool has_own_effect(const Inst *inst)
{
    if (inst->op != IR_BUILTIN)
        return inst->op == IR_START || changes_global(inst);
    unsigned effects = builtins[inst->builtin].effects;
    if (is_query_step(inst) || inst->builtin == BI_RECOUNT || inst->builtin == BI_CAUGHT ||
        inst->builtin == BI_C_REFUSE || inst->builtin == BI_KNOWN)
        return false;
    return effects & FX_WRITES || (effects & FX_READS && !reads_only_settings(inst->builtin));
}

bool has_effect(const Survey *survey, const Inst *inst)
{
    const Touches *callee = touches_of_call(survey, inst);
    return callee ? callee->effect || callee->is_unknown : has_own_effect(inst);
}

static bool raise_flag(bool *flag, bool is_raised)
{
    bool is_news = is_raised && !*flag;
    *flag |= is_raised;
    return is_news;
}

static bool absorb(const Survey *survey, Touches *into, const Touches *from)
{
    uint64_t added = from->effect && !into->effect;
    into->effect = into->effect ? into->effect : from->effect;
    for (size_t i = 0; i < word_count(survey); i++) {
        added |= (from->reads[i] & ~into->reads[i]) | (from->writes[i] & ~into->writes[i]);
        into->reads[i] |= from->reads[i];
        into->writes[i] |= from->writes[i];
    }
    added |= from->topmost > into->topmost;
    into->topmost = from->topmost > into->topmost ? from->topmost : into->topmost;
    added |= raise_flag(&into->is_unknown, from->is_unknown);
    added |= raise_flag(&into->sets_modes, from->sets_modes);
    return added;
}

/* Only a call can bring news to a function that has been through once. */
bool add_touches(const Survey *survey, Touches *touches, const Inst *inst)
{
    const Touches *callee = touches_of_call(survey, inst);
    if (callee)
        return absorb(survey, touches, callee);
    if (!touches->effect && has_own_effect(inst))
        touches->effect = inst;
    touches->sets_modes |=
        ir_is_builtin(inst, BI_SET_MAGIC) || ir_is_builtin(inst, BI_SET_INTSLASH);
    if (changes_global(inst))
        add_global(touches->writes, inst->index);
    else if ((inst->op == IR_PEEK_GLOBAL || inst->op == IR_FETCH_GLOBAL) && is_of_program(inst))
        add_global(touches->reads, inst->index);
    return false;
}

static bool may_be_long(const Type *type)
{
    return type_is_counted(type) && !type->width &&
           (type_is(type, TY_TUPLE | TY_OM) || type_is(type, TY_STRING | TY_OM));
}

/* May it take time by the size of its operands? */
static bool may_be_slow(const Inst *inst)
{
    if (ir_is_builtin(inst, BI_CASE_NUMBER) || ir_is_builtin(inst, BI_CASE_VALUE))
        return false;
    if (inst->op != IR_BUILTIN || inst->is_cold || is_heavy(inst))
        return is_heavy(inst);
    if (inst->builtin == BI_POWER || inst->builtin == BI_POWER_MOD)
        return type_may_be(inst->type, TY_BIG) || inst->builtin == BI_POWER_MOD;
    if (inst->builtin == BI_NEXT_OF_POW || inst->builtin == BI_NEXT_OF_NPOW)
        return true;
    bool takes_one_item = builtin_has(inst->builtin, SELECTS | STORES | APPENDS | PREPARES_WALK) ||
                          descriptor_of(inst->builtin)->tests || inst->builtin == BI_SIZE ||
                          inst->builtin == BI_COMPONENT || inst->builtin == BI_UNSHARE;
    if (takes_one_item || descriptor_of(inst->builtin)->holds_if)
        return false;
    FOR_EACH (use, inst->uses)
        if (may_be_long(use.type))
            return true;
    return may_be_long(inst->type);
}

static float work_of_builtin(const Inst *inst)
{
    static const float CALL_WORK = 10, DIVISION_WORK = 5, FUNCTION_WORK = 40;
    if (builtin_has(inst->builtin, DIVIDES))
        return DIVISION_WORK;
    if (builtins[inst->builtin].result == TY_REAL && inst->builtin != BI_FLOAT)
        return FUNCTION_WORK;
    return descriptor_of(inst->builtin)->paths[0].id == PATH_NONE ? CALL_WORK : 1;
}

float work_of(const Survey *survey, const Inst *inst)
{
    const Touches *callee = touches_of_call(survey, inst);
    if (callee)
        return callee->work;
    if (inst->op == IR_PHI || inst->op == IR_JUMP || inst->op == IR_KEEP || inst->is_cold)
        return 0;
    if (may_be_slow(inst))
        return HEAVY_WORK;
    bool makes_object = type_may_be(inst->type, TY_CONTAINER) && type_is_counted(inst->type);
    if (makes_object && ir_has_result(inst) && !ir_container_of(inst))
        return CONTAINER_WORK;
    return inst->op == IR_BUILTIN ? work_of_builtin(inst) : 1;
}

bool is_open_ended(const Survey *survey, const Inst *inst)
{
    const Touches *callee = touches_of_call(survey, inst);
    return callee ? callee->is_open_ended : may_be_slow(inst);
}

bool is_recursive_call(const Survey *survey, const Inst *call)
{
    return touches_of_call(survey, call)->topmost ==
           survey->of_function[call->block->function->id].topmost;
}

static void measure(const Survey *survey, const Function *function)
{
    float work = 0, calls = fmaxf(function->blocks.items[0]->heat, 1);
    bool is_long = function->is_irreducible;
    FOR_EACH (block, function->blocks) {
        is_long |= block->heat >= calls * LEAST_GUESSED_HEAT;
        FOR_EACH_INST (inst, block) {
            float more = work_of(survey, inst) * fmaxf(block->heat / calls, 1);
            work = function->is_switchboard ? fmaxf(work, more) : work + more;
            is_long |= is_open_ended(survey, inst);
        }
    }
    survey->of_function[function->id].work = fminf(work, MOST_WORK);
    survey->of_function[function->id].is_open_ended = is_long;
}

/* Gives its calls of any sort. */
static InstList add_own_touches(const Survey *survey, const Function *function)
{
    InstList calls = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            add_touches(survey, &survey->of_function[function->id], inst);
            if (touches_of_call(survey, inst))
                PUSH(survey->module->scratch, calls, inst);
        }
    return calls;
}

static bool spread_by_calls(Survey *survey, FunctionList order, const InstList *calls)
{
    bool has_news = false;
    FOR_EACH (function, order) {
        Touches *own = &survey->of_function[function->id];
        FOR_EACH (call, calls[function->id])
            has_news |= add_touches(survey, own, call);
        if (function->is_open && function->id)
            has_news |= absorb(survey, &survey->of_values, own);
    }
    return has_news;
}

static Touches unmeasured(const Survey *survey)
{
    Touches touches = new_touches(survey);
    touches.work = UNKNOWN_WORK;
    touches.is_open_ended = true;
    return touches;
}

const Survey *survey_module(IrModule *module)
{
    Survey *survey = NEW(module->scratch, Survey);
    *survey = (Survey){module, module->globals.count,
                       .of_function = NEW_ARRAY(module->scratch, Touches, module->functions.count)};
    survey->of_values = unmeasured(survey);
    survey->of_values.is_unknown = module->options.recoverable;
    FOR_EACH (routine, module->program->routines)
        survey->of_values.is_unknown |= routine->linkage == LINK_IMPORTED;
    FunctionList order = callees_first(module);
    FOR_EACH (function, order) {
        survey->of_function[function->id] = unmeasured(survey);
        survey->of_function[function->id].topmost = function_at;
    }
    InstList *calls = NEW_ARRAY(module->scratch, InstList, module->functions.count);
    FOR_EACH (function, order) {
        measure(survey, function);
        calls[function->id] = add_own_touches(survey, function);
    }
    while (spread_by_calls(survey, order, calls))
        continue;
    return survey;
}
