/* Renames one thing everywhere.
 *
 * The new texts are compiled before they are offered. A rename is refused unless every name then
 * means what it did, and there is no new error. That one test covers clashes, hiding, capture by a
 * lambda or a macro, and reserved words, in both dialects. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "driver/setl/lsp/server.h"

static bool is_named_after(const Analysis *analysis, const Entity *package)
{
    const char *file = base_name(analysis->sources.all.items[package->declaration.source]->name);
    size_t length = strlen(package->name);
    return !strncasecmp(file, package->name, length) && file[length] == '.';
}

static const Mention *find_subject(Request *request)
{
    const Analysis *analysis = request->analysis;
    const Mention *mention = mention_at(request->analysis, request->offset);
    const Entity *entity = mention ? mention->entity : NULL;
    if (!entity || entity->kind == ENTITY_FILE)
        refuse_request(request, ERROR_FAILED, "there is no name of the program's own here");
    else if (!analysis->files.items[entity->declaration.source].path)
        refuse_request(request, ERROR_FAILED, "'%s' comes with the compiler", entity->name);
    else if (entity->kind == ENTITY_PACKAGE && is_named_after(analysis, entity))
        refuse_request(request, ERROR_FAILED,
                       "'use' finds the package '%s' by its file's name, so that must change too",
                       entity->name);
    return request->error ? NULL : mention;
}

json_t *on_prepare_rename(Request *request)
{
    const Mention *mention = find_subject(request);
    return mention ? range_of_span(request->analysis, mention->span) : NULL;
}

static bool is_name(const char *text)
{
    const char *at = text;
    while (isalnum((unsigned char)*at) || *at == '_')
        at++;
    return isalpha((unsigned char)*text) && !*at;
}

static const SourceFile *file_of(const Usage *usage)
{
    return &usage->analysis->files.items[usage->span.source];
}

/* Goes backwards, so that no edit moves those still to come. */
static Drafts write_drafts(Arena *arena, Usages usages, const char *name)
{
    Drafts drafts = {0};
    for (uint32_t i = usages.all.count; i--;) {
        const Usage *usage = &usages.all.items[i];
        Buffer *text = table_get(&drafts, file_of(usage)->path);
        if (!text) {
            const Source *source = usage->analysis->sources.all.items[usage->span.source];
            table_put(arena, &drafts, file_of(usage)->path, text = NEW(arena, Buffer));
            buffer_append(text, source->text, source->length);
        }
        buffer_splice(text, usage->span.begin, usage->span.end, name, strlen(name));
    }
    return drafts;
}

/* For each mention, the number of the first that names the same thing. */
static uint32_t *partition(Arena *arena, Mentions mentions)
{
    uint32_t *firsts = NEW_ARRAY(arena, uint32_t, mentions.count);
    Table seen = {0};
    for (uint32_t i = 0; i < mentions.count; i++) {
        const char *key = (const char *)&mentions.items[i].entity;
        const uint32_t *first = table_find(&seen, key, sizeof(Entity *));
        firsts[i] = first ? *first : i;
        table_store(arena, &seen, key, sizeof(Entity *), &firsts[i]);
    }
    return firsts;
}

static const char *describe_place(Arena *arena, const Analysis *analysis, Span span)
{
    return arena_format(arena, "line %u of %s", source_line(&analysis->sources, span),
                        base_name(analysis->sources.all.items[span.source]->name));
}

static bool has_error_on_line(const Analysis *analysis, Span span, uint32_t line)
{
    FOR_EACH (found, analysis->diagnostics.all)
        if (found.severity == SEVERITY_ERROR && found.span.source == span.source &&
            source_line(&analysis->sources, found.span) == line)
            return true;
    return false;
}

static const char *find_new_error(Arena *arena, const Analysis *before, const Analysis *after)
{
    FOR_EACH (found, after->diagnostics.all)
        if (found.severity == SEVERITY_ERROR &&
            !has_error_on_line(before, found.span, source_line(&after->sources, found.span)))
            return arena_format(arena, "would be an error on %s: %s",
                                describe_place(arena, after, found.span), found.message);
    return NULL;
}

static const char *find_new_meaning(Arena *arena, Analysis *before, Analysis *after)
{
    Mentions old = mentions_of(before), new = mentions_of(after);
    const uint32_t *old_firsts = partition(arena, old), *new_firsts = partition(arena, new);
    uint32_t at = 0;
    while (at < old.count && at < new.count &&old_firsts[at] == new_firsts[at])
        at++;
    if (at == old.count && at == new.count)
        return NULL;
    return arena_format(arena, "would change what a name means on %s",
                        at < new.count ? describe_place(arena, after, new.items[at].span)
                                       : describe_place(arena, before, old.items[at].span));
}

static const char *find_harm(Request *request, Analysis *before, const Drafts *drafts)
{
    Analysis *after =
        analyse(request->server, before->sources.all.items[0]->name, before->asked, drafts);
    if (!after)
        return "cannot be checked, since a file has gone";
    const char *harm = find_new_error(request->arena, before, after);
    harm = harm ? harm : find_new_meaning(request->arena, before, after);
    analysis_free(after);
    return harm;
}

static const char *try_rename(Request *request, Usages usages, const char *name)
{
    if (usages.is_cut_short)
        return "might be missed in some files, since the workspace has too many to search";
    if (usages.has_unwritten)
        return "cannot be put in where a macro pastes the old one together";
    Drafts drafts = write_drafts(request->arena, usages, name);
    const char *harm = NULL;
    FOR_EACH (analysis, usages.analyses)
        harm = harm ? harm : find_harm(request, analysis, &drafts);
    for (uint32_t i = 0; i < drafts.capacity; i++)
        if (drafts.entries[i].value)
            buffer_free(drafts.entries[i].value);
    return harm;
}

static json_t *list_edits(Usages usages, const char *name)
{
    json_t *changes = json_object();
    FOR_EACH (usage, usages.all) {
        const char *uri = file_of(&usage)->uri;
        if (!json_object_get(changes, uri))
            json_object_set_new(changes, uri, json_array());
        json_array_append_new(json_object_get(changes, uri),
                              json_pack("{soss}", "range",
                                        range_of_span(usage.analysis, usage.span), "newText",
                                        name));
    }
    return json_pack("{so}", "changes", changes);
}

json_t *on_rename(Request *request)
{
    const char *name = json_string_at(request->params, "newName");
    if (!name || !is_name(name))
        return refuse_request(request, ERROR_INVALID_PARAMS,
                              "a name is a letter, followed by letters, digits and underscores");
    const Mention *mention = find_subject(request);
    if (!mention)
        return NULL;
    Usages usages = find_usages(request, mention);
    const char *harm = try_rename(request, usages, name);
    json_t *edit = harm ? refuse_request(request, ERROR_FAILED, "the name '%s' %s", name, harm)
                        : list_edits(usages, name);
    usages_free(usages);
    return edit;
}
