/* Turns the header and trailer of an `iff` into a flow graph, and checks that they fit together. */
#include "frontend/classic/syntax/iff.h"

enum { MAX_VERTICES = 100000 };

typedef struct {
    Syntax *syntax;
    Arena *arena;
    Iff *iff;
    Table descendants; /* "index name" of a multi-test's vertex and descendant, to that vertex */
} Builder;

IffName *iff_name(Arena *arena, Iff *iff, const Word *word)
{
    IffName *name = table_get(&iff->by_name, word->symbol->name);
    if (!name) {
        name = NEW(arena, IffName);
        *name = (IffName){.word = word, .index = iff->names.count};
        table_put(arena, &iff->by_name, word->symbol->name, name);
        PUSH(arena, iff->names, name);
    }
    return name;
}

static bool is_in_header(const IffName *name)
{
    return name->counts[IFF_TEST] || name->counts[IFF_COMPOSITE] || name->counts[IFF_ACTION];
}

bool iff_is_subnode(const IffName *name)
{
    return name->definition && name->definition->value && !is_in_header(name);
}

IffNodeKind iff_reached_kind(const IffName *name)
{
    if (name->counts[IFF_TEST])
        return IFF_TEST;
    return name->counts[IFF_COMPOSITE] ? IFF_COMPOSITE : IFF_ACTION;
}

static const char *title(const Builder *b, const Vertex *vertex)
{
    const IffNode *node = vertex->node;
    return syntax_quote(b->syntax, node->name ? node->name->span : node->span);
}

static void name_vertex(Builder *b, Vertex *vertex)
{
    const IffNode *node = vertex->node;
    if (!node->name || node->name->kind == WORD_QUIT)
        return;
    IffName *name = vertex->name = iff_name(b->arena, b->iff, node->name);
    IffNodeKind kind = node->kind == IFF_MULTI_TEST ? IFF_TEST : node->kind;
    if (!name->counts[kind]++)
        name->first[kind] = vertex;
    vertex->definition = name->definition;
}

/* The parser has made sure that the nodes are just enough. Gives the root. */
static Vertex *add_tree(Builder *b, const IffTree *tree, Vertex *multi_test)
{
    Vertex *vertices = NEW_ARRAY(b->arena, Vertex, tree->count);
    Vertex *unplaced = vertices + 1;
    for (uint32_t i = 0; i < tree->count; i++) {
        const IffNode *node = &tree->items[i];
        vertices[i] = (Vertex){.index = b->iff->vertices.count,
                               .node = node,
                               .definition = node->code,
                               .descendants = unplaced,
                               .multi_test = multi_test};
        unplaced += node->descendant_count;
        name_vertex(b, &vertices[i]);
        PUSH(b->arena, b->iff->vertices, &vertices[i]);
    }
    return vertices;
}

static const char *descendant_key(const Builder *b, const Vertex *multi_test, const Vertex *named)
{
    return arena_format(b->arena, "%u %s", multi_test->index, named->node->name->symbol->name);
}

static bool enter_descendants(Builder *b, Vertex *test)
{
    for (uint32_t i = 0; i < test->node->descendant_count; i++) {
        Vertex *descendant = &test->descendants[i];
        if (!descendant->node->name) {
            syntax_error(b->syntax, descendant->node->span,
                         "a descendant of the multi-test '%s' needs a name to be selected by",
                         title(b, test));
            return false;
        }
        const char *key = descendant_key(b, test, descendant);
        if (table_get(&b->descendants, key)) {
            syntax_error(b->syntax, descendant->node->span,
                         "the multi-test '%s' has two descendants named '%s'; rename one",
                         title(b, test), title(b, descendant));
            return false;
        }
        table_put(b->arena, &b->descendants, key, descendant);
    }
    return true;
}

static bool imbed(Builder *b, Vertex *test)
{
    Span span = test->node->span;
    if (!test->definition || !test->definition->imbedded.count) {
        syntax_error(b->syntax, span,
                     "the multi-test '%s' needs an imbedded header: '%s: iff ...;'", title(b, test),
                     title(b, test));
        return false;
    }
    uint32_t depth = 0;
    for (const Vertex *outer = test->multi_test; outer; outer = outer->multi_test, depth++) {
        if (outer->name == test->name) {
            syntax_error(b->syntax, span, "the multi-test '%s' is imbedded in itself",
                         title(b, test));
            return false;
        }
    }
    if (depth > CLASSIC_MAX_NESTING || b->iff->vertices.count > MAX_VERTICES) {
        syntax_error(b->syntax, span, "the imbedded headers make this tree too large");
        return false;
    }
    test->jump = add_tree(b, &test->definition->imbedded, test);
    return enter_descendants(b, test);
}

