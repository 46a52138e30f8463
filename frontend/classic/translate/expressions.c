/* Expressions: literals, operators, and the way to every other kind. */
#include <stdlib.h>

#include "frontend/classic/translate/translator.h"
#include "runtime/classic/kind_codes.h"

static Expr *translate_literal(Translator *t, const Node *node)
{
    const Word *word = node->word;
    const char *text = word->text ? word->text : "";
    Span span = node->span;
    switch (word->kind) {
    case WORD_INTEGER:
        return ast_text(t->arena, EXPR_INTEGER, span, text, word->length);
    case WORD_REAL:
        return ast_real(t->arena, span, strtod(text, NULL));
    case WORD_STRING:
    case WORD_NULC:
        return ast_text(t->arena, EXPR_STRING, span, text, word->length);
    case WORD_BITS:
    case WORD_NULB:
        return ast_unary(t->arena, span, BI_CLASSIC_BITS, ast_string(t->arena, span, text));
    case WORD_NEWAT:
        return operate(t, span, (Operation){.builtin = BI_NEWAT}, (ExprList){0});
    case WORD_NL:
        return ast_expr(t->arena, EXPR_SET, span);
    case WORD_NULT:
        return ast_expr(t->arena, EXPR_TUPLE, span);
    default:
        return ast_expr(t->arena, EXPR_OM, span);
    }
}

Expr *has_type(Translator *t, Span span, Expr *operand, int code)
{
    static const BuiltinId tests[] = {
        [CODE_INTEGER] = BI_IS_INTEGER, [CODE_REAL] = BI_IS_REAL,
        [CODE_CSTRING] = BI_IS_STRING,  [CODE_BOOLEAN] = BI_IS_BOOLEAN,
        [CODE_SET] = BI_IS_SET,         [CODE_TUPLE] = BI_IS_TUPLE,
        [CODE_BLANK] = BI_IS_ATOM,      [CODE_ROUTINE] = BI_IS_ROUTINE,
    };
    if (tests[code])
        return ast_unary(t->arena, span, tests[code], operand);
    return ast_binary(t->arena, span, BI_EQUAL, ast_unary(t->arena, span, BI_CLASSIC_TYPE, operand),
                      ast_integer(t->arena, span, code));
}

static Operation word_operation(Translator *t, const Word *op, Notation notation)
{
    if (op->kind == WORD_NAME || (op->kind == WORD_EXP && notation == NOTATION_MONADIC))
        return named_operator(t, op, notation);
    const WordInfo *info = &classic_words[op->kind];
    bool is_binary = notation == NOTATION_BINARY;
    const char *alias = is_binary ? info->binary_alias : info->monadic_alias;
    Operation operation = {.builtin = is_binary ? info->binary : info->monadic};
    if (alias && t->syntax->mentions_vardef)
        operation.alias_names = classic_alias_names(t->arena, op->kind, alias);
    return operation;
}

static bool is_surely_boolean(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_BOOLEAN:
    case EXPR_QUANTIFIER:
    case EXPR_TRIAL:
    case EXPR_AND: /* made only where bit strings are out of the question */
    case EXPR_OR:
        return true;
    case EXPR_BUILTIN:
        return builtins[expr->call.builtin].result == TY_BOOLEAN;
    default:
        return false;
    }
}

static bool may_be_bits(const Translator *t, const Expr *expr)
{
    return t->syntax->makes_bits && !is_surely_boolean(expr);
}

static Expr *connect(Translator *t, Span span, WordKind op, Expr *left, Expr *right)
{
    if (op == WORD_IMPLIES) {
        Expr *premise = ast_unary(t->arena, left->span, BI_CONDITION, left);
        return ast_pair(t->arena, EXPR_OR, span, ast_unary(t->arena, span, BI_NOT, premise), right);
    }
    if (!may_be_bits(t, left) || !may_be_bits(t, right))
        return ast_pair(t->arena, op == WORD_AND ? EXPR_AND : EXPR_OR, span, left, right);

    StmtList before = {0};
    left = into_temporary(t, left, &before);
    Expr *decisive = ast_boolean(t->arena, span, op == WORD_OR);
    Expr *both = ast_binary(t->arena, span, classic_words[op].binary, left, right);
    return after_statements(t, before,
                            ast_if(t->arena, span,
                                   ast_binary(t->arena, span, BI_EQUAL, left, decisive), decisive,
                                   both));
}

Expr *combine(Translator *t, Span span, const Word *op, Expr *left, Expr *right)
{
    if (classic_words[op->kind].role == ROLE_LOGIC)
        return connect(t, span, op->kind, left, right);
    Operation operation = word_operation(t, op, NOTATION_BINARY);
    if (operation.routine && !operation.routine->is_function) {
        left = as_mere_value(t, left);
        right = as_mere_value(t, right);
    }
    return operate(t, span, operation, EXPRS(t->arena, left, right));
}

static Expr *translate_leaving_bindings(Translator *t, const Node *node);

/* A quantifier's variables stay watched through the rest of the operators that it stands among. */
static Expr *translate_operand(Translator *t, const Node *node)
{
    return node->parenthesised ? translate_node(t, node) : translate_leaving_bindings(t, node);
}

