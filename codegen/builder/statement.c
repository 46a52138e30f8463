/* Statements. */
#include "codegen/builder/builder.h"

static Block *block_of_label(Builder *b, Label *const *label)
{
    Block *block = table_find(&b->labels, (const char *)label, sizeof(Label *));
    if (!block) {
        block = new_block(b);
        table_store(b->module->scratch, &b->labels, (const char *)label, sizeof(Label *), block);
    }
    return block;
}

static const LoopExits *exits_of(const Builder *b, const Loop *loop)
{
    const LoopExits *exits = b->loops;
    while (exits->loop != loop)
        exits = exits->outer;
    return exits;
}

/* An `if` that is all of an `else` shares the outer one's end, so a long nest of them has one join.
 * A debugger must stop at each, though. */
static void build_if(Builder *b, const Stmt *stmt)
{
    Block *after = new_block(b);
    for (;;) {
        FOR_EACH (arm, stmt->choice.arms) {
            Block *then = new_block(b), *otherwise = new_block(b);
            build_condition(b, arm.condition, then, otherwise);
            b->block = then;
            build_statements(b, arm.body);
            emit_jump(b, after);
            b->block = otherwise;
        }
        StmtList rest = stmt->choice.otherwise;
        if (rest.count != 1 || rest.items[0]->kind != STMT_IF || b->module->options.debug_info)
            break;
        stmt = rest.items[0];
        b->statement = stmt->span;
    }
    build_statements(b, stmt->choice.otherwise);
    emit_enter(b, after);
}

/* For a jump out of the loops up to `last`, or out of all. The body of a `try` cannot see how far
 * they have got, so there each counts as a whole scan. */
static void leave_loops(Builder *b, const LoopExits *last)
{
    if (b->try)
        return;
    for (const LoopExits *exits = b->loops; exits; exits = exits == last ? NULL : exits->outer)
        emit_leaving_levels(b, exits->run, 0);
}

static void build_loop_body(Builder *b, void *body)
{
    build_statements(b, *(const StmtList *)body);
}

static void build_loop_statement(Builder *b, Stmt *stmt)
{
    Query query = {stmt->loop.header, .body = stmt->loop.body};
    if (stmt->loop.fold == BI_ADD || stmt->loop.fold == BI_MIN || stmt->loop.fold == BI_MAX) {
        query.fold = stmt->loop.fold;
        query.element = stmt->loop.element;
    }
    Sum outer = b->planner ? begin_sum(b) : b->sum;
    build_loop(b, &query, build_loop_body, &stmt->loop.body);
    const Expr *total = query.fold ? stmt->loop.total : b->sum.total;
    if (b->sum.has_plan)
        build_store(b, total, with_others(b, build_expr(b, total)));
    b->sum = outer;
}

static void build_statement(Builder *b, Stmt *stmt)
{
    b->statement = stmt->span;
    if (b->module->options.debug_info && stmt->kind != STMT_BLOCK)
        emit(b, IR_STEP, site_at(b, stmt->span), 0, NULL);
    switch (stmt->kind) {
    case STMT_EXPR:
        build_expr(b, stmt->expr);
        break;
    case STMT_BLOCK:
        build_statements(b, stmt->block);
        break;
    case STMT_IF:
        build_if(b, stmt);
        break;
    case STMT_LOOP:
        build_loop_statement(b, stmt);
        break;
    case STMT_QUIT:
        leave_loops(b, exits_of(b, stmt->target_loop));
        emit_jump(b, exits_of(b, stmt->target_loop)->quit);
        break;
    case STMT_CONTINUE:
        emit_jump(b, exits_of(b, stmt->target_loop)->next);
        break;
    case STMT_LABEL:
        emit_enter(b, block_of_label(b, &stmt->label));
        emit_metered_step(b);
        if (b->module->options.recoverable)
            emit(b, IR_POLL, site_at(b, stmt->span), 0, NULL);
        break;
    case STMT_GOTO:
        emit_jump(b, block_of_label(b, &stmt->label));
        break;
    case STMT_RETURN:
        emit_set(b, b->result, stmt->expr ? build_expr(b, stmt->expr) : emit_word(b, SETL_OM));
        leave_loops(b, NULL);
        emit_jump(b, b->exit);
        break;
    case STMT_TRY:
        build_try(b, stmt);
        break;
    case STMT_EXTRACT:
        build_extraction(b, stmt);
        break;
    }
}

void build_statements(Builder *b, StmtList statements)
{
    FOR_EACH (stmt, statements)
        build_statement(b, stmt);
}
