/* From a name to where it is declared, defined and used. */
#include "driver/setl/lsp/server.h"

json_t *on_definition(Request *request)
{
    const Mention *mention = mention_at(request->analysis, request->offset);
    return mention ? location_of_span(request->analysis, mention->entity->definition) : NULL;
}

json_t *on_declaration(Request *request)
{
    const Mention *mention = mention_at(request->analysis, request->offset);
    return mention ? location_of_span(request->analysis, mention->entity->declaration) : NULL;
}

json_t *on_references(Request *request)
{
    const Mention *mention = mention_at(request->analysis, request->offset);
    if (!mention)
        return NULL;
    bool wants_all = json_is_true(json_at(request->params, "context.includeDeclaration"));
    Usages usages = find_usages(request, mention);
    json_t *locations = json_array();
    FOR_EACH (usage, usages.all)
        if (wants_all || !usage.is_declaration)
            json_array_append_new(locations, location_of_span(usage.analysis, usage.span));
    if (usages.is_cut_short)
        server_log(request->server, "the workspace has too many files, so not all were searched");
    usages_free(usages);
    return locations;
}

json_t *on_highlight(Request *request)
{
    Analysis *analysis = request->analysis;
    const Mention *mention = mention_at(analysis, request->offset);
    if (!mention)
        return NULL;
    json_t *highlights = json_array();
    Mentions mentions = mentions_of(analysis);
    FOR_EACH (other, mentions)
        if (other.entity == mention->entity && other.span.source == analysis->focus)
            json_array_append_new(highlights,
                                  json_pack("{so}", "range", range_of_span(analysis, other.span)));
    return highlights;
}
