/* A user's operator changes how a file parses, even before its definition and even if it comes from
 * a package in another file. So each file is first only outlined from its tokens, which also tells
 * what further files are needed. */
#include "frontend/standard/files.h"

#include <ctype.h>
#include <string.h>

#include "frontend/standard/bundled/bundled.h"
#include "frontend/standard/entries.h"
#include "frontend/standard/hosted.h"
#include "frontend/standard/preprocessor/preprocessor.h"
#include "frontend/standard/preprocessor/search.h"

typedef struct {
    Word *word;
    Calling calling;
} UserOperator;

typedef LIST(UserOperator) UserOperators;
typedef struct File File;

typedef struct {
    File *file;
    const Token *interface, *body; /* their first tokens; `body` may be NULL */
    UserOperators public_operators;
    bool has_variables;
} PackageOutline;

struct File {
    TokenList tokens;
    UserOperators operators;
    LIST(const Token *) uses;
    LIST(const Token *) package_parts;
    bool is_bundled;
    Guest *guest;      /* if it is in the classic dialect, and so has no tokens */
    const Token *name; /* of that as a package */
};

typedef struct {
    Parser *parser;
    const FrontendOptions *options;
    Table packages; /* to their outlines */
    Table used;
    LIST(File *) found; /* each after those that it uses */
} Loader;

/* At `op` or `command`: the routine that it starts to define, if any. */
static UserOperator operator_at(const Token *keyword)
{
    if (keyword[1].kind != TOKEN_NAME)
        return (UserOperator){0};
    if (keyword->kind == TOKEN_COMMAND)
        return (UserOperator){keyword[1].word, CALLED_COMMAND};
    const Token *token = keyword + 2;
    if (token++->kind != TOKEN_OPEN_ROUND)
        return (UserOperator){0};
    while (token_is_word(token))
        token++;
    return (UserOperator){keyword[1].word,
                          token->kind == TOKEN_COMMA ? CALLED_INFIX : CALLED_PREFIX};
}

/* At `package`: notes the part, and gives the package if this is its interface. */
static PackageOutline *outline_part(Loader *loader, File *file, const Token *keyword)
{
    Arena *arena = loader->parser->arena;
    bool is_body = keyword[1].kind == TOKEN_BODY;
    const Token *name = keyword + 1 + is_body;
    if (name->kind != TOKEN_NAME)
        return NULL;
    PackageOutline *package = table_get(&loader->packages, name->word->text);
    if (!package) {
        package = NEW(arena, PackageOutline);
        package->file = file;
        table_put(arena, &loader->packages, name->word->text, package);
    }
    if (package->file != file)
        return NULL;
    PUSH(arena, file->package_parts, keyword);
    *(is_body ? &package->body : &package->interface) = keyword;
    return is_body ? NULL : package;
}

static void outline(Loader *loader, File *file)
{
    Arena *arena = loader->parser->arena;
    PackageOutline *interface = NULL;
    const Token *first = file->tokens.items;
    bool may_use = first->kind == TOKEN_PACKAGE || first->kind == TOKEN_PROGRAM ||
                   first->kind == TOKEN_USE || loader->parser->is_at_prompt;
    for (const Token *token = first; token->kind != TOKEN_EOF; token++) {
        if (token > first && token[-1].kind != TOKEN_SEMICOLON)
            continue;
        if (token->kind == TOKEN_PACKAGE || token->kind == TOKEN_PROGRAM) {
            interface = token->kind == TOKEN_PACKAGE ? outline_part(loader, file, token) : NULL;
        } else if (token->kind == TOKEN_OP || token->kind == TOKEN_COMMAND) {
            UserOperator op = operator_at(token);
            if (op.word)
                PUSH(arena, file->operators, op);
            if (op.word && interface)
                PUSH(arena, interface->public_operators, op);
        } else if (token->kind == TOKEN_USE && may_use) {
            for (const Token *name = token + 1; name->kind == TOKEN_NAME; name += 2) {
                PUSH(arena, file->uses, name);
                if (name[1].kind != TOKEN_COMMA)
                    break;
            }
        } else if (interface && (token->kind == TOKEN_VAR || token->kind == TOKEN_INIT)) {
            interface->has_variables = true;
        }
    }
}

