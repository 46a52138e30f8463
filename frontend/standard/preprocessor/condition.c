/* Evaluates the condition of an `#if`: a C expression in 64-bit integers, which wrap. */
#include <stdlib.h>
#include <string.h>

#include "frontend/standard/preprocessor/macros.h"
#include "frontend/standard/syntax/lexer.h"

enum { DEEPEST_CONDITION = 200, SHIFT_MASK = 63 };

typedef struct {
    Macros *macros;
    TokenRun rest;
    Span whole;
    unsigned depth;
    unsigned skipping; /* inside operands that `&&`, `||` or `?` do not need */
    bool failed;
} Condition;

/* Each operator with its precedence and what it gives. A division's `b` is never 0 or -1. */
#define C_OPERATORS(X)                                  \
    X(OR, "||", 1, a || b)                              \
    X(AND, "&&", 2, a &&b)                              \
    X(BIT_OR, "|", 3, a | b)                            \
    X(BIT_XOR, "^", 4, a ^ b)                           \
    X(BIT_AND, "&", 5, a &b)                            \
    X(EQUAL, "==", 6, a == b)                           \
    X(UNEQUAL, "!=", 6, a != b)                         \
    X(LESS, "<", 7, a < b)                              \
    X(AT_MOST, "<=", 7, a <= b)                         \
    X(GREATER, ">", 7, a > b)                           \
    X(AT_LEAST, ">=", 7, a >= b)                        \
    X(LEFT, "<<", 8, (uint64_t)a << (b & SHIFT_MASK))   \
    X(RIGHT, ">>", 8, a >> (b & SHIFT_MASK))            \
    X(ADD, "+", 9, (uint64_t)a + (uint64_t)b)           \
    X(SUBTRACT, "-", 9, (uint64_t)a - (uint64_t)b)      \
    X(MULTIPLY, "*", 10, ((uint64_t)a) * ((uint64_t)b)) \
    X(DIVIDE, "/", 10, a / b)                           \
    X(REMAINDER, "%", 10, a % b)

typedef enum {
#define X(id, text, precedence, result) C_##id,
    C_OPERATORS(X)
#undef X
        C_NONE
} COperator;

static const struct {
    const char *text;
    int precedence;
} operators[] = {
#define X(id, text, precedence, result) {text, precedence},
    C_OPERATORS(X)
#undef X
        {"", 0},
};

static int64_t fail(Condition *c, const char *message)
{
    Span span = c->rest.at != c->rest.end ? c->rest.at->span : c->whole;
    if (!c->failed)
        diagnose(c->macros->diagnostics, SEVERITY_ERROR, span, "%s", message);
    c->failed = true;
    c->rest.at = c->rest.end;
    return 0;
}

static bool take(Condition *c, const char *text)
{
    if (c->rest.at == c->rest.end || !token_spells(c->rest.at, text))
        return false;
    c->rest.at++;
    return true;
}

static int64_t apply(Condition *c, COperator op, int64_t a, int64_t b)
{
    if ((op == C_DIVIDE || op == C_REMAINDER) && !b)
        return c->skipping ? 0 : fail(c, "this condition divides by zero");
    if ((op == C_DIVIDE || op == C_REMAINDER) && b == -1)
        return op == C_DIVIDE ? (int64_t)(0 - (uint64_t)a) : 0;
    switch (op) {
#define X(id, text, precedence, result) \
    case C_##id:                        \
        return (int64_t)(result);
        C_OPERATORS(X)
#undef X
    default:
        return 0;
    }
}

static int64_t evaluate(Condition *c, int lowest, bool is_needed);

static int64_t evaluate_atom(Condition *c)
{
    const Token *token = c->rest.at;
    int64_t value = 0;
    if (token == c->rest.end)
        return fail(c, "this condition ends where a value is expected");
    if (token->kind == TOKEN_NUMBER) {
        char *rest;
        value =
            (int64_t)strtoull(arena_copy(c->macros->arena, token->text, token->length), &rest, 0);
        if (rest[strspn(rest, "uUlL")])
            return fail(c, "a condition takes only integers, written as in C");
    } else if (token->kind == TOKEN_STRING && token->length == 3) {
        value = (unsigned char)token->text[1];
    } else if (!token_is_word(token)) {
        return fail(c, "expected an integer or a macro in this condition");
    }
    c->rest.at++;
    return value;
}

static int64_t evaluate_operand(Condition *c)
{
    int tightest = operators[C_MULTIPLY].precedence + 1;
    if (take(c, "!"))
        return !evaluate(c, tightest, true);
    if (take(c, "~"))
        return ~evaluate(c, tightest, true);
    if (take(c, "-"))
        return apply(c, C_SUBTRACT, 0, evaluate(c, tightest, true));
    if (take(c, "+"))
        return evaluate(c, tightest, true);
    if (!take(c, "("))
        return evaluate_atom(c);
    int64_t value = evaluate(c, 0, true);
    return take(c, ")") ? value : fail(c, "expected ')' in this condition");
}

static COperator take_operator(Condition *c, int lowest)
{
    COperator op = C_OR;
    while (op < C_NONE && !(operators[op].precedence >= lowest && take(c, operators[op].text)))
        op++;
    return op;
}

/* Takes the operators of precedence `lowest` and above; 0 is that of `? :`. */
static int64_t evaluate(Condition *c, int lowest, bool is_needed)
{
    if (c->depth >= DEEPEST_CONDITION)
        return fail(c, "this condition is nested too deeply");
    c->depth++;
    c->skipping += !is_needed;
    int64_t value = evaluate_operand(c);
    for (COperator op; (op = take_operator(c, lowest)) != C_NONE;) {
        bool is_settled = (op == C_OR && value) || (op == C_AND && !value);
        value = apply(c, op, value, evaluate(c, operators[op].precedence + 1, !is_settled));
    }
    if (!lowest && take(c, "?")) {
        int64_t then = evaluate(c, 0, value);
        int64_t otherwise =
            take(c, ":") ? evaluate(c, 0, !value) : fail(c, "expected ':' in this condition");
        value = value ? then : otherwise;
    }
    c->skipping -= !is_needed;
    c->depth--;
    return value;
}

/* Replaces `defined X` and `defined(X)`, before X could be expanded. */
static TokenList answer_defined(Condition *c)
{
    TokenList tokens = {0};
    while (c->rest.at != c->rest.end) {
        if (!take(c, "defined")) {
            PUSH(c->macros->arena, tokens, *c->rest.at++);
            continue;
        }
        bool is_bracketed = take(c, "(");
        if (c->rest.at == c->rest.end || !token_is_word(c->rest.at)) {
            fail(c, "'defined' needs the name of a macro");
            break;
        }
        const Token *name = c->rest.at++;
        const char *answer = macro_is_defined(c->macros, name) ? "1" : "0";
        PUSH(c->macros->arena, tokens, *lex_text(c->macros->vocabulary, answer, name->span).items);
        if (is_bracketed && !take(c, ")"))
            fail(c, "expected ')' in this condition");
    }
    return tokens;
}

bool condition_holds(Macros *macros, const Token *directive, TokenRun line)
{
    Condition c = {macros, line, span_join(directive->span, line.end[-1].span), 0, 0, false};
    TokenList tokens = {0};
    macros_expand(macros, token_run(answer_defined(&c)), &tokens);
    c.rest = token_run(tokens);
    int64_t value = evaluate(&c, 0, true);
    if (c.rest.at != c.rest.end)
        fail(&c, "a condition takes C's operators, such as '==', '!=', '&&', '||' and '!'");
    return value && !c.failed;
}
