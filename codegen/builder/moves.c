/* Moves a conjunct to the outermost iterator that decides it.
 *
 * It is still tested where it is written, so it faults when it would have. But when it fails, that
 * iterator moves on at once, and the inner ones leave om in their variables as if they had run out.
 * level_deciding says when that is valid. */
#include "codegen/builder/query.h"

/* What one run shows of a collection holds for as long as that stays the same. */
static uint32_t new_has_run(Builder *b, const Expr *collection)
{
    const Scope *scope = b->scope && !b->feeder ? scope_of_invariance(b->scope, collection) : NULL;
    return scope ? new_memo((const ScopeCode *)scope) : add_variable(b, emit_word(b, SETL_OM));
}

void prepare_moves(Builder *b, Run *run)
{
    const Nest *nest = run->nest;
    for (uint32_t i = 0; i < nest->conjuncts.count; i++) {
        unsigned untried = 0;
        if (level_deciding(nest, i, &untried) < nest->level_count - 1)
            run->untried |= untried;
    }
    for (int level = 0; level < nest->level_count; level++)
        if (run->untried >> level & 1)
            run->levels[level].has_run = new_has_run(b, nest->levels[level].iterator->collection);
}

static Block *exit_to_level(Builder *b, const Run *run, int kept, unsigned untried, Block *next)
{
    Block *resumed = b->block, *exit = new_block(b);
    b->block = exit;
    for (int level = kept + 1; level < run->nest->level_count; level++)
        if (untried >> level & 1) {
            Inst *has_run = emit_get(b, run->levels[level].has_run);
            has_run->is_cache = true;
            emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &has_run), false, next);
        }
    emit_leaving_levels(b, run, kept + 1);
    for (int level = kept + 1; level < run->nest->level_count; level++)
        clear_targets(b, run->nest->levels[level].iterator);
    ir_jump(b->block, kept == NO_LEVEL ? run->term : run->levels[kept].walk.next);
    b->block = resumed;
    return exit;
}

void move_condition(Builder *b, const Expr *expr, Block **then, Block **otherwise)
{
    Run *run = b->loops ? b->loops->run : NULL;
    if (!run || !run->nest || !run->nest->level_count || !b->loops->next)
        return;
    FOR_EACH (conjunct, run->nest->conjuncts) {
        if (conjunct.branch != expr || conjunct_at < run->moved)
            continue;
        run->moved = conjunct_at + 1;
        unsigned untried = 0;
        int kept = level_deciding(run->nest, conjunct_at, &untried);
        if (kept == run->nest->level_count - 1)
            return;
        note_rewrite_at(b->module, REWRITE_MOVE_CONDITION, expr->span);
        ir_remark(b->module, expr->span,
                  kept == NO_LEVEL
                      ? "this does not depend on the loop, which ends if it fails"
                      : "an outer iterator decides this, and moves on at once if it fails");
        Block **fails = conjunct.branch_goes_on_if ? otherwise : then;
        *fails = exit_to_level(b, run, kept, untried, *fails);
        return;
    }
}
