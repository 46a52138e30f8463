/* What stands in square or curly brackets: enumerations, ranges and formers. Also quantifiers. */
#include "frontend/standard/parser/parser.h"

static bool at_skip(const Parser *p)
{
    TokenKind next = peek(p, 1)->kind;
    return at(p, TOKEN_MINUS) && (next == TOKEN_COMMA || next == TOKEN_CLOSE_SQUARE);
}

static Expr *parse_item(Parser *p)
{
    return at_skip(p) ? ast_expr(p->arena, EXPR_SKIP, advance(p)->span) : parse_expr(p);
}

static Expr *new_former(Parser *p, Expr *element, Loop *loop)
{
    Expr *former = ast_expr(p->arena, EXPR_FORMER, element->span);
    former->former.element = element;
    former->former.loop = loop;
    return former;
}

/* element ':' [ [ 'for' ] iterator ] clauses, entered at the ':' */
static Expr *parse_former(Parser *p, const Token *open, Expr *element)
{
    advance(p);
    Loop *loop = NEW(p->arena, Loop);
    if (take(p, TOKEN_FOR) || !starts_clause(p->at))
        parse_iterator(p, loop);
    if (starts_clause(p->at)) {
        Construct construct;
        open_construct(p, &construct, open);
        Reach *outer = open_reach(p);
        parse_clauses(p, &construct, loop);
        close_reach(p, outer);
        p->construct = construct.outer;
    }
    return new_former(p, element, loop);
}

/* A second tree that reads a name, or a bracketed list of such. NULL for any other target. */
static Expr *reading_of(Parser *p, Expr *target)
{
    const Reference *name = as_reference(target, REFER_NAME);
    if (name)
        return arena_copy(p->arena, name, sizeof *name);
    if (target->kind != EXPR_TUPLE)
        return NULL;
    ExprList items = {0};
    FOR_EACH (item, target->list.items) {
        Expr *reading = reading_of(p, item);
        if (!reading)
            return NULL;
        PUSH(p->arena, items, reading);
    }
    return ast_list(p->arena, EXPR_TUPLE, target->span, items);
}

/* target 'in' expr '|' expr, entered at the 'in'. A target that cannot simply be read again is
 * filled from a temporary, which is then what is collected. */
static Expr *parse_filtering_former(Parser *p, const Token *first, Expr *target)
{
    advance(p);
    Expr *collection = parse_expr(p);
    Iterator iterator = {ITERATE_MEMBERS, target, NULL, collection, span_since(p, first)};
    if (at(p, TOKEN_COLON))
        fail(p, p->at->span,
             "expected '|', found ':'; a condition follows '|', as in '{x in s | c}'");
    else if (!take(p, TOKEN_BAR))
        fail_expecting(p, "'|' and a condition (for a test of membership, write '(x in s)')");

    Loop *loop = NEW(p->arena, Loop);
    loop->filter = parse_expr(p);
    Expr *element = reading_of(p, target);
    if (!element) {
        Span span = target->span;
        Variable *member = ast_temporary(p->program, p->routine, span);
        element = iterator.target = ast_read(p->arena, span, member);
        Stmt *fill = ast_evaluate(p->arena, ast_assign(p->arena, span, target, element));
        loop->filter = ast_block(p->arena, loop->filter->span, STMTS(p->arena, fill), loop->filter);
    }
    PUSH(p->arena, loop->iterators, iterator);
    return new_former(p, element, loop);
}

/* first [ ',' second ] '..' last, entered after the '..' */
static Expr *parse_range(Parser *p, ExprList bounds)
{
    Expr *range = ast_expr(p->arena, EXPR_RANGE, bounds.items[0]->span);
    range->range.first = bounds.items[0];
    range->range.second = bounds.count > 1 ? bounds.items[1] : NULL;
    range->range.last = parse_expr(p);
    return range;
}

static Expr *parse_contents(Parser *p, const Token *open)
{
    const Token *first = p->at;
    Expr *item = at_skip(p) ? parse_item(p) : parse_comparand(p);
    if (at(p, TOKEN_IN))
        return parse_filtering_former(p, first, item);
    item = finish_expr(p, first, item);
    if (at(p, TOKEN_COLON))
        return parse_former(p, open, item);
    if (at(p, TOKEN_BAR) || at(p, TOKEN_FOR))
        fail(p, p->at->span, "expected ':', found '%s'; a former is written '{e : x in s | c}'",
             p->at->word->text);

    ExprList items = EXPRS(p->arena, item);
    while (take(p, TOKEN_COMMA))
        PUSH(p->arena, items, parse_item(p));
    if (items.count <= 2 && take(p, TOKEN_DOTS))
        return parse_range(p, items);
    if (starts_operand(p->at) && p->at->after_blank && !cure_for_habit(p) && !p->at->starts_line)
        fail_expecting(p, "',' between the items");
    return ast_list(p->arena, EXPR_TUPLE, open->span, items);
}

Expr *parse_collection(Parser *p)
{
    const Token *open = advance(p);
    bool is_set = open->kind == TOKEN_OPEN_CURLY;
    TokenKind closer = is_set ? TOKEN_CLOSE_CURLY : TOKEN_CLOSE_SQUARE;
    Expr *expr =
        at(p, closer) ? ast_expr(p->arena, EXPR_TUPLE, open->span) : parse_contents(p, open);
    expect_closer(p, closer, open);

    expr->span = span_since(p, open);
    if (expr->kind == EXPR_FORMER)
        expr->former.is_set = is_set;
    else if (expr->kind == EXPR_RANGE)
        expr->range.is_set = is_set;
    else if (is_set)
        expr->kind = EXPR_SET;
    return expr;
}

/* ( 'exists' | 'notexists' | 'forall' ) parts '|' expr */
Expr *parse_quantifier(Parser *p)
{
    const Token *keyword = advance(p);
    Expr *expr = ast_expr(p->arena, EXPR_QUANTIFIER, keyword->span);
    expr->quantifier.which = keyword->kind == TOKEN_EXISTS   ? QUANTIFY_EXISTS
                             : keyword->kind == TOKEN_FORALL ? QUANTIFY_FORALL
                                                             : QUANTIFY_NOT_EXISTS;
    expr->quantifier.loop = NEW(p->arena, Loop);
    parse_iterator_parts(p, expr->quantifier.loop);
    expect(p, TOKEN_BAR);
    expr->quantifier.condition = parse_expr(p);
    expr->span = span_since(p, keyword);
    return expr;
}
