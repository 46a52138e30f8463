/* Statements go on lines of their own, and each expression is one `(head operand ...)`. */
#include "frontend/core/ast_print.h"

#include "frontend/core/ast_walk.h"

typedef struct {
    Visitor visitor;
    FILE *out;
    int depth;
    LIST(const Loop *) loops; /* that are open; jumps name them by their depth */
    Arena *arena;
} Printer;

static const char *const expr_names[] = {
#define X(id, name) name,
    EXPR_KINDS(X)
#undef X
};

static const char *const stmt_names[] = {
#define X(id, name) name,
    STMT_KINDS(X)
#undef X
};

static void print_expr(Visitor *visitor, Expr *expr);

static void start_line(const Printer *printer, const char *word)
{
    fprintf(printer->out, "\n%*s%s", 2 * printer->depth, "", word);
}

static void print_indented(Printer *printer, StmtList statements)
{
    printer->depth++;
    ast_walk_stmts(&printer->visitor, statements);
    printer->depth--;
}

static void print_variable(FILE *out, const Variable *variable)
{
    fputs(variable->owner ? " " : " @", out);
    if (variable->name)
        fputs(variable->name, out);
    else
        fprintf(out, "%%%u", variable->index);
}

static void print_string(FILE *out, const char *bytes, size_t length)
{
    fputs(" '", out);
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        fprintf(out, byte < ' ' || byte > '~' || byte == '\'' || byte == '\\' ? "\\x%02x" : "%c",
                byte);
    }
    fputc('\'', out);
}

static void print_operator(FILE *out, Operator op)
{
    if (op.builtin || op.routine)
        fprintf(out, " %s", op.routine ? op.routine->name : builtins[op.builtin].name);
}

static void print_test(Printer *printer, const char *word, Expr *test)
{
    if (!test)
        return;
    fprintf(printer->out, " (%s", word);
    print_expr(&printer->visitor, test);
    fputc(')', printer->out);
}

static void print_clause(Printer *printer, const char *word, StmtList statements)
{
    if (!statements.count)
        return;
    fprintf(printer->out, " (%s", word);
    printer->depth++;
    print_indented(printer, statements);
    printer->depth--;
    fputc(')', printer->out);
}

/* Leaves the loop open. */
static void print_loop(Printer *printer, const Loop *loop)
{
    static const char *const kinds[] = {"members", "entries", "images"};
    PUSH(printer->arena, printer->loops, loop);
    FOR_EACH (iterator, loop->iterators) {
        fprintf(printer->out, " (%s", kinds[iterator.kind]);
        print_expr(&printer->visitor, iterator.target);
        print_expr(&printer->visitor, iterator.collection);
        if (iterator.key)
            print_expr(&printer->visitor, iterator.key);
        fputc(')', printer->out);
    }
    print_test(printer, "filter", loop->filter);
    print_clause(printer, "init", loop->init);
    print_clause(printer, "doing", loop->doing);
    print_test(printer, "while", loop->while_test);
    print_clause(printer, "step", loop->step);
    print_test(printer, "until", loop->until_test);
    print_clause(printer, "term", loop->term);
}

static void print_over_loop(Printer *printer, const char *word, const Loop *loop, Expr *inner)
{
    fprintf(printer->out, " (%s", word);
    print_loop(printer, loop);
    print_expr(&printer->visitor, inner);
    printer->loops.count--;
    fputc(')', printer->out);
}

static void print_head(FILE *out, const Expr *expr)
{
    if (expr->kind == EXPR_BUILTIN) {
        fprintf(out, " (%s", builtins[expr->call.builtin].symbol + sizeof "setl");
        return;
    }
    fprintf(out, " (%s", expr_names[expr->kind]);
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_CLOSURE)
        fprintf(out, " %s", expr->call.routine->name);
    else if (expr->kind == EXPR_ROUTINE)
        fprintf(out, " %s", expr->routine->name);
    else if (expr->kind == EXPR_FOLD)
        print_operator(out, expr->fold.op);
    else if (expr->kind == EXPR_ASSIGN)
        print_operator(out, expr->assign.op);
    else if (expr->kind == EXPR_RANGE)
        fprintf(out, " %s%s", expr->range.is_set ? "set" : "tuple",
                expr->range.descends ? " down" : "");
}

static void print_compound(Printer *printer, const Expr *expr)
{
    print_head(printer->out, expr);
    printer->depth += expr->kind == EXPR_BLOCK;
    ast_walk_expr(&printer->visitor, expr);
    printer->depth -= expr->kind == EXPR_BLOCK;
    bool is_call =
        expr->kind == EXPR_BUILTIN || expr->kind == EXPR_CALL || expr->kind == EXPR_CALL_VALUE;
    fputs(is_call && expr->call.spreads ? " ...)" : ")", printer->out);
}

