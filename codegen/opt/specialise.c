/* Gives a routine a copy for each way that it is called, so that one caller's strings do not make
 * another's integers untyped. Growth is bounded for each routine and for the module.
 *
 * A copy has the same code, and inference types it afresh from the calls that it gets. So a
 * signature only guides the choice, and any choice is valid. */
#include "codegen/opt/specialise.h"

#include "codegen/analysis/heat.h"
#include "codegen/opt/passes.h"

enum {
    MAX_VERSIONS = 4,
    MAX_FUNCTION_SIZE = 1000,
    MAX_GROWTH = 4000,
    GROWTH_SHARE = 64,
    SIGNATURE_DEPTH = 2
};

typedef struct {
    uint64_t signature;
    Function *function;
} Version;

typedef struct {
    Version versions[MAX_VERSIONS];
    size_t count;
} Versions;

typedef struct {
    IrModule *module;
    Versions *of_function;
    uint32_t *copies; /* by routine, in all rounds */
    uint32_t budget;  /* in instructions */
} Specialiser;

uint64_t mix_signature(uint64_t hash, uint64_t more)
{
    return (hash ^ more) * UINT64_C(0x100000001b3);
}

/* Only what changes the code counts: kinds, and whether sets are masks. */
static uint64_t shape_of(const Type *type, int depth)
{
    uint64_t shape =
        mix_signature(type->kinds & ~(TY_OM | TY_PACKED), type_has_only_masks(type) << 20);
    if (depth && type_may_be(type, TY_TUPLE | TY_SET))
        shape = mix_signature(mix_signature(shape, shape_of(type_item(type), depth - 1)),
                              shape_of(type_member(type), depth - 1));
    return shape;
}

static uint64_t signature_of(const Inst *call)
{
    uint64_t signature = 0;
    FOR_EACH (use, call->uses)
        signature = mix_signature(signature + 1, shape_of(use.type, SIGNATURE_DEPTH));
    return signature;
}

Function *copy_of_routine(Function *function)
{
    Function *copy = ir_clone_function(function);
    FOR_EACH (block, copy->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_CALL && inst->callee == function)
                inst->callee = copy;
    return copy;
}

static Function *copy_for(Specialiser *s, const Inst *call)
{
    Function *function = call->callee;
    uint32_t size = ir_size(function), *copies = &s->copies[function->routine->index];
    if (size > MAX_FUNCTION_SIZE || size > s->budget || *copies >= MAX_VERSIONS) {
        remark_on_budget(call, "copies of routines");
        return NULL;
    }
    s->budget -= size;
    ++*copies;
    return copy_of_routine(function);
}

static Function *version_for(Specialiser *s, const Inst *call)
{
    Versions *known = &s->of_function[call->callee->id];
    uint64_t signature = signature_of(call);
    for (size_t i = 0; i < known->count; i++)
        if (known->versions[i].signature == signature)
            return known->versions[i].function;
    if (known->count == MAX_VERSIONS)
        return call->callee;
    /* The first way keeps the original, unless that must stay untyped. */
    Function *version = known->count || call->callee->is_open ? copy_for(s, call) : NULL;
    if (version)
        note_rewrite(REWRITE_SPECIALISE, call);
    known->versions[known->count] = (Version){signature, version ? version : call->callee};
    return known->versions[known->count++].function;
}

void specialise_calls(IrModule *module)
{
    Arena *scratch = module->scratch;
    estimate_heat(module);
    Specialiser s = {module, NEW_ARRAY(scratch, Versions, module->functions.count),
                     NEW_ARRAY(scratch, uint32_t, module->program->routines.count), MAX_GROWTH};
    InstList calls = {0};
    FOR_EACH (function, module->functions) {
        s.copies[function->routine->index] += function->original != NULL;
        s.budget += function->inst_count / GROWTH_SHARE;
        InstList own = ir_calls(function);
        FOR_EACH (inst, own)
            if (inst->op == IR_CALL && inst->uses.count && inst->callee != function &&
                !inst->callee->is_switchboard)
                PUSH(scratch, calls, inst);
    }
    InstList sorted = sorted_hottest_first(module, calls);
    FOR_EACH (call, sorted) {
        Function *version = version_for(&s, call);
        if (version != call->callee)
            call->block->function->has_stale_types = call->callee->has_stale_types = true;
        call->callee = version;
    }
}
