/* Renames one thing everywhere.
 *
 * The new texts are compiled before they are offered. A rename is refused unless every name then
 * means what it did, and there is no new error. That one test covers clashes, hiding, capture by a
 * lambda or a macro, and reserved words, in both dialects. */
#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "driver/setl/lsp/server.h"

typedef struct {
    Request *request;
    const Entity *entity;
    const char *name;
    Usages usages;
    const char *new_file; /* of a package that `use` finds by its file's name; or NULL */
} Renaming;

static const Mention *find_subject(Request *request)
{
    const Analysis *analysis = request->analysis;
    const Mention *mention = mention_at(request->analysis, request->offset);
    const Entity *entity = mention ? mention->entity : NULL;
    if (!entity || entity->kind == ENTITY_FILE)
        refuse_request(request, ERROR_FAILED, "there is no name of the program's own here");
    else if (!analysis->files.items[entity->declaration.source].path)
        refuse_request(request, ERROR_FAILED, "'%s' comes with the compiler", entity->name);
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

static const Source *home_of(const Renaming *renaming)
{
    return renaming->request->analysis->sources.all.items[renaming->entity->declaration.source];
}

static const SourceFile *home_file_of(const Renaming *renaming)
{
    return &renaming->request->analysis->files.items[renaming->entity->declaration.source];
}

static const char *choose_new_file(const Renaming *renaming)
{
    const Program *program = renaming->request->analysis->program;
    const char *path = home_of(renaming)->name, *file = base_name(path);
    size_t length = strlen(renaming->entity->name);
    bool is_for_others = program && program->package;
    FOR_EACH (usage, renaming->usages.all)
        is_for_others |= strcmp(file_of(&usage)->path, home_file_of(renaming)->path) != 0;
    if (renaming->entity->kind != ENTITY_PACKAGE || !is_for_others ||
        !strcasecmp(renaming->name, renaming->entity->name) ||
        strncasecmp(file, renaming->entity->name, length) != 0 || file[length] != '.')
        return NULL;
    char *new_file = arena_format(renaming->request->arena, "%.*s%s%s", (int)(file - path), path,
                                  renaming->name, file + length);
    for (char *at = new_file + (file - path); *at != '.'; at++)
        *at = (char)tolower((unsigned char)*at);
    return new_file;
}

static void add_moved_draft(const Renaming *renaming, Drafts *drafts)
{
    Arena *arena = renaming->request->arena;
    const Buffer *edited = table_get(drafts, home_file_of(renaming)->path);
    Buffer *moved = NEW(arena, Buffer);
    if (edited)
        buffer_append(moved, edited->bytes, edited->length);
    else
        buffer_append(moved, home_of(renaming)->text, home_of(renaming)->length);
    table_put(arena, drafts, real_path(arena, renaming->new_file), moved);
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

static const char *find_obstacle(const Renaming *renaming)
{
    Server *server = renaming->request->server;
    const char *file = renaming->new_file;
    if (renaming->usages.is_cut_short)
        return "might be missed in some files, since the workspace has too many to search";
    if (renaming->usages.has_unwritten)
        return "cannot be put in where a macro pastes the old one together";
    if (file && !server->client.renames_files)
        return "needs the package's file to be renamed too, which this editor cannot do";
    if (file && (!access(file, F_OK) || document_named(server, file)))
        return arena_format(server->arena, "is taken by the file %s", base_name(file));
    return NULL;
}

static const char *try_rename(const Renaming *renaming)
{
    const char *harm = find_obstacle(renaming);
    if (harm)
        return harm;
    Drafts drafts = write_drafts(renaming->request->arena, renaming->usages, renaming->name);
    if (renaming->new_file)
        add_moved_draft(renaming, &drafts);
    FOR_EACH (analysis, renaming->usages.analyses)
        harm = harm ? harm : find_harm(renaming->request, analysis, &drafts);
    for (uint32_t i = 0; i < drafts.capacity; i++)
        if (drafts.entries[i].value)
            buffer_free(drafts.entries[i].value);
    return harm;
}

/* By URI. */
static json_t *list_changes(const Renaming *renaming)
{
    json_t *changes = json_object();
    FOR_EACH (usage, renaming->usages.all) {
        const char *uri = file_of(&usage)->uri;
        if (!json_object_get(changes, uri))
            json_object_set_new(changes, uri, json_array());
        json_array_append_new(json_object_get(changes, uri),
                              json_pack("{soss}", "range",
                                        range_of_span(usage.analysis, usage.span), "newText",
                                        renaming->name));
    }
    return changes;
}

static json_t *workspace_edit(const Renaming *renaming)
{
    json_t *changes = list_changes(renaming), *steps = json_array(), *edits;
    if (!renaming->new_file)
        return json_pack("{so}", "changes", changes);
    const char *uri;
    json_object_foreach(changes, uri, edits) json_array_append_new(
        steps, json_pack("{s{sssn}sO}", "textDocument", "uri", uri, "version", "edits", edits));
    json_array_append_new(
        steps, json_pack("{ssssss}", "kind", "rename", "oldUri", home_file_of(renaming)->uri,
                         "newUri", uri_of_path(renaming->request->arena, renaming->new_file)));
    return json_pack("{so}", "documentChanges", steps);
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
    Renaming renaming = {request, mention->entity, name, .usages = find_usages(request, mention)};
    renaming.new_file = choose_new_file(&renaming);
    const char *harm = try_rename(&renaming);
    json_t *edit = harm ? refuse_request(request, ERROR_FAILED, "the name '%s' %s", name, harm)
                        : workspace_edit(&renaming);
    usages_free(renaming.usages);
    return edit;
}