static void print_expr(Visitor *visitor, Expr *expr)
{
    static const char *const quantifiers[] = {"exists", "notexists", "forall"};
    Printer *printer = (Printer *)visitor;
    FILE *out = printer->out;
    switch (expr->kind) {
    case EXPR_OM:
    case EXPR_ABSENT:
    case EXPR_SKIP:
    case EXPR_NARGS:
        fprintf(out, " %s", expr_names[expr->kind]);
        break;
    case EXPR_BOOLEAN:
        fputs(expr->truth ? " true" : " false", out);
        break;
    case EXPR_INTEGER:
        fprintf(out, " %.*s", (int)expr->text.length, expr->text.bytes);
        break;
    case EXPR_REAL:
        fprintf(out, " (real %.17g)", expr->real);
        break;
    case EXPR_STRING:
        print_string(out, expr->text.bytes, expr->text.length);
        break;
    case EXPR_VARIABLE:
        print_variable(out, expr->variable);
        break;
    case EXPR_FORMER:
        print_over_loop(printer, expr->former.is_set ? "set-former" : "tuple-former",
                        expr->former.loop, expr->former.element);
        break;
    case EXPR_QUANTIFIER:
        print_over_loop(printer, quantifiers[expr->quantifier.which], expr->quantifier.loop,
                        expr->quantifier.condition);
        break;
    default:
        print_compound(printer, expr);
    }
}

static void print_choice(Printer *printer, const Stmt *stmt)
{
    FOR_EACH (arm, stmt->choice.arms) {
        if (arm_at)
            start_line(printer, "elseif");
        print_expr(&printer->visitor, arm.condition);
        print_indented(printer, arm.body);
    }
    if (stmt->choice.otherwise.count)
        start_line(printer, "else");
    print_indented(printer, stmt->choice.otherwise);
}

static uint32_t depth_of_loop(const Printer *printer, const Loop *loop)
{
    uint32_t depth = printer->loops.count;
    while (depth && printer->loops.items[depth - 1] != loop)
        depth--;
    return depth;
}

static void print_stmt(Visitor *visitor, Stmt *stmt)
{
    Printer *printer = (Printer *)visitor;
    start_line(printer, stmt_names[stmt->kind]);
    switch (stmt->kind) {
    case STMT_BLOCK:
        print_indented(printer, stmt->block);
        break;
    case STMT_IF:
        print_choice(printer, stmt);
        break;
    case STMT_LOOP:
        fprintf(printer->out, " %u", printer->loops.count + 1);
        print_loop(printer, stmt->loop.header);
        print_indented(printer, stmt->loop.body);
        printer->loops.count--;
        break;
    case STMT_TRY:
        print_indented(printer, stmt->attempt.body);
        start_line(printer, "catch");
        print_indented(printer, stmt->attempt.handler);
        break;
    case STMT_QUIT:
    case STMT_CONTINUE:
        fprintf(printer->out, " %u", depth_of_loop(printer, stmt->target_loop));
        break;
    case STMT_LABEL:
    case STMT_GOTO:
        fprintf(printer->out, " %s", stmt->label->name ? stmt->label->name : "%");
        break;
    default:
        if (stmt->kind == STMT_EXTRACT)
            fprintf(printer->out, " %s", builtins[stmt->extract.how].name);
        ast_walk_stmt(visitor, stmt);
    }
}

static void print_linkage(FILE *out, Linkage linkage, const char *symbol)
{
    if (linkage != LINK_PRIVATE)
        fprintf(out, " %s %s", linkage == LINK_EXPORTED ? "exported" : "imported", symbol);
}

static void print_routine(Printer *printer, const Routine *routine)
{
    static const char *const modes[] = {"", " rw", " wr"};
    FILE *out = printer->out;
    fprintf(out, "routine %s", routine->name);
    FOR_EACH (parameter, routine->parameters) {
        fputs(modes[parameter.mode], out);
        print_variable(out, parameter.variable);
    }
    fputs(routine->is_variadic ? " ..." : "", out);
    print_linkage(out, routine->linkage, routine->symbol);
    print_indented(printer, routine->body);
    fputc('\n', out);
}

void ast_print(const Program *program, FILE *out)
{
    Printer printer = {
        .visitor = {print_expr, print_stmt, NULL}, .out = out, .arena = program->arena};
    FOR_EACH (global, program->globals) {
        fputs("global", out);
        print_variable(out, global);
        print_linkage(out, global->linkage, global->symbol);
        print_test(&printer, "always", global->literal);
        fputc('\n', out);
    }
    FOR_EACH (routine, program->routines)
        print_routine(&printer, routine);
}
