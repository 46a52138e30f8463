/* Statements that hold no others, and lists of statements. */
#include "frontend/classic/parse/parser.h"

bool is_label(const ClassicParser *p)
{
    WordKind after = look(p, 1)->kind;
    return is_plain_name(look(p, 0)) &&
           (after == WORD_COLON || (after == WORD_DEFINES && p->iff_depth));
}

static void read_label(ClassicParser *p, Statement *statement)
{
    statement->kind = STATEMENT_LABEL;
    statement->label = pass_word(p);
    require(p, WORD_COLON);
    mark_words(p, MARK_FOLLOWING, statement->label + 1);
    PUSH(p->arena, p->body->labels, statement->label);
    table_put(p->arena, &p->unit->labels, statement->label->symbol->name, (Word *)statement->label);
}

/* ('go' 'to' | 'goto' | 'to') name */
static void read_jump(ClassicParser *p, Statement *statement)
{
    const Word *keyword = pass_word(p);
    statement->kind = keyword->kind == WORD_TO ? STATEMENT_TO : STATEMENT_GOTO;
    if (keyword->kind == WORD_GO)
        require(p, WORD_TO);
    if (keyword->kind == WORD_TO && !p->iff_depth)
        get_stuck(p, keyword->span, "'to name;' belongs in an 'iff'; write 'go to' here");
    statement->label =
        p->iff_depth && looks_at(p, WORD_QUIT) ? pass_word(p) : require_name(p, "a label");
}

/* [buffer] ('print' | 'read') expression {',' expression} */
static void read_transfer(ClassicParser *p, Statement *statement, Node *buffer)
{
    bool reads = pass_word(p)->kind == WORD_READ;
    statement->kind = reads ? STATEMENT_READ : STATEMENT_PRINT;
    statement->transfer.buffer = buffer;
    p->syntax->makes_bits |= reads;
    if (buffer)
        note_assigned(p, buffer);
    do {
        Node *item = read_expression(p);
        PUSH(p->arena, statement->transfer.items, item);
        if (reads)
            note_assigned(p, item);
    } while (pass_if(p, WORD_COMMA));
}

/* 'external' name {',' name} */
static void read_externals(ClassicParser *p)
{
    pass_word(p);
    do {
        if (pass_if(p, WORD_ALIAS1) || pass_if(p, WORD_ALIAS2))
            continue;
        const Word *word = require_name(p, "a variable");
        if (!word)
            return;
        Name *name = unit_name(p->arena, p->unit, word->symbol, word->span);
        if (name->is_parameter)
            syntax_error(p->syntax, word->span,
                         "'%s' is a parameter, so it cannot also be the main program's variable",
                         word->symbol->name);
        name->is_external = !name->is_parameter;
        PUSH(p->arena, p->unit->externals, word);
    } while (pass_if(p, WORD_COMMA));
}

static void set_move(ClassicParser *p, Statement *statement, StatementKind kind, Node *element,
                     Node *set)
{
    statement->kind = kind;
    statement->move.element = element;
    statement->move.set = set;
    note_assigned(p, set);
    if (kind == STATEMENT_FROM)
        note_assigned(p, element);
}

static bool is_call(const Node *node)
{
    if (node->kind == NODE_APPLY)
        return node->apply.bracket == WORD_LEFT_PAREN;
    return (node->kind == NODE_MONADIC && node->monadic.op->kind == WORD_NAME) ||
           (node->kind == NODE_BINARY && node->binary.op->kind == WORD_NAME);
}

/* `p;` is `p();`. */
static Node *call_without_arguments(ClassicParser *p, Node *name)
{
    Node *call = new_node(p, NODE_APPLY, name->span);
    call->apply.bracket = WORD_LEFT_PAREN;
    call->apply.base = name;
    name->word->symbol->value_uses--;
    return call;
}

static void reject_expression(ClassicParser *p, const Node *node)
{
    const Word *first = p->statement_start;
    if (first->kind == WORD_IF) {
        get_stuck(p, first->partner[-1].span, "expected ';' before 'else'");
        p->is_muted = true;
    } else if (looks_at(p, WORD_SEMICOLON)) {
        get_stuck(p, node->span, "this is an expression, not a statement; assign it or print it");
    } else if (first->kind == WORD_LEFT_PAREN) {
        get_stuck(p, node->span, "a loop begins '(∀x ∈ s)', '(1 ≤ ∀i ≤ n)' or '(while c)'");
        p->is_muted = true;
    } else {
        want(p, "'='");
    }
}

/* The statements that begin with an expression. False if this is none of them. */
static bool read_after_expression(ClassicParser *p, Statement *statement, Node *node)
{
    if (pass_if(p, WORD_ASSIGN)) {
        statement->kind = STATEMENT_ASSIGN;
        statement->assign.target = node;
        statement->assign.value = read_expression(p);
        note_assigned(p, node);
    } else if (looks_at(p, WORD_PRINT) || looks_at(p, WORD_READ)) {
        if (node->parenthesised && !p->is_stuck)
            reject_expression(p, node);
        read_transfer(p, statement, node);
    } else if (pass_if(p, WORD_OUT)) {
        set_move(p, statement, STATEMENT_OUT, node, read_expression(p));
    } else if (pass_if(p, WORD_FROM)) {
        set_move(p, statement, STATEMENT_FROM, node, read_expression(p));
    } else if (node->kind == NODE_BINARY && node->binary.op->kind == WORD_IN &&
               !node->parenthesised) {
        set_move(p, statement, STATEMENT_IN, node->binary.left, node->binary.right);
    } else if (node->kind == NODE_NAME || is_call(node)) {
        statement->kind = STATEMENT_CALL;
        statement->call = node->kind == NODE_NAME ? call_without_arguments(p, node) : node;
        PUSH(p->arena, p->unit->calls, (CallSite){statement->call, .is_statement = true});
    } else {
        return false;
    }
    return true;
}

