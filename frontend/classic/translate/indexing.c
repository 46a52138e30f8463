/* Tells the index of names what translation finds; see core/name_index.h. */
#include "frontend/classic/translate/translator.h"

static Entity *declare_word(Translator *t, Sight *home, EntityKind kind, const Word *word)
{
    return names_declare(t->syntax->sources, home, kind, word->symbol->name, word->span,
                         word_without_period(word));
}

void index_variable(Translator *t, const Variable *variable, const Word *word)
{
    Sources *sources = t->syntax->sources;
    if (!sources->names || word->kind != WORD_NAME)
        return;
    Entity *entity = names_find(sources, variable->name, variable->span);
    if (!entity)
        entity = names_declare(sources, (variable->owner ? t->unit : t->syntax->main)->sight,
                               ENTITY_VARIABLE, variable->name, variable->span, variable->span);
    names_mention(sources, entity, word->span);
}

/* It must not hide an ordinary variable that has its name. */
void index_bound_variable(Translator *t, const Word *word)
{
    if (!t->unit->sight || word->kind != WORD_NAME)
        return;
    Sight *home = table_get(&t->unit->names, word->symbol->name) ? NULL : t->unit->sight;
    declare_word(t, home, ENTITY_VARIABLE, word)->is_bound = true;
}

void index_callee(Translator *t, const Unit *routine, const Word *word)
{
    Sources *sources = t->syntax->sources;
    names_mention(sources, names_find(sources, routine->name->symbol->name, routine->name->span),
                  word_without_period(word));
}

void index_label(Translator *t, const Label *label, const Word *word)
{
    Sources *sources = t->syntax->sources;
    names_mention(sources,
                  names_declare(sources, NULL, ENTITY_LABEL, label->name, label->span, label->span),
                  word->span);
}

static const Label *label_in_sight(const Translator *t, const char *name)
{
    const Label *label = NULL;
    for (const Region *region = t->region; region && !label; region = region->outer)
        label = table_get(&region->labels, name);
    return label;
}

/* A node that has no definition may lead to a label of the routine. */
void index_node(Translator *t, const Iff *iff, const Word *word)
{
    Sources *sources = t->syntax->sources;
    const IffName *name = sources->names && word && word->kind == WORD_NAME
                              ? table_get(&iff->by_name, word->symbol->name)
                              : NULL;
    if (!name)
        return;
    const Label *label = name->definition ? NULL : label_in_sight(t, word->symbol->name);
    Span origin = name->definition ? name->definition->span : name->word->span;
    if (label)
        index_label(t, label, word);
    else
        names_mention(sources,
                      names_declare(sources, NULL, ENTITY_NODE, word->symbol->name, origin, origin),
                      word->span);
}

void index_subnode(Translator *t, const Definition *subnode, const Word *word)
{
    Sources *sources = t->syntax->sources;
    names_mention(sources, names_find(sources, word->symbol->name, subnode->span), word->span);
}

void index_iff(Translator *t, const Iff *iff)
{
    if (!t->syntax->sources->names)
        return;
    FOR_EACH (node, iff->header)
        index_node(t, iff, node.name);
    FOR_EACH (name, iff->names) {
        index_node(t, iff, name->word);
        for (uint32_t i = 0; name->definition && i < name->definition->imbedded.count; i++)
            index_node(t, iff, name->definition->imbedded.items[i].name);
    }
}

static void index_routine(Translator *t, Unit *unit)
{
    Sources *sources = t->syntax->sources;
    Sight *main = t->syntax->main->sight, *sight = unit->sight = names_sight(sources, main);
    sight->extent = unit->extent;
    sight->is_routine = true;
    sight->owner = declare_word(
        t, main, unit->notation == NOTATION_CALL ? ENTITY_ROUTINE : ENTITY_OPERATOR, unit->name);
    sight->owner->header = unit->header;
    names_section(sources, sight->owner, sight->owner->declaration, unit->extent);
    FOR_EACH (parameter, unit->parameters)
        names_declare(sources, sight, ENTITY_PARAMETER, parameter->symbol->name, parameter->span,
                      parameter->span);
}

void index_units(Translator *t)
{
    Sources *sources = t->syntax->sources;
    if (!sources->names)
        return;
    const Guest *guest = &t->syntax->guest;
    PUSH(t->arena, sources->names->classic_sources, guest->source);
    Sight *main = t->syntax->main->sight = names_sight(sources, guest->surroundings);
    main->extent = (Span){guest->source, 0, sources->all.items[guest->source]->length};
    FOR_EACH (unit, t->syntax->routines)
        index_routine(t, unit);
}

static void index_externals_of(Translator *t, const Unit *unit)
{
    Sources *sources = t->syntax->sources;
    FOR_EACH (word, unit->externals) {
        const Name *name = table_get(&t->syntax->main->names, word->symbol->name);
        if (name && name->variable)
            names_mention(sources, names_find(sources, name->variable->name, name->variable->span),
                          word->span);
    }
}

void index_externals(Translator *t)
{
    index_externals_of(t, t->syntax->main);
    FOR_EACH (unit, t->syntax->routines)
        index_externals_of(t, unit);
}
