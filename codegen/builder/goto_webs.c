/* Where many jumps lead far back, their cycles either nest as deep, which costs the analyses the
 * square of that, or cross each other, so that no stretch can be split off. Such jumps go by a hub:
 *
 *     goto b;          next := 2; goto hub;
 *     ...              ...
 *     a: ...           next := 1; hub: if next = 1 then goto a; else goto b; end if; a: ...
 *     b: ...           next := 2; goto hub; b: ...
 *
 * The same statements run in the same order. The labels of a hub lie directly in one loop, `try` or
 * routine, so whatever may jump to one of them may jump to any. */
#include "codegen/builder/goto_webs.h"

#include "codegen/ir/rewrites.h"
#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"
#include "frontend/support/table.h"

enum {
    FAR_JUMP = 64,    /* over so many labels */
    FEWEST_ENDS = 64, /* of far jumps back, that make a web */
    CLOSING_ROUNDS = 4,
};

typedef struct Scope Scope;

typedef struct {
    Label *label;
    Stmt *stmt;
    Scope *scope;     /* NULL within an expression */
    uint32_t rank;    /* how many labels the routine has before it */
    uint32_t stretch; /* how many of those up to it have a hub */
    uint32_t number;  /* in its hub, from 1 */
    bool is_far_behind, has_hub;
} Target;

struct Scope {
    uint32_t far_ends;
    LIST(Target *) arms;
    Label *hub;
    Variable *next;
};

typedef struct {
    Stmt *stmt;
    Target *to;
    const Target *after; /* the last label before it, or NULL */
} Jump;

typedef struct {
    Visitor visitor;
    IrModule *module;
    Routine *routine;
    Scope *scope;
    Table targets; /* by the bytes of a label's address */
    LIST(Target *) labels;
    LIST(Jump) jumps;
} Web;

static Target *target_of(Web *web, Label *label)
{
    Target *target = table_find(&web->targets, (const char *)&label, sizeof(Label *));
    if (!target) {
        target = NEW(web->module->scratch, Target);
        target->label = label;
        table_store(web->module->scratch, &web->targets, (const char *)&target->label,
                    sizeof(Label *), target);
    }
    return target;
}

static void visit_expr(Visitor *visitor, Expr *expr)
{
    Web *web = (Web *)visitor;
    Scope *outer = web->scope;
    web->scope = NULL;
    ast_walk_expr(visitor, expr);
    web->scope = outer;
}

static void visit_scope(Web *web, StmtList statements)
{
    Scope *outer = web->scope;
    web->scope = NEW(web->module->scratch, Scope);
    ast_walk_stmts(&web->visitor, statements);
    web->scope = outer;
}

static void visit_stmt(Visitor *visitor, Stmt *stmt)
{
    Web *web = (Web *)visitor;
    if (stmt->kind == STMT_LABEL) {
        Target *target = target_of(web, stmt->label);
        *target = (Target){stmt->label, stmt, web->scope, .rank = web->labels.count};
        PUSH(web->module->scratch, web->labels, target);
    } else if (stmt->kind == STMT_GOTO) {
        const Target *last = web->labels.count ? web->labels.items[web->labels.count - 1] : NULL;
        PUSH(web->module->scratch, web->jumps, (Jump){stmt, target_of(web, stmt->label), last});
    } else if (stmt->kind == STMT_LOOP) {
        ast_walk_loop(visitor, stmt->loop.header);
        visit_scope(web, stmt->loop.body);
    } else if (stmt->kind == STMT_TRY) {
        visit_scope(web, stmt->attempt.body);
        visit_scope(web, stmt->attempt.handler);
    } else {
        ast_walk_stmt(visitor, stmt);
    }
}

/* The labels that it passes; negative if it leads forwards. */
static int64_t distance_back(Jump jump)
{
    return (jump.after ? (int64_t)jump.after->rank : -1) - jump.to->rank;
}

static bool is_in_web(const Web *web, const Target *target)
{
    return target->scope &&
           target->scope->far_ends > (uint32_t)FEWEST_ENDS >> web->module->options.shrinking;
}

static bool stays_in_stretch(Jump jump)
{
    return (jump.after ? jump.after->stretch : 0) == jump.to->stretch;
}