static Expr *translate_image_member(Translator *t, const Node *node, Expr *element)
{
    const Node *image = node->binary.right;
    Expr *set = translate_node(t, image->apply.base);
    Expr *test = on_image(t, node->span, BI_CLASSIC_IN_IMAGE, element, set,
                          translate_all(t, image->apply.arguments));
    return node->binary.op->kind == WORD_IN ? test : ast_unary(t->arena, node->span, BI_NOT, test);
}

static Expr *translate_binary(Translator *t, const Node *node)
{
    const Word *op = node->binary.op;
    if (syntax_callee(node))
        return translate_call(t, node, false);
    Expr *left = translate_operand(t, node->binary.left);
    if ((op->kind == WORD_IN || op->kind == WORD_NOTIN) && !t->syntax->mentions_vardef &&
        is_direct_image(t, node->binary.right))
        return translate_image_member(t, node, left);
    return combine(t, node->span, op, left, translate_operand(t, node->binary.right));
}

static Expr *translate_monadic(Translator *t, const Node *node)
{
    const Word *op = node->monadic.op;
    if (syntax_callee(node))
        return translate_call(t, node, false);
    Expr *operand = translate_operand(t, node->monadic.operand);
    if (op->kind == WORD_NAME && op->symbol->predefined == PREDEFINED_TYPE) {
        if (name_meaning(t, op) != MEANS_PREDEFINED)
            return misuse(t, op->span,
                          "'%s' is the program's own name here; the type test is '%s.'",
                          op->symbol->name, op->symbol->name);
        return has_type(t, node->span, operand, op->symbol->predefined_value);
    }
    Operation operation = word_operation(t, op, NOTATION_MONADIC);
    if (operation.builtin == BI_CLASSIC_NOT && !may_be_bits(t, operand))
        operation.builtin = BI_NOT;
    return operate(t, node->span, operation, EXPRS(t->arena, operand));
}

static Expr *translate_is(Translator *t, const Node *node)
{
    Expr *value = translate_node(t, node->is.value);
    if (t->subject)
        return misuse(t, node->span,
                      "a check cannot have effects, but 'is' assigns; name a value with 'x | ' "
                      "inside brackets, or assign it before the check");
    return ast_assign(t->arena, node->span, translate_target(t, node->is.target), value);
}

static Expr *translate_conditional(Translator *t, const Node *node)
{
    Expr *condition = translate_node(t, node->conditional.condition);
    Expr *then = translate_node(t, node->conditional.then);
    return ast_if(t->arena, node->span, condition, then,
                  translate_node(t, node->conditional.otherwise));
}

static Expr *translate_list(Translator *t, const Node *node)
{
    bool is_set = node->kind == NODE_SET;
    Expr *list = ast_list(t->arena, is_set ? EXPR_SET : EXPR_TUPLE, node->span,
                          translate_all(t, node->items));
    list->list.refuses_om = is_set;
    return list;
}

static Expr *translate_by_kind(Translator *t, const Node *node)
{
    switch (node->kind) {
    case NODE_LITERAL:
        return translate_literal(t, node);
    case NODE_NAME:
        return translate_name(t, node);
    case NODE_SUBJECT:
        return ast_read(t->arena, node->span, t->subject);
    case NODE_MONADIC:
        return translate_monadic(t, node);
    case NODE_BINARY:
        return translate_binary(t, node);
    case NODE_IS:
        return translate_is(t, node);
    case NODE_CONDITIONAL:
        return translate_conditional(t, node);
    case NODE_APPLY:
        return translate_call(t, node, false);
    case NODE_SLICE:
        return translate_slice(t, node, translate_node(t, node->slice.base));
    case NODE_TUPLE:
    case NODE_SET:
        return translate_list(t, node);
    case NODE_FORMER:
        return translate_former(t, node);
    case NODE_FOLD:
        return translate_fold(t, node);
    case NODE_QUANTIFIER:
        return translate_quantifier(t, node);
    case NODE_CHECK:
        return translate_check(t, node);
    case NODE_PATTERN:
        return translate_pattern(t, node);
    case NODE_IFX:
        return translate_ifx(t, node->ifx, false);
    case NODE_SKIP:
        return misuse(t, node->span, "'-' skips a component only in a target");
    case NODE_OVER:
        return misuse(t, node->span, "'[s]' is an argument only of an image; a tuple is '<a, b>'");
    case NODE_ERROR:
        break;
    }
    return ast_expr(t->arena, EXPR_ERROR, node->span);
}

static Expr *translate_leaving_bindings(Translator *t, const Node *node)
{
    if (!go_deeper(t, node->span))
        return ast_expr(t->arena, EXPR_ERROR, node->span);
    Expr *expr = translate_by_kind(t, node);
    t->depth--;
    expr->parenthesised |= node->parenthesised;
    return expr;
}

Expr *translate_node(Translator *t, const Node *node)
{
    const Binding *mark = t->bindings;
    Expr *expr = translate_leaving_bindings(t, node);
    unbind_down_to(t, mark);
    return expr;
}

ExprList translate_all(Translator *t, NodeList nodes)
{
    ExprList list = {0};
    FOR_EACH (node, nodes)
        PUSH(t->arena, list, translate_node(t, node));
    return list;
}
