/* Finds every place that names one thing.
 *
 * Each file that may see it is compiled. Entities of different compilations are the same thing if
 * they are written in some one place, such as a package's interface or an included file. */
#include <stdlib.h>
#include <string.h>

#include "driver/setl/lsp/server.h"

typedef struct {
    Request *request;
    Usages usages;
    Table places; /* "offset path" of each usage */
    Table entities;
} Search;

static const char *path_of(const Usage *usage)
{
    return usage->analysis->files.items[usage->span.source].path;
}

/* A bundled package is known by its title. */
static const char *key_of_place(Arena *arena, const Analysis *analysis, Span span)
{
    const char *path = analysis->files.items[span.source].path;
    return arena_format(arena, "%u %u %s", span.begin, span.end,
                        path ? path : analysis->sources.all.items[span.source]->name);
}

static bool is_same_place(const Analysis *analysis, Span written, Span place)
{
    place = original_span(analysis, place);
    return !memcmp(&written, &place, sizeof place);
}

static bool has_entity(const Search *search, const Entity *entity)
{
    return table_find(&search->entities, (const char *)&entity, sizeof(Entity *));
}

static void add_entity(Search *search, Analysis *analysis, const Entity *entity)
{
    Arena *arena = search->request->arena;
    table_store(arena, &search->entities,
                arena_copy(arena, (const void *)&entity, sizeof(Entity *)), sizeof(Entity *),
                search);
    search->usages.has_unwritten |= entity->is_pasted;
    table_put(arena, &search->places,
              key_of_place(arena, analysis, original_span(analysis, entity->declaration)), search);
    Mentions mentions = mentions_of(analysis);
    FOR_EACH (mention, mentions) {
        if (mention.entity != entity)
            continue;
        table_put(arena, &search->places, key_of_place(arena, analysis, mention.span), search);
        Usage usage = {analysis, mention.span,
                       is_same_place(analysis, mention.span, entity->declaration) ||
                           is_same_place(analysis, mention.span, entity->definition)};
        if (path_of(&usage))
            PUSH(arena, search->usages.all, usage);
        else
            search->usages.has_unwritten = true;
    }
}

static bool is_known_place(const Search *search, const Analysis *analysis, Span span)
{
    return table_get(&search->places,
                     key_of_place(search->request->arena, analysis, original_span(analysis, span)));
}

/* False if there was none to add. */
static bool add_same_entities(Search *search, Analysis *analysis, const Entity *sought)
{
    bool has_grown = false;
    Mentions mentions = mentions_of(analysis);
    FOR_EACH (mention, mentions) {
        const Entity *entity = mention.entity;
        if (strcmp(entity->name, sought->name) != 0 || has_entity(search, entity) ||
            (!is_known_place(search, analysis, mention.span) &&
             !is_known_place(search, analysis, entity->declaration)))
            continue;
        add_entity(search, analysis, entity);
        has_grown = true;
    }
    return has_grown;
}

/* Only a package's public names, and those in files that are included, are seen from outside. */
static bool may_be_seen_elsewhere(const Search *search, const Entity *entity)
{
    const Analysis *analysis = search->request->analysis;
    FOR_EACH (usage, search->usages.all)
        if (usage.span.source)
            return true;
    const Entity *owner = entity->home ? entity->home->owner : NULL;
    bool is_routine = entity->kind == ENTITY_ROUTINE || entity->kind == ENTITY_OPERATOR;
    return entity->kind == ENTITY_PACKAGE || original_span(analysis, entity->declaration).source ||
           (owner && owner->kind == ENTITY_PACKAGE) ||
           (is_routine && dialect_of(analysis) == DIALECT_CLASSIC);
}

static const char *stem_of(Arena *arena, const char *path)
{
    const char *name = base_name(path);
    return arena_copy(arena, name, strcspn(name, "."));
}

typedef LIST(const char *) Stems;

static void add_stem(Arena *arena, Stems *stems, const char *stem)
{
    FOR_EACH (known, *stems)
        if (!strcmp(known, stem))
            return;
    PUSH(arena, *stems, stem);
}

/* The files in which it is named so far, those that may bring one of them in, and so on. */
static bool *find_related(const Search *search, Workspace workspace, const Entity *entity)
{
    Arena *arena = search->request->arena;
    const Sources *sources = &search->request->analysis->sources;
    Stems stems = {0};
    const char *home = sources->all.items[entity->declaration.source]->name;
    const char *package = bundled_package_of(arena, home);
    add_stem(arena, &stems, package ? package : stem_of(arena, home));
    FOR_EACH (usage, search->usages.all)
        add_stem(arena, &stems, stem_of(arena, sources->all.items[usage.span.source]->name));
    bool *is_related = NEW_ARRAY(arena, bool, workspace.files.count);
    bool *brings_in = NEW_ARRAY(arena, bool, workspace.files.count);
    FOR_EACH (file, workspace.files)
        brings_in[file_at] = has_word(file.text, "use") || strstr(file.text, "include");
    FOR_EACH (stem, stems)
        FOR_EACH (file, workspace.files) {
            if (is_related[file_at])
                continue;
            const char *own = stem_of(arena, file.name);
            is_related[file_at] =
                !strcmp(own, stem) || (brings_in[file_at] && has_word(file.text, stem));
            if (is_related[file_at])
                add_stem(arena, &stems, own);
        }
    return is_related;
}

static void add_related_analyses(Search *search, const Entity *entity)
{
    Request *request = search->request;
    Workspace workspace = read_workspace(request->server);
    search->usages.is_cut_short = workspace.is_cut_short;
    const bool *is_related = find_related(search, workspace, entity);
    FOR_EACH (file, workspace.files) {
        if (!is_related[file_at] || !source_of_path(request->analysis, file.path) ||
            (!is_program_name(file.name) && !document_of_path(request->server, file.path)))
            continue;
        Analysis *analysis =
            analyse(request->server, file.name, request->server->options->frontend.dialect, NULL);
        if (analysis && add_same_entities(search, analysis, entity))
            PUSH(request->arena, search->usages.analyses, analysis);
        else
            analysis_free(analysis);
    }
}

static int compare_usages(const void *left, const void *right)
{
    const Usage *a = left, *b = right;
    int order = strcmp(path_of(a), path_of(b));
    return order ? order : (a->span.begin > b->span.begin) - (a->span.begin < b->span.begin);
}

static void drop_repetitions(Usages *usages)
{
    Usage *all = usages->all.items;
    if (!usages->all.count)
        return;
    qsort(all, usages->all.count, sizeof *all, compare_usages);
    uint32_t kept = 0;
    FOR_EACH (usage, usages->all)
        if (!kept || compare_usages(&usage, &all[kept - 1]))
            all[kept++] = usage;
    usages->all.count = kept;
}

Usages find_usages(Request *request, const Mention *mention)
{
    Search search = {.request = request};
    PUSH(request->arena, search.usages.analyses, request->analysis);
    add_entity(&search, request->analysis, mention->entity);
    while (add_same_entities(&search, request->analysis, mention->entity))
        continue;
    if (may_be_seen_elsewhere(&search, mention->entity))
        add_related_analyses(&search, mention->entity);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        FOR_EACH (analysis, search.usages.analyses)
            has_grown |= add_same_entities(&search, analysis, mention->entity);
    }
    drop_repetitions(&search.usages);
    return search.usages;
}

void usages_free(Usages usages)
{
    for (uint32_t i = 1; i < usages.analyses.count; i++)
        analysis_free(usages.analyses.items[i]);
}
