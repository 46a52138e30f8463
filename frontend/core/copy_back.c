/* A call through a value, or across a module's edge, learns what is copied back from a mask. */
#include "frontend/core/copy_back.h"

#include "frontend/core/ast_walk.h"

enum { COPY_BACK_BITS = 64 }; /* of a SetlRoutine's `copy_back` */

typedef struct {
    Visitor visitor;
    const Routine *routine;
    bool is_found;
} ValueSearch;

static void search_expr(Visitor *visitor, Expr *expr)
{
    ValueSearch *search = (ValueSearch *)visitor;
    search->is_found |= expr->kind == EXPR_ROUTINE && expr->routine == search->routine;
    ast_walk_expr(visitor, expr);
}

static bool is_used_as_value(const Program *program, const Routine *routine)
{
    ValueSearch search = {.visitor.expr = search_expr, .routine = routine};
    FOR_EACH (user, program->routines)
        ast_walk_stmts(&search.visitor, user->body);
    return search.is_found;
}

static const Variable *first_beyond_mask(const Routine *routine)
{
    for (size_t i = COPY_BACK_BITS; i < routine->parameters.count; i++)
        if (routine->parameters.items[i].mode != MODE_RD)
            return routine->parameters.items[i].variable;
    return NULL;
}

bool check_copy_back(const Program *program, bool is_at_prompt, Diagnostics *diagnostics)
{
    bool is_fit = true;
    FOR_EACH (routine, program->routines) {
        const Variable *parameter = first_beyond_mask(routine);
        if (!parameter || !(is_at_prompt || routine->linkage != LINK_PRIVATE ||
                            is_used_as_value(program, routine)))
            continue;
        diagnose(diagnostics, SEVERITY_ERROR, parameter->span,
                 "'%s' must be among the first %d parameters to be copied back, since '%s' is "
                 "called from outside or through a value",
                 parameter->name, COPY_BACK_BITS, routine->name);
        is_fit = false;
    }
    return is_fit;
}
