/* A document's packages, routines, refinements and macros, and its names outside routines. */
#include <stdlib.h>

#include "driver/setl/lsp/server.h"

typedef LIST(Section) Sections;

/* Each comes before those that it holds. */
static int compare_sections(const void *left, const void *right)
{
    Span a = ((const Section *)left)->extent, b = ((const Section *)right)->extent;
    if (a.begin != b.begin)
        return a.begin < b.begin ? -1 : 1;
    return (a.end < b.end) - (a.end > b.end);
}

static bool is_global(const Entity *entity)
{
    bool holds_value = entity->kind == ENTITY_VARIABLE || entity->kind == ENTITY_CONSTANT ||
                       entity->kind == ENTITY_SELECTOR;
    const Sight *home = entity->home;
    return holds_value && home && !home->is_routine && !entity->is_bound;
}

static void add_section(Request *request, Sections *sections, Section section)
{
    const Analysis *analysis = request->analysis;
    section.name = original_span(analysis, section.name);
    section.extent = original_span(analysis, section.extent);
    if (section.name.source != analysis->focus)
        return;
    if (section.extent.source != analysis->focus || section.extent.begin > section.name.begin ||
        section.extent.end < section.name.end)
        section.extent = section.name;
    PUSH(request->arena, *sections, section);
}

static Sections list_sections(Request *request)
{
    const NameIndex *names = &request->analysis->names;
    Sections sections = {0};
    FOR_EACH (section, names->sections)
        add_section(request, &sections, section);
    FOR_EACH (sight, names->sights)
        FOR_EACH (entity, sight->entities)
            if (is_global(entity) && entity->declaration.end)
                add_section(request, &sections,
                            (Section){entity, entity->declaration, entity->declaration});
    if (sections.count)
        qsort(sections.items, sections.count, sizeof(Section), compare_sections);
    return sections;
}

static json_t *symbol_of(Request *request, Section section, const Section *outer)
{
    Analysis *analysis = request->analysis;
    const Entity *entity = section.entity;
    json_t *symbol =
        json_pack("{sosi}", "name", json_text(name_of(request->arena, analysis, entity)), "kind",
                  entity_traits[entity->kind].symbol_kind);
    if (!request->server->client.has_nested_symbols) {
        json_object_set_new(symbol, "location", location_of_span(analysis, section.extent));
        if (outer)
            json_object_set_new(symbol, "containerName", json_text(outer->entity->name));
        return symbol;
    }
    json_object_set_new(symbol, "range", range_of_span(analysis, section.extent));
    json_object_set_new(symbol, "selectionRange", range_of_span(analysis, section.name));
    if (entity->header.end)
        json_object_set_new(symbol, "detail",
                            json_text(header_of(request->arena, analysis, entity)));
    return symbol;
}

/* Adds the sections from `*next` on that lie within `outer`. */
static void add_symbols(Request *request, json_t *list, Sections sections, uint32_t *next,
                        const Section *outer)
{
    while (*next < sections.count) {
        const Section *section = &sections.items[*next];
        if (outer &&
            (section->extent.end > outer->extent.end || section->extent.begin >= outer->extent.end))
            return;
        if ((*next)++ && !compare_sections(section, section - 1))
            continue;
        json_t *symbol = symbol_of(request, *section, outer);
        json_t *inner = request->server->client.has_nested_symbols ? json_array() : list;
        json_array_append(list, symbol);
        add_symbols(request, inner, sections, next, section);
        if (inner != list && json_array_size(inner))
            json_object_set_new(symbol, "children", inner);
    }
}

json_t *on_outline(Request *request)
{
    json_t *list = json_array();
    uint32_t next = 0;
    add_symbols(request, list, list_sections(request), &next, NULL);
    return list;
}
