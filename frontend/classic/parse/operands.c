/* Operands: primaries, their applications, and monadic operators. */
#include "frontend/classic/parse/parser.h"

Node *new_node(ClassicParser *p, NodeKind kind, Span span)
{
    Node *node = NEW(p->arena, Node);
    *node = (Node){.kind = kind, .span = span};
    return node;
}

static Node *error_node(ClassicParser *p)
{
    return new_node(p, NODE_ERROR, p->next->span);
}

Node *name_node(ClassicParser *p, const Word *word)
{
    if (!word)
        return error_node(p);
    Node *node = new_node(p, NODE_NAME, word->span);
    node->word = word;
    word->symbol->value_uses++;
    p->syntax->mentions_vardef |= word->symbol->predefined == PREDEFINED_VARDEF;
    return node;
}

bool is_bare_name(const Node *node)
{
    return node->kind == NODE_NAME && !node->parenthesised && !node->word->is_dotted;
}

void note_call(ClassicParser *p, Node *call)
{
    PUSH(p->arena, p->unit->calls, (CallSite){.node = call});
}

static void mark_assigned(void *parser, const Word *name)
{
    ClassicParser *p = parser;
    unit_name(p->arena, p->unit, name->symbol, name->span)->is_assigned = true;
}

void note_assigned(ClassicParser *p, const Node *target)
{
    syntax_visit_bases(target, mark_assigned, p);
}

bool closes_tuple(const ClassicParser *p, const Word *word)
{
    return word->kind == WORD_RIGHT_ANGLE || (p->ending.at_angle && is_spelt(p, word, '>'));
}

/* Whether `word` can begin an operand, and can mean nothing else after one. */
static bool only_starts_operand(const Word *word)
{
    Role role = classic_words[word->kind].role;
    switch (word->kind) {
    case WORD_NAME:
        return !word->is_dotted || word->symbol->predefined || word->symbol->is_monadic ||
               word->symbol->library[SYNTAX_PREFIX];
    case WORD_INTEGER:
    case WORD_REAL:
    case WORD_STRING:
    case WORD_BITS:
    case WORD_PERIOD:
    case WORD_LEFT_ANGLE:
    case WORD_ALIAS1:
    case WORD_ALIAS2:
    case WORD_IF:
    case WORD_IFX:
    case WORD_FORALL:
    case WORD_EXISTS:
        return true;
    default:
        return role == ROLE_CONSTANT || role == ROLE_MONADIC;
    }
}

static bool starts_operand(const ClassicParser *p, const Word *word)
{
    return only_starts_operand(word) || classic_words[word->kind].monadic ||
           word->kind == WORD_LEFT_PAREN || word->kind == WORD_LEFT_BRACE ||
           word->kind == WORD_LEFT_BRACKET || (word->kind == WORD_EXP && !p->pattern_depth) ||
           (word->kind == WORD_LT && is_spelt(p, word, '<'));
}

static bool is_monadic_name(const ClassicParser *p, const Word *word)
{
    const Symbol *symbol = word->symbol;
    if (word->is_dotted && symbol->is_monadic)
        return true;
    if (symbol->predefined == PREDEFINED_TYPE)
        return word->is_dotted ? starts_operand(p, word + 1)
                               : p->pattern_depth && only_starts_operand(word + 1);
    bool is_other =
        symbol->predefined || symbol->library[SYNTAX_VALUE] || symbol->library[SYNTAX_PROC];
    return word->is_dotted &&
           (symbol->library[SYNTAX_PREFIX] || (!is_other && starts_operand(p, word + 1)));
}

static bool is_monadic_word(const ClassicParser *p, const Word *word)
{
    if (word->kind == WORD_NAME)
        return is_monadic_name(p, word);
    return classic_words[word->kind].monadic || word->kind == WORD_EXP;
}

