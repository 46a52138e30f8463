/* Collects entities and their mentions. */
#include "frontend/core/name_index.h"

#include <string.h>

/* A macro's expansion has one place, so the name is part of the key. */
typedef struct {
    uint32_t source, begin;
    char name[120];
} Key;

static size_t make_key(Key *key, const char *name, Span origin)
{
    size_t length = strnlen(name, sizeof key->name);
    key->source = origin.source;
    key->begin = origin.begin;
    memcpy(key->name, name, length);
    return offsetof(Key, name) + length;
}

Entity *names_find(const Sources *sources, const char *name, Span origin)
{
    if (!sources->names)
        return NULL;
    Key key;
    size_t length = make_key(&key, name, origin);
    return table_find(&sources->names->by_origin, (const char *)&key, length);
}

static void add_origin(Sources *sources, Entity *entity, Span origin)
{
    Key key;
    size_t length = make_key(&key, entity->name, origin);
    table_store(sources->arena, &sources->names->by_origin,
                arena_copy(sources->arena, &key, length), length, entity);
}

static void add_to_sight(Arena *arena, Sight *sight, Entity *entity)
{
    if (table_get(&sight->by_name, entity->name) == entity)
        return;
    table_put(arena, &sight->by_name, entity->name, entity);
    PUSH(arena, sight->entities, entity);
}

Entity *names_declare(Sources *sources, Sight *home, EntityKind kind, const char *name, Span origin,
                      Span written)
{
    if (!sources->names)
        return NULL;
    Entity *entity = names_find(sources, name, origin);
    if (!entity) {
        entity = NEW(sources->arena, Entity);
        *entity = (Entity){name, kind, origin, written, written, .home = home};
        add_origin(sources, entity, origin);
        if (written.end)
            names_mention(sources, entity, written);
    }
    if (home)
        add_to_sight(sources->arena, home, entity);
    return entity;
}

void names_define(Sources *sources, Entity *entity, Span origin, Span written)
{
    if (!entity)
        return;
    entity->definition = written;
    add_origin(sources, entity, origin);
    names_mention(sources, entity, written);
}

void names_mention(Sources *sources, Entity *entity, Span written)
{
    if (!entity)
        return;
    NameIndex *names = sources->names;
    const Mention *last =
        names->mentions.count ? &names->mentions.items[names->mentions.count - 1] : NULL;
    if (!written.end)
        entity->is_pasted = true;
    else if (!last || last->entity != entity || memcmp(&last->span, &written, sizeof written) != 0)
        PUSH(sources->arena, names->mentions, (Mention){written, entity});
}

void names_section(Sources *sources, Entity *entity, Span name, Span extent)
{
    if (entity)
        PUSH(sources->arena, sources->names->sections, (Section){entity, name, extent});
}

void names_echo(Sources *sources, Span written, Span original)
{
    if (sources->names && written.end)
        PUSH(sources->arena, sources->names->echoes, (Echo){written, original});
}

Sight *names_sight(Sources *sources, Sight *outer)
{
    if (!sources->names)
        return NULL;
    Sight *sight = NEW(sources->arena, Sight);
    sight->outer = outer;
    PUSH(sources->arena, sources->names->sights, sight);
    return sight;
}

Span names_written(const Sources *sources, const char *text, size_t length)
{
    for (uint32_t i = 0; sources->names && i < sources->all.count; i++) {
        uintptr_t offset = (uintptr_t)text - (uintptr_t)sources->all.items[i]->text;
        if (offset < sources->all.items[i]->length)
            return (Span){i, (uint32_t)offset, (uint32_t)(offset + length)};
    }
    return (Span){0};
}
