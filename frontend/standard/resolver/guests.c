/* Trades names with a file of the classic dialect. */
#include "frontend/standard/resolver/resolver.h"

static void add_offers(Resolver *r, const Scope *package, Offers *offers)
{
    for (uint32_t i = 0; i < package->meanings.capacity; i++) {
        const Meaning *meaning = package->meanings.entries[i].value;
        if (!meaning)
            continue;
        Offer offer = {meaning->name, package->name, .variable = meaning->variable,
                       .is_constant = meaning->kind != MEANS_VARIABLE};
        if (meaning->kind == MEANS_ROUTINE) {
            offer.routine = meaning->definition->routine;
            offer.is_infix = meaning->definition->calling == CALLED_INFIX;
            offer.routine->is_variadic = meaning->definition->is_variadic;
            FOR_EACH (formal, meaning->definition->formals)
                PUSH(r->arena, offer.modes, formal.mode);
            meaning->definition->is_used = true;
        }
        PUSH(r->arena, *offers, offer);
    }
}

static Token *token_for(Resolver *r, const char *name, Span span)
{
    Token *token = NEW(r->arena, Token);
    *token = (Token){.text = name, .word = NEW(r->arena, Word), .span = span, .kind = TOKEN_NAME};
    token->word->text = name;
    return token;
}

/* An operator is called by its name here. Of several routines with one name, the first counts. */
static void accept_offer(Resolver *r, Scope *public, Package *package, Offer offer)
{
    if (table_get(&public->meanings, offer.name))
        return;
    Definition *definition = NEW(r->arena, Definition);
    definition->name = token_for(r, offer.name, offer.routine->span);
    definition->routine = offer.routine;
    FOR_EACH (parameter, offer.routine->parameters)
        PUSH(r->arena, definition->formals, (Formal){definition->name, parameter.mode});
    declare(r, public, definition->name, MEANS_ROUTINE)->definition = definition;
    offer.routine->linkage = package->linkage;
    offer.routine->symbol = public_symbol(r->arena, package, offer.name);
    PUSH(r->arena, package->routines, offer.routine);
}

void resolve_guest(Resolver *r, const Part *part, const Scope *scope, Scope *public,
                   Package *package)
{
    Offers given = {0};
    part->guest->surroundings = scope->sight;
    FOR_EACH (used, scope->used)
        add_offers(r, used, &given);
    Offers own = part->guest->translate(part->guest, r->program, part->routine, given);
    r->has_called = true;
    for (uint32_t i = 0; package && i < own.count; i++)
        accept_offer(r, public, package, own.items[i]);
}