Node *monadic_node(ClassicParser *p, const Word *op, Node *operand)
{
    Node *node = new_node(p, NODE_MONADIC, span_join(op->span, operand->span));
    node->monadic.op = op;
    node->monadic.operand = operand;
    if (op->kind == WORD_NAME)
        note_call(p, node);
    return node;
}

/* conditional = 'if' expression 'then' expression 'else' expression */
static Node *read_conditional(ClassicParser *p)
{
    const Word *keyword = pass_word(p);
    Node *node = new_node(p, NODE_CONDITIONAL, keyword->span);
    node->conditional.condition = read_expression(p);
    require(p, WORD_THEN);
    node->conditional.then = read_expression(p);
    require(p, WORD_ELSE);
    node->conditional.otherwise = read_reaching(p, REACH_ALL);
    node->span = span_from(p, node->span);
    if (keyword[-1].kind != WORD_ELSE)
        mark_words(p, MARK_CHOICE, keyword);
    if (looks_at(p, WORD_END) && look(p, 1)->kind == WORD_IF)
        get_stuck(p, p->next->span, "a conditional expression has no 'end if'");
    return node;
}

static Node *read_parenthesised(ClassicParser *p)
{
    const Word *opener = pass_word(p);
    Node *node = read_expression(p);
    if (looks_at(p, WORD_COMMA) && opener[-1].kind == WORD_PRINT)
        get_stuck(p, p->next->span, "'print' takes its list without parentheses: 'print a, b;'");
    require_closer(p, opener);
    node->parenthesised = true;
    node->span = span_from(p, opener->span);
    return node;
}

static Node *read_literal(ClassicParser *p)
{
    const Word *word = pass_word(p);
    p->syntax->makes_bits |= word->kind == WORD_BITS || word->kind == WORD_NULB;
    if (word->kind == WORD_NEWAT && looks_at(p, WORD_LEFT_PAREN) &&
        p->next->partner == p->next + 1) {
        p->next += 2;
        mark_words(p, MARK_FOLLOWING, word + 1);
    }
    Node *node = new_node(p, NODE_LITERAL, span_from(p, word->span));
    node->word = word;
    return node;
}

static Node *read_ifx(ClassicParser *p)
{
    Iff *ifx = read_iff(p);
    Node *node = new_node(p, NODE_IFX, ifx->span);
    node->ifx = ifx;
    mark_words(p, MARK_HANGING, ifx->keyword);
    return node;
}

static bool may_lack_operand(const Word *op)
{
    Role role = classic_words[op->kind].role;
    bool is_operator = op->kind == WORD_NAME || role > ROLE_CONSTANT;
    return role == ROLE_MONADIC || role == ROLE_COMPARISON || (is_operator && op->is_dotted);
}

/* In a pattern a missing operand is `.`, since a word swallows the period that follows it. */
static Node *missing_operand(ClassicParser *p)
{
    const Word *before = p->next - 1, *found = look(p, 0);
    bool compares = classic_words[found->kind].role == ROLE_COMPARISON && !closes_tuple(p, found);
    if (p->pattern_depth && (compares || may_lack_operand(before)))
        return new_node(p, NODE_SUBJECT,
                        (Span){before->span.source, before->span.end - 1, before->span.end});
    want(p, "an expression");
    return error_node(p);
}

static Node *read_primary(ClassicParser *p)
{
    const Word *word = look(p, 0);
    switch (word->kind) {
    case WORD_NAME:
    case WORD_ALIAS1:
    case WORD_ALIAS2:
        return name_node(p, pass_word(p));
    case WORD_INTEGER:
    case WORD_REAL:
    case WORD_STRING:
    case WORD_BITS:
        return read_literal(p);
    case WORD_LEFT_PAREN:
        return read_parenthesised(p);
    case WORD_LEFT_BRACE:
        return read_set(p);
    case WORD_LEFT_BRACKET:
        return read_fold(p);
    case WORD_IFX:
        return read_ifx(p);
    default:
        break;
    }
    if (classic_words[word->kind].role == ROLE_CONSTANT)
        return read_literal(p);
    if (word->kind == WORD_LEFT_ANGLE || (word->kind == WORD_LT && is_spelt(p, word, '<')))
        return read_tuple(p);
    if (word->kind == WORD_PERIOD && p->pattern_depth)
        return new_node(p, NODE_SUBJECT, pass_word(p)->span);
    return missing_operand(p);
}

