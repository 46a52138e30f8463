/* Joins a program and its packages into one module: their scopes, what is exported and imported,
 * and the order in which they are initialised. */
#include <inttypes.h>
#include <string.h>

#include "frontend/standard/resolver/resolver.h"

typedef struct {
    Package *package;
    const Part *interface, *body;
    Scope *public;
} PackageParts;

typedef struct {
    Resolver resolver;
    PartList parts;
    Scope **scopes;      /* of each part; NULL for one that is in error */
    Table packages;      /* to their PackageParts */
    uint32_t program_at; /* among the parts; their count if there is no program */
} Module;

static const char *name_of(const Part *part)
{
    return part->name ? part->name->word->text : NULL;
}

static PackageParts *package_of(const Module *module, const Token *name)
{
    return table_get(&module->packages, name->word->text);
}

const char *public_symbol(Arena *arena, const Package *package, const char *name)
{
    return arena_format(arena, "setl_%s__%s", package->name, name);
}

/* FNV-1a, with a zero after the text. */
static uint64_t hash_text(uint64_t hash, const char *text, size_t length)
{
    for (size_t i = 0; i <= length; i++)
        hash = (hash ^ (i < length ? (unsigned char)text[i] : 0)) * 1099511628211U;
    return hash;
}

/* Over the tokens, so that layout, comments and the case of words make no difference. A classic
 * file has only the headers of its routines. */
static uint64_t hash_interface(const PackageParts *parts)
{
    uint64_t hash = 14695981039346656037U;
    const Part *part = parts->interface;
    for (const Token *token = part->first; token != part->last; token++)
        hash = hash_text(hash, token->word ? token->word->text : token->text, token->length);
    for (uint32_t i = 0; part->guest && i < parts->package->routines.count; i++) {
        const Routine *routine = parts->package->routines.items[i];
        hash = hash_text(hash, routine->name, strlen(routine->name));
        FOR_EACH (parameter, routine->parameters)
            hash = hash_text(hash, parameter.mode == MODE_RD ? "rd" : "rw", 2);
    }
    return hash;
}

static void name_initialiser(Module *module, const PackageParts *parts, Routine *routine)
{
    Arena *arena = module->resolver.arena;
    Package *package = parts->package;
    const char *name = arena_format(arena, "0init_%016" PRIx64, hash_interface(parts));
    routine->name = package->name;
    routine->span = package->span;
    routine->linkage = package->linkage;
    routine->symbol = public_symbol(arena, package, name);
    package->initialiser = routine;
}

/* Declaring */

static void refuse_second(Resolver *r, const Part *part, const Part *first)
{
    report(r, part->name->span, "the package '%s' has a second %s", name_of(part),
           part->kind == PART_INTERFACE ? "interface" : "body");
    diagnose(r->diagnostics, SEVERITY_NOTE, first->name->span, "the first is here");
}

static void publish_variables(Resolver *r, Package *package, uint32_t first_global)
{
    for (uint32_t i = first_global; i < r->program->globals.count; i++) {
        Variable *variable = r->program->globals.items[i];
        variable->linkage = package->linkage;
        variable->symbol = public_symbol(r->arena, package, variable->name);
        PUSH(r->arena, package->globals, variable);
    }
}

static void declare_routine(Resolver *r, Scope *scope, Definition *definition)
{
    Meaning *meaning = declare(r, scope, definition->name, MEANS_ROUTINE);
    meaning->definition = definition;
    index_routine(r, meaning->entity, definition);
}

static Scope *declare_interface(Module *module, const Part *part)
{
    Resolver *r = &module->resolver;
    const PackageParts *earlier = package_of(module, part->name);
    if (earlier) {
        refuse_second(r, part, earlier->interface);
        return NULL;
    }
    Package *package = NEW(r->arena, Package);
    *package =
        (Package){.name = name_of(part), .span = part->name->span, .has_body = part->has_body};
    if (part->is_imported)
        package->linkage = LINK_IMPORTED;
    else if (!part->is_foreign && module->program_at == module->parts.count)
        package->linkage = LINK_EXPORTED;
    PUSH(r->arena, r->program->packages, package);

    PackageParts *parts = NEW(r->arena, PackageParts);
    *parts = (PackageParts){package, part, NULL, new_scope(r, NULL)};
    table_put(r->arena, &module->packages, package->name, parts);
    parts->public->name = package->name;
    index_part(r, parts->public, part);
    uint32_t first_global = r->program->globals.count;
    declare_body(r, parts->public, &part->body, NULL);
    publish_variables(r, package, first_global);
    FOR_EACH (header, part->definitions)
        declare_routine(r, parts->public, header);
    return parts->public;
}

static bool has_header(const Definition *definition, const Definition *header)
{
    if (definition->calling != header->calling || definition->is_variadic != header->is_variadic ||
        definition->formals.count != header->formals.count)
        return false;
    for (uint32_t i = 0; i < header->formals.count; i++) {
        if (definition->formals.items[i].mode != header->formals.items[i].mode)
            return false;
    }
    return true;
}