static File *read_file(Loader *loader, uint32_t source)
{
    Parser *parser = loader->parser;
    File *file = NEW(parser->arena, File);
    file->is_bundled = bundled_is(parser->program->sources, source);
    file->tokens =
        file->is_bundled
            ? bundled_tokens(parser->vocabulary, parser->program->sources, source)
            : preprocess(parser->vocabulary, source, loader->options, parser->diagnostics);
    outline(loader, file);
    return file;
}

/* The file is named in lower case, or else as the `use` writes it. */
static Search search_package(const Loader *loader, const Token *name)
{
    Sources *sources = loader->parser->program->sources;
    const Source *beside = sources->all.items[name->span.source];
    Search search = search_source(sources, loader->options, beside,
                                  arena_format(sources->arena, "%s.setl", name->word->text));
    if (search.outcome == SEARCH_FOUND || token_spells(name, name->word->text))
        return search;
    return search_source(sources, loader->options, beside,
                         arena_format(sources->arena, "%.*s.setl", (int)name->length, name->text));
}

/* `if_unclear` is the answer for a file that the preprocessor refuses. */
static bool declares_package(const Loader *loader, uint32_t source, const Word *name,
                             bool if_unclear)
{
    Diagnostics unheard = {.sources = loader->parser->program->sources};
    TokenList tokens = preprocess(loader->parser->vocabulary, source, loader->options, &unheard);
    for (const Token *token = tokens.items; token->kind != TOKEN_EOF; token++)
        if (token->kind == TOKEN_PACKAGE && token[1].word == name)
            return true;
    return unheard.error_count && if_unclear;
}

static bool is_its_own_text(const Sources *sources, const Token *use, uint32_t found)
{
    return !strcmp(sources->all.items[use->span.source]->text, sources->all.items[found]->text);
}

/* Is what a `use` has found a classic file with routines? If it does not parse, `errors` say why.
 */
static bool is_guest(const Loader *loader, const Token *name, uint32_t source, Diagnostics *errors)
{
    Sources *sources = loader->parser->program->sources;
    if (bundled_is(sources, source) || is_its_own_text(sources, name, source) ||
        declares_package(loader, source, name->word, false))
        return false;
    const Guest *guest = loader->options->read_guest(sources, source, errors);
    return guest && guest->has_routines;
}

/* A bundled package comes last, but a script that is itself called csv.setl does not hide it. */
static Search search_with_bundled(const Loader *loader, const Token *name)
{
    Search search = search_package(loader, name);
    Diagnostics unheard = {.sources = loader->parser->program->sources};
    if (!bundled_has(name->word->text) || search.outcome == SEARCH_UNREADABLE ||
        (search.outcome == SEARCH_FOUND &&
         (declares_package(loader, search.source, name->word,
                           !is_its_own_text(unheard.sources, name, search.source)) ||
          is_guest(loader, name, search.source, &unheard))))
        return search;
    return (Search){SEARCH_FOUND, bundled_load(loader->parser->program->sources, name->word->text),
                    NULL};
}

static const Token *name_token(const Loader *loader, const char *text, size_t length, Span span)
{
    Arena *arena = loader->parser->arena;
    Token *token = NEW(arena, Token);
    *token = (Token){text, vocabulary_word(loader->parser->vocabulary, text, length), span,
                     (uint32_t)length, .kind = TOKEN_NAME};
    if (!token->word) {
        token->word = NEW(arena, Word);
        token->word->text = arena_copy(arena, text, length);
    }
    return token;
}

static File *file_of_guest(const Loader *loader, Guest *guest, const Token *name)
{
    const Sources *sources = loader->parser->program->sources;
    File *file = NEW(sources->arena, File);
    *file = (File){.guest = guest, .name = name};
    FOR_EACH (span, guest->uses)
        PUSH(sources->arena, file->uses,
             name_token(loader, sources->all.items[span.source]->text + span.begin,
                        span.end - span.begin, span));
    return file;
}

