/* What routines do to their callers: which parameters they copy back, and whether they have the
 * effects that bar them from a check. Both spread along calls. */
#include "frontend/classic/translate/translator.h"

typedef struct {
    Translator *t;
    Unit *unit;
    Name *source;   /* the callee's parameter that the argument being visited is given to */
    Name any_value; /* stands for each parameter of a routine that is called through a value */
    Name library;   /* and this for those that the library writes to */
    LIST(Name *) copied;
} Copying;

static void mark_copied(Copying *c, Name *name)
{
    if (!name->is_copied_back)
        PUSH(c->t->arena, c->copied, name);
    name->is_copied_back = true;
}

static void depend_on_source(void *copying, const Word *word)
{
    Copying *c = copying;
    Name *name = table_get(&c->unit->names, word->symbol->name);
    if (name && name->is_parameter)
        PUSH(c->t->arena, c->source->also_copied, name);
}

static void pass_argument(Copying *c, const Node *argument, Name *source)
{
    c->source = source;
    if (!argument->parenthesised)
        syntax_visit_bases(argument, depend_on_source, c);
}

static void follow_call(Copying *c, CallSite site)
{
    const Unit *callee = syntax_callee(site.node);
    const Node *base = site.node->kind == NODE_APPLY ? site.node->apply.base : NULL;
    Meaning meaning =
        base && base->kind == NODE_NAME ? name_meaning(c->t, base->word) : MEANS_NOTHING;
    BuiltinId library =
        meaning == MEANS_LIBRARY ? base->word->symbol->library[SYNTAX_PROC] : BI_NONE;
    bool may_call_value =
        site.is_statement && (c->t->syntax->mentions_vardef || (!callee && !library));

    NodeList arguments = syntax_operands(c->t->arena, site.node);
    FOR_EACH (argument, arguments) {
        if (callee && argument_at < callee->parameters.count)
            pass_argument(c, argument, callee->parameters.items[argument_at]);
        if (library && is_written(builtin_passing(library, argument_at)))
            pass_argument(c, argument, &c->library);
        if (may_call_value)
            pass_argument(c, argument, &c->any_value);
    }
}

static void follow_subroutine(Copying *c, Unit *unit)
{
    c->unit = c->t->unit = unit;
    FOR_EACH (parameter, unit->parameters) {
        if (parameter->is_assigned)
            mark_copied(c, parameter);
        if (unit->name->symbol->value_uses)
            PUSH(c->t->arena, parameter->also_copied, &c->any_value);
    }
    FOR_EACH (site, unit->calls)
        follow_call(c, site);
}

/* What a routine assigns as `external` counts as assigned by the main program. */
static void share_external_names(Translator *t, const Unit *unit)
{
    for (uint32_t i = 0; i < unit->names.capacity; i++) {
        const Name *name = unit->names.entries[i].value;
        if (name && name->is_external && name->is_assigned)
            unit_name(t->arena, t->syntax->main, name->symbol, name->span)->is_assigned = true;
    }
}

void find_copied_parameters(Translator *t)
{
    Copying c = {.t = t};
    mark_copied(&c, &c.library);
    FOR_EACH (unit, t->stand_ins)
        FOR_EACH (parameter, unit->parameters)
            if (parameter->is_copied_back)
                PUSH(t->arena, c.copied, parameter);
    FOR_EACH (unit, t->syntax->routines)
        share_external_names(t, unit);
    FOR_EACH (unit, t->syntax->routines) {
        t->has_routine_values |= unit->name->symbol->value_uses > 0;
        if (!unit->is_function)
            follow_subroutine(&c, unit);
    }
    FOR_EACH (name, c.copied) {
        FOR_EACH (dependent, name->also_copied)
            mark_copied(&c, dependent);
    }
    t->values_copy_back = c.any_value.is_copied_back;
}

void note_effect(Translator *t, Span span, const char *deed)
{
    if (t->subject)
        misuse(t, span, "a check cannot have effects, but this %s; do that before the check", deed);
    else if (!t->unit->effect)
        t->unit->effect = arena_copy(t->arena, &(Effect){span, deed, t->unit}, sizeof(Effect));
}

void note_callee(Translator *t, Span span, Unit *callee)
{
    if (t->subject)
        PUSH(t->arena, t->checked_calls, (CheckedCall){span, callee});
    else
        PUSH(t->arena, callee->callers, t->unit);
}

static void reject_call(Translator *t, CheckedCall call)
{
    const Effect *effect = call.callee->effect;
    const char *through = effect->unit == call.callee ? ""
                                                      : arena_format(t->arena, " through '%s'",
                                                                     effect->unit->routine->name);
    syntax_error(t->syntax, call.span,
                 "a check cannot have effects, but '%s' %s%s; call it before the check",
                 call.callee->routine->name, effect->deed, through);
    diagnose(t->syntax->diagnostics, SEVERITY_NOTE, effect->span, "the effect is here");
}

void check_effects(Translator *t)
{
    LIST(Unit *) affected = {0};
    FOR_EACH (unit, t->syntax->routines) {
        if (unit->effect)
            PUSH(t->arena, affected, unit);
    }
    FOR_EACH (unit, t->stand_ins) {
        if (unit->effect)
            PUSH(t->arena, affected, unit);
    }
    FOR_EACH (unit, affected) {
        unit->routine->has_effects = true;
        FOR_EACH (caller, unit->callers) {
            if (caller->effect)
                continue;
            caller->effect = unit->effect;
            PUSH(t->arena, affected, caller);
        }
    }
    FOR_EACH (call, t->checked_calls) {
        if (call.callee->effect)
            reject_call(t, call);
    }
}