static void declare_definition(Resolver *r, Scope *scope, Definition *definition)
{
    const Meaning *public = look_up_member(scope->outer, definition->name->word);
    if (!public || public->kind != MEANS_ROUTINE || public->definition->routine) {
        declare_routine(r, scope, definition);
        return;
    }
    index_routine(r, public->entity, definition);
    public->definition->routine = definition->routine;
    if (!has_header(definition, public->definition)) {
        report(r, definition->name->span,
               "'%s' differs from its header in its kind, or in its parameters' number or modes",
               public->name);
        diagnose(r->diagnostics, SEVERITY_NOTE, public->span, "the header is here");
    }
}

static void add_used(Module *module, const Part *part, Scope *scope)
{
    FOR_EACH (name, part->uses) {
        const PackageParts *used = package_of(module, name);
        if (!used)
            continue;
        PUSH(module->resolver.arena, scope->used, used->public);
        index_used_package(&module->resolver, scope, used->public, name);
    }
}

/* A program, or a package's body, whose scope lies inside that of its interface. */
static Scope *declare_implementation(Module *module, const Part *part)
{
    Resolver *r = &module->resolver;
    Scope *scope = new_scope(r, NULL);
    scope->name = part->name ? name_of(part) : "";
    if (part->kind == PART_PACKAGE_BODY) {
        PackageParts *parts = package_of(module, part->name);
        if (!parts)
            report(r, part->name->span, "this body has no interface; write 'package %s; ... end;'",
                   scope->name);
        else if (parts->body)
            refuse_second(r, part, parts->body);
        if (!parts || parts->body)
            return NULL;
        parts->body = part;
        parts->package->has_body = true;
        scope->outer = parts->public;
        if (scope->sight)
            scope->sight->outer = parts->public->sight;
    }
    index_part(r, scope, part);
    add_used(module, part, scope);
    declare_body(r, scope, &part->body, NULL);
    FOR_EACH (definition, part->definitions)
        declare_definition(r, scope, definition);
    return scope;
}

/* A header that no body here defines is a routine of another module, or of C. */
static void publish_routines(Resolver *r, const PackageParts *parts)
{
    Package *package = parts->package;
    FOR_EACH (header, parts->interface->definitions) {
        const Token *name = header->name;
        if (header->routine) {
            header->routine->linkage = package->linkage;
        } else {
            header->routine = ast_routine(r->program, name->word->text, name->span);
            header->routine->linkage = LINK_IMPORTED;
            add_parameters(r, new_scope(r, NULL), header);
            if (parts->body)
                diagnose(r->diagnostics, SEVERITY_WARNING, name->span,
                         "the body of '%s' does not define '%s', so C must supply it",
                         package->name, name->word->text);
        }
        header->routine->symbol = public_symbol(r->arena, package, name->word->text);
        PUSH(r->arena, package->routines, header->routine);
    }
}

/* Classic routines have headers only once they are translated, which needs those that they call. */
static void declare_guest(Module *module, const Part *part)
{
    Resolver *r = &module->resolver;
    PackageParts *parts = package_of(module, part->name);
    FOR_EACH (name, part->uses) {
        const PackageParts *used = package_of(module, name);
        if (used && used->interface->guest && !used->package->routines.count)
            report(r, name->span, "classic files cannot use each other in a circle, as '%s' does",
                   name->word->text);
    }
    Scope *scope = new_scope(r, NULL);
    add_used(module, part, scope);
    resolve_guest(r, part, scope, parts->public, parts->package);
    if (part->has_run)
        part->routine->body.count = 0;
}

static void declare_parts(Module *module)
{
    PartList parts = module->parts;
    for (uint32_t i = 0; i < parts.count; i++) {
        if (parts.items[i]->kind == PART_INTERFACE)
            module->scopes[i] = declare_interface(module, parts.items[i]);
    }
    for (uint32_t i = 0; i < parts.count; i++) {
        if (parts.items[i]->kind != PART_INTERFACE)
            module->scopes[i] = declare_implementation(module, parts.items[i]);
    }
    FOR_EACH (package, module->resolver.program->packages)
        publish_routines(&module->resolver, table_get(&module->packages, package->name));
    FOR_EACH (part, parts)
        if (part->guest && part->kind == PART_INTERFACE && module->scopes[part_at])
            declare_guest(module, part);
}

/* Initialising */

static Stmt *call_of(Arena *arena, Routine *routine)
{
    return ast_evaluate(arena, ast_call(arena, routine->span, routine, (ExprList){0}));
}

