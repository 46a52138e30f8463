/* The header and trailer of `iff` and `ifx`. */
#include <stdlib.h>

#include "frontend/classic/parse/parser.h"

enum { LEAST_MULTI_TEST = 3 };

/* Moves a last `to name;` out of the statements. */
static void split_successor(Definition *definition)
{
    StatementList *statements = &definition->body.statements;
    if (!definition->value && statements->count &&
        statements->items[statements->count - 1]->kind == STATEMENT_TO)
        definition->successor = statements->items[--statements->count]->label;
}

/* '(' expression ')', before a '?'; or '(' statements ['=' expression] ')' */
static Definition *read_code(ClassicParser *p)
{
    Definition *code = NEW(p->arena, Definition);
    const Word *opener = pass_word(p);
    if (opener->partner && opener->partner[1].kind == WORD_QUESTION) {
        code->value = read_expression(p);
    } else {
        Scope scope;
        open_scope(p, &scope, opener);
        scope.is_definition = true;
        read_enclosed(p, opener, &code->body, &code->value);
        p->scope = scope.outer;
        split_successor(code);
    }
    require_closer(p, opener);
    code->span = span_from(p, opener->span);
    return code;
}

static void note_node_name(ClassicParser *p, const Word *name)
{
    table_put(p->arena, &p->unit->nodes, name->symbol->name, (Word *)name);
}

static void read_test_mark(ClassicParser *p, Iff *iff, IffNode *node)
{
    node->kind = IFF_TEST;
    node->descendant_count = 2;
    if (node->iteration)
        get_stuck(p, node->iteration->span, "an iteration header cannot stand before a test");
    const Word *count = pass_if(p, WORD_INTEGER);
    if (!count)
        return;
    unsigned long descendants = strtoul(count->text, NULL, 10);
    if (!node->name)
        get_stuck(p, count->span, "a multi-test needs a name, by which its header is imbedded");
    else if (descendants < LEAST_MULTI_TEST)
        get_stuck(p, count->span, "a multi-test has 3 or more descendants; for 2, write just '?'");
    else
        iff_name(p->arena, iff, node->name)->is_multi_test = true;
    node->kind = IFF_MULTI_TEST;
    node->descendant_count = descendants < UINT32_MAX ? descendants : UINT32_MAX;
}

/* node = [header] (['to'] (name | 'quit') | code) ['?' [integer] | '+'] */
static IffNode read_node(ClassicParser *p, Iff *iff)
{
    IffNode node = {.kind = IFF_ACTION, .span = p->next->span};
    if (starts_loop_header(p))
        node.iteration = read_loop_header(p, NULL);
    bool is_exit = pass_if(p, WORD_TO) || looks_at(p, WORD_QUIT);
    if (!is_exit && looks_at(p, WORD_LEFT_PAREN))
        node.code = read_code(p);
    else
        node.name = looks_at(p, WORD_QUIT) ? pass_word(p) : require_name(p, "a node");
    if (node.name)
        note_node_name(p, node.name);

    if (!is_exit && pass_if(p, WORD_QUESTION)) {
        read_test_mark(p, iff, &node);
    } else if (!is_exit && pass_if(p, WORD_PLUS)) {
        node.kind = IFF_COMPOSITE;
        node.descendant_count = 1;
    }
    node.span = span_from(p, node.span);
    return node;
}

/* In level order, each node takes the first place that those before it have left open. */
static bool check_node_count(ClassicParser *p, IffTree tree)
{
    uint64_t places = 1;
    const IffNode *short_of_nodes = NULL;
    for (uint32_t i = 0; i < tree.count; i++) {
        if (i == places) {
            syntax_error(p->syntax, tree.items[i].span,
                         "too many nodes: the tree is complete before this one; a test needs its "
                         "'?', and a composite node its '+'");
            return false;
        }
        places += tree.items[i].descendant_count;
        if (places > tree.count && !short_of_nodes)
            short_of_nodes = &tree.items[i];
    }
    if (short_of_nodes)
        syntax_error(p->syntax, short_of_nodes->span,
                     "too few nodes: this one needs %u below it; 'quit' stands for doing nothing",
                     short_of_nodes->descendant_count);
    return !short_of_nodes;
}

/* header = node {[','] node} ';' */
static bool read_header(ClassicParser *p, Iff *iff, IffTree *tree)
{
    const Word *keyword = p->next - 1;
    do {
        PUSH(p->arena, *tree, read_node(p, iff));
        pass_if(p, WORD_COMMA);
        if (looks_at(p, WORD_COLON) || looks_at(p, WORD_DEFINES))
            get_stuck(p, p->next[-1].span, "the header needs a ';' before the first definition");
    } while (!p->is_stuck && !pass_if(p, WORD_SEMICOLON));
    mark_words(p, MARK_DRAWING, keyword);
    p->is_muted |= p->is_stuck;
    return !p->is_stuck && check_node_count(p, *tree);
}

