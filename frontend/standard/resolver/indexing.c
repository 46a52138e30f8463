/* Tells the index of names what the resolver finds; see core/name_index.h. */
#include "frontend/standard/resolver/resolver.h"

void index_declaration(Resolver *r, const Scope *scope, Meaning *meaning, const Token *name)
{
    static const EntityKind kinds[] = {
        [MEANS_VARIABLE] = ENTITY_VARIABLE,     [MEANS_CONSTANT] = ENTITY_CONSTANT,
        [MEANS_SELECTOR] = ENTITY_SELECTOR,     [MEANS_ROUTINE] = ENTITY_ROUTINE,
        [MEANS_REFINEMENT] = ENTITY_REFINEMENT,
    };
    Sources *sources = r->program->sources;
    meaning->entity = names_declare(sources, scope->sight, kinds[meaning->kind], meaning->name,
                                    name->span, token_written(sources, name));
}

void index_use(Resolver *r, Entity *entity, const Token *name)
{
    if (entity)
        names_mention(r->program->sources, entity, token_written(r->program->sources, name));
}

void index_routine(Resolver *r, Entity *entity, const Definition *definition)
{
    if (!entity || definition->name->kind != TOKEN_NAME)
        return;
    Sources *sources = r->program->sources;
    const Token *name = definition->name;
    if (definition->calling == CALLED_PREFIX || definition->calling == CALLED_INFIX)
        entity->kind = ENTITY_OPERATOR;
    if (!entity->header.end)
        entity->header = definition->header;
    names_define(sources, entity, name->span, token_written(sources, name));
    names_section(sources, entity, name->span, definition->extent);
    for (uint32_t i = 0; !definition->routine && i < definition->formals.count; i++) {
        const Token *formal = definition->formals.items[i].name;
        names_declare(sources, NULL, ENTITY_PARAMETER, formal->word->text, formal->span,
                      token_written(sources, formal));
    }
}

void index_body(Resolver *r, const Scope *scope, const Definition *definition)
{
    if (!scope->sight)
        return;
    scope->sight->extent = definition->extent;
    scope->sight->is_routine = true;
    if (scope->enclosing)
        scope->sight->outer = scope->enclosing->sight;
    else
        scope->sight->owner =
            names_find(r->program->sources, definition->name->word->text, definition->name->span);
}

/* A classic package is named only by those that use it, so it stands for the start of its file. */
void index_part(Resolver *r, const Scope *scope, const Part *part)
{
    Sources *sources = r->program->sources;
    const Token *name = part->name;
    if (!scope->sight || !name || name->kind != TOKEN_NAME)
        return;
    Span written = token_written(sources, name);
    Entity *entity = scope->outer ? scope->outer->sight->owner : NULL;
    EntityKind kind = part->kind == PART_PROGRAM ? ENTITY_PROGRAM : ENTITY_PACKAGE;
    if (entity) {
        names_mention(sources, entity, written);
    } else {
        entity = names_declare(sources, NULL, kind, name->word->text, name->span,
                               part->guest ? (Span){.source = part->guest->source} : written);
        entity->members = scope->sight;
    }
    scope->sight->owner = entity;
    if (!part->guest)
        names_section(sources, entity, name->span, part->extent);
}

void index_used_package(Resolver *r, const Scope *user, const Scope *package, const Token *name)
{
    if (!user->sight)
        return;
    PUSH(r->arena, user->sight->used, package->sight);
    index_use(r, package->sight->owner, name);
}