/* Resolves what a part runs at the start, and gives whether that is anything. */
static bool resolve_start(Module *module, uint32_t index)
{
    Resolver *r = &module->resolver;
    const Part *part = module->parts.items[index];
    if (!module->scopes[index])
        return false;
    if (part->is_imported) {
        name_initialiser(module, package_of(module, part->name), part->routine);
        part->routine->locals.count = 0;
        return true;
    }
    if (part->guest && part->kind == PART_PROGRAM)
        resolve_guest(r, part, module->scopes[index], NULL, NULL);
    if (part->guest)
        return part->routine->body.count;
    r->scope = new_scope(r, module->scopes[index]);
    if (r->scope->sight)
        r->scope->sight->extent = part->extent;
    r->routine = part->routine;
    resolve_body(r, &part->body);
    return part->routine->body.count;
}

/* Makes each exported package's initialiser run `start`, which runs only once. */
static void export_initialisers(Module *module, Routine *start)
{
    Program *program = module->resolver.program;
    FOR_EACH (package, program->packages) {
        if (package->linkage != LINK_EXPORTED)
            continue;
        Routine *routine =
            program->package ? ast_routine(program, "", package->span) : program->main;
        program->package = program->package ? program->package : package->name;
        name_initialiser(module, table_get(&module->packages, package->name), routine);
        PUSH(program->arena, routine->body, call_of(program->arena, start));
    }
}

static Routine *routine_that_runs_once(Program *program, const Part *part)
{
    Arena *arena = program->arena;
    Span span = part->name->span;
    Routine *routine = ast_routine(program, name_of(part), span);
    Variable *has_run = ast_temporary(program, NULL, span);
    Expr *test = ast_binary(arena, span, BI_EQUAL, ast_read(arena, span, has_run),
                            ast_boolean(arena, span, true));
    StmtList leave = STMTS(arena, ast_stmt(arena, STMT_RETURN, span));
    routine->body = STMTS(arena, ast_branch(arena, span, test, leave, (StmtList){0}),
                          ast_store(arena, span, has_run, ast_boolean(arena, span, true)));
    return routine;
}

/* A lone interface with no variables describes routines in C, and needs no object of its own. */
static bool is_only_interface(PartList parts)
{
    if (parts.count > 1 || parts.items[0]->guest)
        return false;
    FOR_EACH (declaration, parts.items[0]->body.declarations) {
        if (declaration.kind == DECLARE_VAR || declaration.kind == DECLARE_INIT)
            return false;
    }
    return true;
}

/* An interface whose constants are compiled in still stands for an object elsewhere, which must be
 * started, and must have been made for this very interface. */
static void start_supplier(Module *module, const Part *part, Routine *start)
{
    if (part->kind != PART_INTERFACE || !part->is_foreign || part->is_imported || part->has_body ||
        part->definitions.count == 0)
        return;
    Program *program = module->resolver.program;
    Routine *routine = ast_routine(program, "", part->name->span);
    name_initialiser(module, package_of(module, part->name), routine);
    routine->linkage = LINK_IMPORTED;
    PUSH(program->arena, start->body, call_of(program->arena, routine));
}

static void resolve_starts(Module *module)
{
    Program *program = module->resolver.program;
    PartList parts = module->parts;
    bool has_program = module->program_at < parts.count;
    Routine *start =
        has_program ? program->main : routine_that_runs_once(program, parts.items[parts.count - 1]);
    for (uint32_t i = 0; i < parts.count; i++) {
        if (i != module->program_at && resolve_start(module, i))
            PUSH(program->arena, start->body, call_of(program->arena, parts.items[i]->routine));
        if (module->scopes[i])
            start_supplier(module, parts.items[i], start);
    }
    if (has_program) {
        resolve_start(module, module->program_at);
        return;
    }
    export_initialisers(module, start);
    if (is_only_interface(parts)) {
        program->main->linkage = LINK_IMPORTED;
        program->main->body.count = 0;
    }
}

/* A routine that nothing calls needs no definition, so C is not asked for one. */
static void drop_unused_imports(const Module *module)
{
    FOR_EACH (package, module->resolver.program->packages) {
        const PackageParts *parts = table_get(&module->packages, package->name);
        FOR_EACH (header, parts->interface->definitions) {
            if (package->linkage == LINK_PRIVATE && !header->is_used)
                header->routine->linkage = LINK_PRIVATE;
        }
    }
}

void resolve_parts(Program *program, PartList parts, const Session *session,
                   Diagnostics *diagnostics)
{
    Module module = {.resolver = resolver_new(program, diagnostics), .parts = parts};
    module.resolver.session = session;
    module.scopes = (Scope **)arena_allocate(program->arena, parts.count * sizeof(Scope *));
    while (module.program_at < parts.count && parts.items[module.program_at]->kind != PART_PROGRAM)
        module.program_at++;
    declare_parts(&module);
    resolve_starts(&module);
    for (uint32_t i = 0; i < parts.count; i++) {
        if (parts.items[i]->kind == PART_INTERFACE || !module.scopes[i])
            continue;
        FOR_EACH (definition, parts.items[i]->definitions)
            resolve_definition(&module.resolver, module.scopes[i], definition);
    }
    drop_unused_imports(&module);
}
