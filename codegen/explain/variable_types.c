/* The types of the program's own variables, which an editor shows. */
#include "codegen/explain/variable_types.h"

#include "codegen/ir/ir.h"
#include "codegen/ir/layouts.h"
#include "frontend/support/table.h"

typedef struct {
    uint32_t source, begin, end, is_whole;
} Place;

typedef struct {
    Place place;
    const Variable *variable;
    const Type *type;
} Joined;

typedef struct {
    Arena *arena;
    Table by_place;
    LIST(Joined *) all;
} Survey;

/* Inlining makes several instructions of one place. */
static void join_at(Survey *survey, const Variable *variable, Span span, bool is_whole,
                    const Type *type)
{
    Place place = {span.source, span.begin, span.end, is_whole};
    Joined *joined = table_find(&survey->by_place, (const char *)&place, sizeof place);
    if (joined) {
        joined->type = type_join(joined->type, type);
        return;
    }
    joined = arena_copy(survey->arena, &(Joined){place, variable, type}, sizeof *joined);
    table_store(survey->arena, &survey->by_place, (const char *)&joined->place, sizeof place,
                joined);
    PUSH(survey->arena, survey->all, joined);
}

static void note_shown(Survey *survey, const IrModule *module, const Inst *show)
{
    const Type *type = ir_operand_type(show, 0);
    if (!type || !type->kinds)
        return;
    join_at(survey, show->variable, ir_site_span(module, show->site), false, type);
    join_at(survey, show->variable, show->variable->span, true, type);
}

/* Integers are held in bytes while they fit, which only the run shows. */
static const char *describe_layout(Arena *arena, const Variable *variable, const Type *type)
{
    bool has_rows = type_is(type, TY_TUPLE | TY_OM) && type_is(type_item(type), TY_TUPLE | TY_OM) &&
                    type_may_be(type_item(type), TY_TUPLE) && !type_item(type)->width;
    type = has_rows ? type_item(type) : type;
    if (!type_is(type, TY_TUPLE | TY_OM) || !type_item(type)->kinds)
        return NULL;
    Layout layout = likely_layout(type);
    const char *form = layout == LAYOUT_WORDS ? "words"
                       : layout == LAYOUT_INT32
                           ? "raw 8-bit or 32-bit integers, while they fit"
                           : arena_format(arena, "raw %s", layout_name(layout));
    return arena_format(arena, "%s`%s` %s laid out as %s", has_rows ? "the rows of " : "",
                        variable->name, has_rows ? "are" : "is", form);
}

VariableTypes list_variable_types(const IrModule *module)
{
    Survey survey = {.arena = module->arena};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (inst->op == IR_SHOW && block->is_reached)
                    note_shown(&survey, module, inst);
    VariableTypes types = {0};
    FOR_EACH (joined, survey.all) {
        Place place = joined->place;
        PUSH(module->arena, types,
             (VariableType){{place.source, place.begin, place.end},
                            place.is_whole,
                            type_text(joined->type, module->arena),
                            place.is_whole
                                ? describe_layout(module->arena, joined->variable, joined->type)
                                : NULL});
    }
    return types;
}