static void read_definition_body(ClassicParser *p, const Word *name, Definition *definition)
{
    Scope scope;
    open_scope(p, &scope, name);
    scope.is_definition = true;
    Body *outer = p->body;
    p->body = &definition->body;
    bool is_value = p->next[-1].kind == WORD_DEFINES;
    if (!is_value) {
        read_til(p, &scope);
        scope.ends_at_labels = !scope.til;
        read_statements(p, &p->body->statements);
    }
    const Word *sign = is_value ? NULL : pass_if(p, WORD_ASSIGN);
    if (is_value || sign) {
        definition->value = read_expression(p);
        require_semicolon(p);
        if (sign)
            mark_words(p, MARK_STATEMENT, sign);
        recover_past(p, WORD_SEMICOLON);
    }
    p->body = outer;
    split_successor(definition);
    if (scope.til)
        close_scope(p, &scope);
    p->scope = scope.outer;
}

/* definition = name ':' ['til' name ';'] statements ['=' e ';'] | name ':=' e ';'
 *            | name ':' 'iff' header
 * False if it is not sound enough for the tree to be checked. */
static bool read_definition(ClassicParser *p, Iff *iff)
{
    const Word *word = pass_word(p);
    bool has_colon = pass_word(p)->kind == WORD_COLON;
    if (has_colon)
        mark_words(p, MARK_FOLLOWING, word + 1);
    note_node_name(p, word);
    IffName *name = iff_name(p->arena, iff, word);
    const Definition *earlier = name->definition;
    if (earlier && !p->is_muted) {
        syntax_error(p->syntax, word->span, "the node '%s' is defined twice", word->symbol->name);
        diagnose(p->syntax->diagnostics, SEVERITY_NOTE, earlier->span, "the first definition");
    }
    Definition *definition = name->definition = NEW(p->arena, Definition);
    definition->span = word->span;
    if (name->is_multi_test && has_colon && pass_if(p, WORD_IFF))
        return read_header(p, iff, &definition->imbedded) && !earlier;
    read_definition_body(p, word, definition);
    return !earlier;
}

/* Whether the word after a `;` shows that the statement around an `ifx` is not over. */
static bool continues_statement(const ClassicParser *p, const Iff *ifx, const Word *word)
{
    switch (word->kind) {
    case WORD_SEMICOLON:
    case WORD_COMMA:
    case WORD_THEN:
    case WORD_RIGHT_PAREN:
    case WORD_RIGHT_BRACE:
    case WORD_RIGHT_BRACKET:
    case WORD_RIGHT_ANGLE:
        return true;
    case WORD_ASSIGN:
        return p->statement_start == ifx->keyword;
    default:
        return word->kind != WORD_NAME && is_binary_word(word) && !is_spelt(p, word, '<');
    }
}

/* 'end' 'ifx' [name], and a ';' unless the statement needs that one itself; or just that ';' */
static void close_ifx(ClassicParser *p, const Iff *ifx, Scope *scope)
{
    bool is_named = looks_at(p, WORD_END) && look(p, 1)->kind == WORD_IFX;
    if (is_named && !is_plain_name(look(p, 2)) && look(p, 2)->kind != WORD_LEFT_PAREN) {
        p->next += 2;
    } else if (is_named || (looks_at(p, WORD_END) && look(p, 1)->kind == WORD_SEMICOLON)) {
        read_end_words(p, scope);
    } else if (!looks_at(p, WORD_SEMICOLON)) {
        close_scope(p, scope);
        p->is_stuck = true;
    }
    p->scope = scope->outer;
    if (looks_at(p, WORD_SEMICOLON) && continues_statement(p, ifx, look(p, 1)))
        pass_word(p);
}

/* ('iff' | 'ifx') header {definition} end */
Iff *read_iff(ClassicParser *p)
{
    Iff *iff = NEW(p->arena, Iff);
    iff->keyword = pass_word(p);
    PUSH(p->arena, p->syntax->iffs, iff);
    Scope scope;
    open_scope(p, &scope, iff->keyword);
    Ending outer = p->ending;
    p->ending = (Ending){0};
    p->iff_depth++;

    bool is_sound = read_header(p, iff, &iff->header);
    while (is_label(p)) {
        const Word *name = p->next;
        is_sound &= read_definition(p, iff);
        mark_words(p, MARK_STATEMENT, name);
    }

    p->iff_depth--;
    p->ending = outer;
    if (iff->keyword->kind == WORD_IFX)
        close_ifx(p, iff, &scope);
    else
        close_scope(p, &scope);
    iff->span = span_from(p, iff->keyword->span);
    if (is_sound && p->syntax->parsed_up_to == UINT32_MAX)
        iff_connect(p->syntax, iff);
    return iff;
}