/* argument = '[' expression ']' | expression */
static Node *read_argument(ClassicParser *p)
{
    if (!looks_at(p, WORD_LEFT_BRACKET) || fold_operator(p))
        return read_expression(p);
    const Word *start = pass_word(p);
    Node *node = new_node(p, NODE_OVER, start->span);
    node->over = read_expression(p);
    require_closer(p, start);
    node->span = span_from(p, start->span);
    return node;
}

static Node *read_slice(ClassicParser *p, Node *base, Node *index)
{
    Node *node = new_node(p, NODE_SLICE, base->span);
    node->slice.base = base;
    node->slice.index = index;
    if (!looks_at(p, WORD_RIGHT_PAREN))
        node->slice.count = read_expression(p);
    return node;
}

/* application = '(' [arguments] ')' | '(' e ':' [e] ')' | '{' arguments '}' | '[' arguments ']' */
static Node *read_application(ClassicParser *p, Node *base)
{
    const Word *opener = pass_word(p);
    mark_words(p, MARK_FOLLOWING, opener);
    bool is_round = opener->kind == WORD_LEFT_PAREN;
    NodeList arguments = {0};
    if (!is_round || !looks_at(p, WORD_RIGHT_PAREN)) {
        /* An image nests one step for each argument. */
        uint32_t depth = p->depth;
        do
            PUSH(p->arena, arguments, read_argument(p));
        while (pass_if(p, WORD_COMMA) && descend(p));
        p->depth = depth;
    }

    Node *node;
    if (is_round && arguments.count == 1 && pass_if(p, WORD_COLON)) {
        mark_words(p, MARK_FOLLOWING, p->next - 1);
        mark_words(p, MARK_LEADING, p->next - 1);
        node = read_slice(p, base, arguments.items[0]);
    } else {
        node = new_node(p, NODE_APPLY, base->span);
        node->apply.bracket = opener->kind;
        node->apply.base = base;
        node->apply.arguments = arguments;
        if (base->kind == NODE_NAME)
            base->word->symbol->value_uses--;
        if (is_round)
            note_call(p, node);
    }
    require_closer(p, opener);
    node->span = span_from(p, base->span);
    return node;
}

Node *read_postfix(ClassicParser *p)
{
    uint32_t depth = p->depth;
    Node *node = read_primary(p);
    while ((looks_at(p, WORD_LEFT_PAREN) || looks_at(p, WORD_LEFT_BRACE) ||
            looks_at(p, WORD_LEFT_BRACKET)) &&
           descend(p))
        node = read_application(p, node);
    p->depth = depth;
    return node;
}

/* monadic = operator monadic | conditional | primary {application} */
static Node *read_nested_monadic(ClassicParser *p)
{
    const Word *word = look(p, 0);
    if (word->kind == WORD_NOT || is_quantifier_sign(word))
        return read_reaching(p, REACH_COMPARISON);
    if (word->kind == WORD_IF)
        return read_conditional(p);
    if (!is_monadic_word(p, word))
        return read_postfix(p);
    bool is_two_stars = word->kind == WORD_EXP && !word->symbol;
    if (is_two_stars)
        p->next->kind = WORD_STAR;
    pass_word(p);
    if (!word->symbol || (looks_at(p, WORD_LEFT_PAREN) && words_touch(word, word + 1)))
        mark_words(p, MARK_LEADING, word);
    Node *node = monadic_node(p, word, read_monadic(p));
    return is_two_stars ? monadic_node(p, word, node) : node;
}

Node *read_monadic(ClassicParser *p)
{
    Node *node = descend(p) ? read_nested_monadic(p) : error_node(p);
    p->depth--;
    return node;
}