static void number_stretches(const Web *web)
{
    uint32_t count = 0;
    FOR_EACH (label, web->labels)
        label->stretch = count += label->has_hub;
}

/* The ends of far jumps, and then of those that would cross from one arm into another. */
static void choose_arms(const Web *web)
{
    int64_t far = FAR_JUMP >> web->module->options.shrinking;
    FOR_EACH (jump, web->jumps)
        if (distance_back(jump) >= far && jump.to->scope && !jump.to->is_far_behind) {
            jump.to->is_far_behind = true;
            jump.to->scope->far_ends++;
        }
    FOR_EACH (label, web->labels)
        label->has_hub = label->is_far_behind && is_in_web(web, label);
    number_stretches(web);
    for (int round = 0; round < CLOSING_ROUNDS; round++) {
        FOR_EACH (jump, web->jumps)
            jump.to->has_hub |= is_in_web(web, jump.to) && !stays_in_stretch(jump);
        number_stretches(web);
    }
}

static Stmt *with_label(Arena *arena, StmtKind kind, Span span, Label *label)
{
    Stmt *stmt = ast_stmt(arena, kind, span);
    stmt->label = label;
    return stmt;
}

static Stmt *choose_arm(Arena *arena, Span span, const Target *arm)
{
    return ast_store(arena, span, arm->scope->next, ast_integer(arena, span, arm->number));
}

static Stmt *jump_by_hub(Arena *arena, Span span, const Target *arm)
{
    return ast_sequence(arena, span,
                        STMTS(arena, choose_arm(arena, span, arm),
                              with_label(arena, STMT_GOTO, span, arm->scope->hub)));
}

/* It is entered for the first arm. */
static Stmt *make_hub(Arena *arena, Span span, const Scope *scope)
{
    Stmt *choice = ast_stmt(arena, STMT_IF, span);
    FOR_EACH (arm, scope->arms) {
        StmtList jump = STMTS(arena, with_label(arena, STMT_GOTO, span, arm->label));
        Expr *test = ast_binary(arena, span, BI_EQUAL, ast_read(arena, span, scope->next),
                                ast_integer(arena, span, arm->number));
        if (arm->number < scope->arms.count)
            PUSH(arena, choice->choice.arms, (Arm){test, jump});
        else
            choice->choice.otherwise = jump;
    }
    return ast_sequence(arena, span,
                        STMTS(arena, choose_arm(arena, span, scope->arms.items[0]),
                              with_label(arena, STMT_LABEL, span, scope->hub), choice));
}

static void add_arm(const Web *web, Target *arm)
{
    Program *program = (Program *)web->module->program;
    Scope *scope = arm->scope;
    if (!scope->hub) {
        scope->hub = NEW(program->arena, Label);
        scope->next = ast_temporary(program, web->routine, arm->stmt->span);
    }
    PUSH(web->module->scratch, scope->arms, arm);
    arm->number = scope->arms.count;
    note_rewrite_at(web->module, REWRITE_GOTO_HUB, arm->stmt->span);
}

static void lead_by_hubs(const Web *web)
{
    Arena *arena = web->module->program->arena;
    FOR_EACH (label, web->labels)
        if (label->has_hub)
            add_arm(web, label);
    FOR_EACH (jump, web->jumps)
        if (jump.to->has_hub && !stays_in_stretch(jump))
            *jump.stmt = *jump_by_hub(arena, jump.stmt->span, jump.to);
    FOR_EACH (label, web->labels) {
        if (!label->has_hub)
            continue;
        Span span = label->stmt->span;
        Stmt *way_in = label->number == 1 ? make_hub(arena, span, label->scope)
                                          : jump_by_hub(arena, span, label);
        *label->stmt = *ast_sequence(
            arena, span, STMTS(arena, way_in, with_label(arena, STMT_LABEL, span, label->label)));
    }
}

void untangle_goto_webs(IrModule *module)
{
    if (!module->program->has_labels || module->options.debug_info)
        return;
    FOR_EACH (routine, module->program->routines) {
        Web web = {{visit_expr, visit_stmt, NULL}, module, .routine = routine};
        visit_scope(&web, routine->body);
        choose_arms(&web);
        lead_by_hubs(&web);
    }
}