static bool select_descendant(Builder *b, Vertex *action)
{
    for (Vertex *test = action->multi_test; test && !action->jump; test = test->multi_test)
        action->jump = table_get(&b->descendants, descendant_key(b, test, action));
    if (action->jump)
        action->jump->is_selected = true;
    return action->jump;
}

static void loop_to_test(Builder *b, Vertex *action)
{
    uint32_t tests = action->name ? action->name->counts[IFF_TEST] : 0;
    if (tests > 1)
        syntax_error(b->syntax, action->node->span,
                     "'%s' stands as a test %u times, so an action cannot lead to it; give the "
                     "one that is meant a name of its own",
                     title(b, action), tests);
    if (tests)
        action->jump = action->name->first[IFF_TEST];
}

static void connect_action(Builder *b, Vertex *action)
{
    if (action->node->name && !select_descendant(b, action))
        loop_to_test(b, action);
    if (action->jump)
        action->definition = NULL;

    Node *value = action->definition ? action->definition->value : NULL;
    if (!value || (action->name && action->name->counts[IFF_COMPOSITE]))
        return;
    if (b->iff->keyword->kind == WORD_IFX)
        PUSH(b->arena, b->iff->values, value);
    else
        syntax_error(b->syntax, value->span,
                     "the action '%s' has a value, which only an action of an 'ifx' may",
                     title(b, action));
}

static void check_definition(const Builder *b, const Vertex *vertex)
{
    const Definition *definition = vertex->definition;
    const char *name = title(b, vertex);
    bool is_test = vertex->node->kind == IFF_TEST;
    if (!definition)
        syntax_error(b->syntax, vertex->node->span,
                     "the %s '%s' has no definition; add '%s%s' after the header",
                     is_test ? "test" : "composite node", name, name,
                     is_test ? " := condition;" : ": statements");
    else if (is_test && !definition->value)
        syntax_error(b->syntax, definition->span,
                     "the definition of the test '%s' must end with its value: '= condition;'",
                     name);
    else if (!is_test && (definition->value || definition->successor))
        syntax_error(b->syntax,
                     definition->value ? definition->value->span : definition->successor->span,
                     "the composite node '%s' goes on to the node below it, so its definition "
                     "cannot end with '%s'",
                     name, definition->value ? "= e;" : "to name;");
}

static void check_all_selected(const Builder *b, const Vertex *test)
{
    for (uint32_t i = 0; i < test->node->descendant_count; i++) {
        if (!test->descendants[i].is_selected)
            syntax_error(b->syntax, test->definition->span,
                         "the imbedded header of '%s' has no action '%s', so that descendant is "
                         "never selected",
                         title(b, test), title(b, &test->descendants[i]));
    }
}

static void check_is_used(const Builder *b, const IffName *name)
{
    const Definition *definition = name->definition;
    if (!definition || definition->value || is_in_header(name))
        return;
    if (definition->body.statements.count || definition->successor)
        syntax_error(b->syntax, definition->span,
                     "'%s' is not in the header, and without a last '= e;' it is no subnode; for "
                     "a label inside a definition, begin that definition with 'til next;'",
                     syntax_quote(b->syntax, definition->span));
}

static void build(Builder *b)
{
    add_tree(b, &b->iff->header, NULL);
    FOR_EACH (vertex, b->iff->vertices) {
        if (vertex->node->kind == IFF_MULTI_TEST && !imbed(b, vertex))
            return;
    }
    FOR_EACH (vertex, b->iff->vertices) {
        if (vertex->node->kind == IFF_ACTION)
            connect_action(b, vertex);
        else if (vertex->node->kind != IFF_MULTI_TEST)
            check_definition(b, vertex);
    }
    FOR_EACH (vertex, b->iff->vertices) {
        if (vertex->node->kind == IFF_MULTI_TEST)
            check_all_selected(b, vertex);
    }
    FOR_EACH (name, b->iff->names)
        check_is_used(b, name);
}

void iff_connect(Syntax *syntax, Iff *iff)
{
    uint32_t earlier_errors = syntax->diagnostics->error_count;
    build(&(Builder){.syntax = syntax, .arena = syntax->sources->arena, .iff = iff});
    if (syntax->diagnostics->error_count > earlier_errors)
        iff->vertices.count = 0;
}