static void refuse_found_file(Parser *parser, const Token *name, uint32_t source,
                              const Diagnostics *as_classic)
{
    const Source *found = parser->program->sources->all.items[source];
    complain(parser, name->span, "'%s' has no 'package %s;'", found->name, name->word->text);
    if (as_classic->error_count && strcasestr(found->text, "define"))
        diagnose(parser->diagnostics, SEVERITY_NOTE, as_classic->all.items[0].span,
                 "nor is it a classic file: %s", as_classic->all.items[0].message);
}

static File *read_found_file(Loader *loader, const Token *name, uint32_t source)
{
    Parser *parser = loader->parser;
    Diagnostics as_classic = {.sources = parser->program->sources};
    if (is_guest(loader, name, source, &as_classic))
        return file_of_guest(
            loader, loader->options->read_guest(as_classic.sources, source, parser->diagnostics),
            name);
    File *file = read_file(loader, source);
    const PackageOutline *package = table_get(&loader->packages, name->word->text);
    if (!package || !package->interface)
        refuse_found_file(parser, name, source, &as_classic);
    return file;
}

static void find_used_packages(Loader *loader, const File *user)
{
    Parser *parser = loader->parser;
    FOR_EACH (name, user->uses) {
        const char *text = name->word->text;
        bool is_known = table_get(&loader->packages, text) || table_get(&loader->used, text);
        table_put(parser->arena, &loader->used, text, name->word);
        if (is_known)
            continue;
        Search search = search_with_bundled(loader, name);
        if (search.outcome != SEARCH_FOUND) {
            complain(parser, name->span, "there is no package '%s' in this file: %s", text,
                     search.problem);
            continue;
        }
        File *file = read_found_file(loader, name, search.source);
        if (loader->options->restricted && file->is_bundled && strcmp(text, "foreign") == 0)
            complain(parser, name->span, "the package foreign is not allowed in restricted mode");
        if (!loader->options->separate_packages || file->guest)
            find_used_packages(loader, file);
        PUSH(parser->arena, loader->found, file);
    }
}

static void mark(UserOperators operators, bool is_on)
{
    FOR_EACH (op, operators)
        op.word->calling = is_on ? op.calling : CALLED_PROC;
}

static void mark_operators(const Loader *loader, const File *file, bool is_on)
{
    FOR_EACH (name, file->uses) {
        const PackageOutline *package = table_get(&loader->packages, name->word->text);
        if (package)
            mark(package->public_operators, is_on);
    }
    mark(file->operators, is_on);
}

/* A classic file has no interface apart from its code, so it is always compiled in. */
static Part *add_guest_part(Parser *parser, const File *file, PartList *parts)
{
    Program *program = parser->program;
    Span start = {.source = file->guest->source};
    Part *part = file->name ? new_part(parser, PART_INTERFACE,
                                       ast_routine(program, file->name->word->text, start))
                            : new_part(parser, PART_PROGRAM, program->main);
    part->guest = file->guest;
    part->name = file->name;
    part->first = part->last = NULL;
    part->has_body = true;
    FOR_EACH (name, file->uses)
        PUSH(parser->arena, part->uses, name);
    PUSH(parser->arena, *parts, part);
    return part;
}

/* A package with no body and no variables has no state to share, so it needs no object of its own.
 */
static void parse_found_file(const Loader *loader, const File *file, PartList *parts)
{
    Parser *parser = loader->parser;
    if (file->guest) {
        add_guest_part(parser, file, parts)->is_foreign = true;
        return;
    }
    mark_operators(loader, file, true);
    FOR_EACH (keyword, file->package_parts) {
        bool is_body = keyword[1].kind == TOKEN_BODY;
        const PackageOutline *package =
            table_get(&loader->packages, keyword[1 + is_body].word->text);
        bool is_imported = loader->options->separate_packages && !file->is_bundled &&
                           (package->body || package->has_variables);
        if (is_imported && (is_body || !table_get(&loader->used, keyword[1].word->text)))
            continue;
        Part *part = parse_package_part(parser, keyword);
        part->is_foreign = true;
        if (file->is_bundled && is_body)
            bundled_link_readers(part);
        /* Routines that are defined elsewhere must see the same variables as we do. */
        bool shares_variables = !package->body && package->has_variables && part->definitions.count;
        part->is_imported = is_imported || shares_variables;
        part->has_body = package->body;
        PUSH(parser->arena, *parts, part);
    }
    mark_operators(loader, file, false);
}

