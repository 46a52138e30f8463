/* The names that packages give to a classic file, and those that it gives to its users.
 *
 * A package's routine stands in as a Unit with no body. The file's own routines and variables hide
 * it. */
#include <string.h>

#include "frontend/classic/translate/translator.h"

static Unit *stand_in_for(Translator *t, Offer offer, Symbol *symbol)
{
    Routine *routine = offer.routine;
    Unit *unit = NEW(t->arena, Unit);
    *unit = (Unit){.routine = routine, .package = offer.package};
    unit->name =
        arena_copy(t->arena, &(Word){.kind = WORD_NAME, .span = routine->span, .symbol = symbol},
                   sizeof(Word));
    FOR_EACH (mode, offer.modes) {
        Name *name = NEW(t->arena, Name);
        name->is_copied_back = mode != MODE_RD;
        PUSH(t->arena, unit->parameters, name);
    }
    if (routine->has_effects || !routine->is_classic)
        unit->effect =
            arena_copy(t->arena, &(Effect){routine->span, "may have some", unit}, sizeof(Effect));
    PUSH(t->arena, t->stand_ins, unit);
    return unit;
}

static void accept_routine(Translator *t, Offer offer, Symbol *symbol)
{
    Unit **known = &symbol->routines[NOTATION_CALL];
    if (*known && (*known)->package && (*known)->routine != offer.routine)
        (*known)->rival = offer.package;
    if (routine_named(symbol))
        return;
    *known = stand_in_for(t, offer, symbol);
    if (offer.is_infix)
        symbol->routines[NOTATION_BINARY] = *known;
}

static void accept_variable(Translator *t, Offer offer, Symbol *symbol)
{
    Name *name = unit_name(t->arena, t->syntax->main, symbol, offer.variable->span);
    if (name->variable || (name->is_assigned && offer.is_constant) || routine_named(symbol))
        return;
    name->variable = offer.variable;
    name->is_assigned = name->is_stored = name->is_offered = true;
}

void accept_offers(Translator *t, Offers offers)
{
    FOR_EACH (offer, offers) {
        Symbol *symbol = classic_symbol(&t->syntax->symbols, offer.name, strlen(offer.name));
        if (symbol->kind == WORD_NAME)
            (offer.routine ? accept_routine : accept_variable)(t, offer, symbol);
    }
}

void check_offered(Translator *t, Span span, const Unit *routine)
{
    if (routine->rival)
        misuse(t, span, "the packages '%s' and '%s' both offer '%s'", routine->package,
               routine->rival, routine->routine->name);
}

Offers own_offers(const Translator *t)
{
    Offers offers = {0};
    FOR_EACH (unit, t->syntax->routines)
        PUSH(t->arena, offers,
             (Offer){unit->name->symbol->name, .routine = unit->routine,
                     .is_infix = unit->notation == NOTATION_BINARY});
    return offers;
}