static bool read_expression_statement(ClassicParser *p, Statement *statement)
{
    uint32_t earlier_errors = p->syntax->diagnostics->error_count;
    Node *node = read_expression(p);
    if (read_after_expression(p, statement, node))
        return true;
    /* `i + 1 in s;` has already been told where its parentheses go. */
    if (!p->is_stuck && p->syntax->diagnostics->error_count == earlier_errors)
        reject_expression(p, node);
    return false;
}

/* Names the cure if the statement begins in a way that other languages allow. */
static void reject_habits(ClassicParser *p)
{
    const Word *first = look(p, 0), *second = look(p, 1);
    bool is_reserved = first->symbol && first->kind != WORD_NAME && first->kind != WORD_ALIAS1 &&
                       first->kind != WORD_ALIAS2;
    if (is_reserved && (second->kind == WORD_ASSIGN || second->kind == WORD_COLON)) {
        require_name(p, second->kind == WORD_ASSIGN ? "a variable" : "a label");
    } else if (first->kind == WORD_SLASHES || first->kind == WORD_DOLLAR ||
               (first->kind == WORD_MINUS && second->kind == WORD_MINUS)) {
        get_stuck(p, first->span, "a comment is written '/* ... */' in classic SETL");
    } else if (first->kind == WORD_WHILE || first->kind == WORD_FORALL) {
        get_stuck(p, first->span,
                  "a loop's header stands in parentheses: '(%s ...) statements end;'",
                  word_text(p, first));
        p->is_muted = true;
    } else if (first->kind == WORD_TIL) {
        get_stuck(p, first->span, "'til label;' comes first in its scope");
    } else if (first->kind == WORD_ASSIGN) {
        get_stuck(p, first->span, "'= e;' can only be the last statement of a node's definition");
    }
}

/* False if there is nothing to run. */
static bool read_simple_statement(ClassicParser *p, Statement *statement)
{
    const Word *first = look(p, 0);
    switch (first->kind) {
    case WORD_GO:
    case WORD_GOTO:
    case WORD_TO:
        read_jump(p, statement);
        break;
    case WORD_QUIT:
    case WORD_CONTINUE:
        statement->kind = first->kind == WORD_QUIT ? STATEMENT_QUIT : STATEMENT_CONTINUE;
        statement->left_loop = read_loop_name(p, pass_word(p));
        return statement->left_loop;
    case WORD_RETURN:
        statement->kind = STATEMENT_RETURN;
        if (pass_word(p) + 1 != p->block_end && !looks_at(p, WORD_SEMICOLON))
            statement->result = read_expression(p);
        break;
    case WORD_EXIT:
        statement->kind = STATEMENT_EXIT;
        pass_word(p);
        break;
    case WORD_PRINT:
    case WORD_READ:
        read_transfer(p, statement, NULL);
        break;
    case WORD_EXTERNAL:
        read_externals(p);
        return false;
    default:
        return read_expression_statement(p, statement);
    }
    return true;
}

static void read_statement(ClassicParser *p, StatementList *statements)
{
    const Word *outer_start = p->statement_start, *first = p->next;
    p->statement_start = first;
    Statement *statement = NEW(p->arena, Statement);
    bool runs = true;

    descend(p);
    reject_habits(p);
    if (is_label(p)) {
        read_label(p, statement);
    } else if (looks_at(p, WORD_IF) && !first->partner) {
        read_if(p, statement);
    } else if (starts_loop_header(p)) {
        read_loop(p, statement);
    } else if (looks_at(p, WORD_IFF)) {
        statement->kind = STATEMENT_IFF;
        statement->iff = read_iff(p);
    } else {
        runs = read_simple_statement(p, statement);
        statement->span = span_from(p, first->span);
        require_semicolon(p);
    }
    p->depth--;
    mark_words(p, MARK_STATEMENT, first);

    if (!statement->span.end)
        statement->span = span_from(p, first->span);
    if (runs && !p->is_stuck)
        PUSH(p->arena, *statements, statement);
    if (p->next == first)
        p->next++;
    recover_past(p, WORD_SEMICOLON);
    p->statement_start = outer_start;
}

static bool at_end_of_block(const ClassicParser *p)
{
    switch (look(p, 0)->kind) {
    case WORD_EOF:
    case WORD_SEMICOLON:
    case WORD_END:
    case WORD_ELSE:
    case WORD_DEFINE:
    case WORD_DEFINEF:
        return true;
    case WORD_ASSIGN:
        return p->scope && p->scope->is_definition;
    default:
        break;
    }
    return p->next == p->block_end ||
           (is_label(p) && p->scope && (p->scope->ends_at_labels || reaches_til_label(p)));
}

void read_statements(ClassicParser *p, StatementList *statements)
{
    while (!at_end_of_block(p))
        read_statement(p, statements);
}