/* An editor still wants the names. Any further errors might only follow from those so far. */
static bool stops_for_errors(Parser *parser)
{
    Sources *sources = parser->program->sources;
    if (!parser->diagnostics->error_count || !sources->names)
        return parser->diagnostics->error_count;
    parser->diagnostics = diagnostics_unheard(sources);
    return false;
}

static void parse_source(Loader *loader, uint32_t index, PartList *parts)
{
    Parser *parser = loader->parser;
    const Session *session = loader->options->session;
    File *file = read_file(loader, index);
    if (stops_for_errors(parser))
        return;
    loader->found.count = 0;
    find_used_packages(loader, file);
    if (stops_for_errors(parser))
        return;

    FOR_EACH (found, loader->found)
        parse_found_file(loader, found, parts);
    if (session)
        forget_redefined_operators(file->tokens);
    mark_operators(loader, file, true);
    parser->hosting = loader->options->hosting;
    if (session && session->is_expression && index == session->entry)
        PUSH(parser->arena, *parts, parse_shown_expression(parser, file->tokens.items, session));
    else
        parse_file(parser, file->tokens.items, parts);
    if (parser->hosting)
        host_parts(parser, *parts, file->tokens);
}

void parse_alone(Parser *parser, TokenList tokens, const FrontendOptions *options)
{
    Parser unheard = *parser;
    unheard.diagnostics = &(Diagnostics){.sources = parser->program->sources};
    Loader loader = {.parser = &unheard, .options = options};
    File file = {.tokens = tokens};
    outline(&loader, &file);
    find_used_packages(&loader, &file);
    mark_operators(&loader, &file, true);
    parse_file(parser, tokens.items, &(PartList){0});
}

/* A classic file is called after its file, up to the first period. */
static const Token *name_of_file(const Loader *loader, uint32_t source)
{
    const char *path = loader->parser->program->sources->all.items[source]->name;
    const char *stem = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    size_t length = strcspn(stem, ".");
    bool is_name = isalpha((unsigned char)*stem);
    for (size_t i = 0; i < length; i++)
        is_name &= isalnum((unsigned char)stem[i]) || stem[i] == '_';
    Span start = {source, 0, 1};
    if (loader->options->hosting)
        return name_token(loader, "main", strlen("main"), start); /* nothing links to it by name */
    if (!is_name)
        complain(loader->parser, start,
                 "a classic package is called after its file, but '%.*s' is not a name",
                 (int)length, stem);
    return is_name ? name_token(loader, stem, length, start) : NULL;
}

PartList parse_for_guest(Parser *parser, Guest *guest, bool is_package,
                         const FrontendOptions *options)
{
    Loader loader = {.parser = parser, .options = options};
    PartList parts = {0};
    File *file =
        file_of_guest(&loader, guest, is_package ? name_of_file(&loader, guest->source) : NULL);
    FOR_EACH (name, file->uses) {
        uint32_t first = parts.count;
        loader.found.count = 0;
        find_used_packages(&loader, &(File){.uses = {&name, 1, 1}});
        if (stops_for_errors(parser))
            return parts;
        FOR_EACH (found, loader.found)
            parse_found_file(&loader, found, &parts);
        while (options->session && name->span.source < guest->source && first < parts.count)
            drop_what_has_run(parts.items[first++]);
    }
    add_guest_part(parser, file, &parts);
    return parts;
}

PartList parse_with_packages(Parser *parser, uint32_t index, const FrontendOptions *options)
{
    Loader loader = {.parser = parser, .options = options};
    PartList parts = {0};
    for (uint32_t earlier = 0; options->session && earlier < index; earlier++)
        parse_source(&loader, earlier, &parts);
    uint32_t first_new = parts.count;
    parse_source(&loader, index, &parts);
    if (!options->session || parser->diagnostics->error_count)
        return parts;
    return merge_entries(parser, options->session, parts, first_new);
}
