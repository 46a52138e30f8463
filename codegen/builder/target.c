/* Storing into targets: assignments, and `from` with its kin. */
#include "codegen/builder/reference.h"

/* All components are taken first, so that the tuple lets go of them before any is updated. */
static Inst *destructure(Builder *b, const Expr *target, Inst *value, const Expr *source)
{
    ExprList targets = target->list.items;
    uint32_t site = SITE(b, target->span, source);
    Inst **components = NEW_ARRAY(b->module->scratch, Inst *, targets.count);
    for (uint32_t i = 0; i < targets.count; i++) {
        components[i] =
            emit_builtin(b, BI_COMPONENT, site, OPERANDS(value, ir_small(b->module, i + 1)));
        components[i]->index = targets.count; /* the tuple's likely length */
    }
    FOR_EACH (item, targets) {
        if (item->kind == EXPR_TUPLE)
            components[item_at] = destructure(b, item, components[item_at], NULL);
        else
            build_store(b, item, components[item_at]);
    }
    return emit(b, IR_TUPLE, site, targets.count, components);
}

static void store_either(Builder *b, const Expr *target, Inst *value)
{
    Block *then = new_block(b), *otherwise = new_block(b), *after = new_block(b);
    build_condition(b, target->choice.condition, then, otherwise);
    b->block = then;
    build_store(b, target->choice.then, value);
    emit_jump(b, after);
    b->block = otherwise;
    build_store(b, target->choice.otherwise, value);
    emit_enter(b, after);
}

static bool stores_in_itself(const Expr *target, const Expr *source)
{
    const Expr *map = target->call.arguments.items[0];
    return target->call.builtin == BI_APPLY && source && is_read_late(source) &&
           map->kind == EXPR_VARIABLE && map->variable == source->variable;
}

/* GNU SETL enters a new key before it reads the right side of `f(k) := f`, and we print what it
 * does. */
static Inst *with_key_entered(Builder *b, Reference *reference, Inst *map)
{
    reference_settle(b, reference);
    const Step *step = &reference->steps.items[0];
    Inst *key = step->subscripts[0];
    uint32_t result = add_variable(b, map);
    Block *after = new_block(b);
    emit_require(b, emit_builtin(b, BI_IS_MAP, step->site, 1, &map), true, after);
    emit_require(b, emit_builtin(b, BI_IN_DOMAIN, step->site, OPERANDS(map, key)), false, after);
    emit_set(b, result,
             emit_builtin(b, BI_WITH, step->site,
                          OPERANDS(map, emit(b, IR_TUPLE, step->site, 1, &key))));
    emit_enter(b, after);
    return emit_get(b, result);
}

static void store_through_builtin(Builder *b, const Expr *target, Inst *value, const Expr *source)
{
    if (target->call.arguments.count) {
        Reference reference = reference_to(b, target);
        if (stores_in_itself(target, source))
            value = with_key_entered(b, &reference, value);
        reference_write(b, &reference, value, source);
    } else if (builtin_store_of(target->call.builtin)) {
        emit_builtin(b, builtin_store_of(target->call.builtin), SITE(b, target->span, source), 1,
                     &value);
    } else {
        build_expr(b, target);
    }
}

/* Gives the assignment's value. `source` is the expression that `value` came from, or NULL. */
static Inst *store(Builder *b, const Expr *target, Inst *value, const Expr *source)
{
    switch (target->kind) {
    case EXPR_VARIABLE:
        emit_write(b, target->variable, value, target->span);
        break;
    case EXPR_TUPLE:
        return destructure(b, target, value, source);
    case EXPR_IF:
        store_either(b, target, value);
        break;
    case EXPR_BLOCK:
        build_statements(b, target->block.statements);
        return store(b, target->block.result, value, source);
    case EXPR_BUILTIN:
        store_through_builtin(b, target, value, source);
        break;
    default:
        break;
    }
    return value;
}

void build_store(Builder *b, const Expr *target, Inst *value)
{
    store(b, target, value, NULL);
}

/* A constant would not do for an empty tuple, which is about to grow, and it would hide the items
 * of one that is taken apart at once. */
static Inst *build_source(Builder *b, const Expr *source, const Expr *target)
{
    enum { MAX_ITEMS = 16 };
    if (source->kind != EXPR_TUPLE || source->list.items.count > MAX_ITEMS)
        return build_expr(b, source);
    ExprList items = source->list.items;
    if (items.count && (target->kind != EXPR_TUPLE || target->list.items.count != items.count))
        return build_expr(b, source);
    Inst **values = NEW_ARRAY(b->module->scratch, Inst *, items.count);
    FOR_EACH (item, items)
        values[item_at] = build_source(b, item, target->list.items.items[item_at]);
    return emit(b, IR_TUPLE, site_at(b, source->span), items.count, values);
}

Inst *build_assignment(Builder *b, const Expr *expr)
{
    const Expr *source = expr->assign.value;
    if (expr->assign.op.builtin || expr->assign.op.routine)
        return build_update(b, expr);
    Inst *updated = build_spelled_out_update(b, expr);
    if (updated)
        return updated;
    const Expr *outer = b->assigned;
    b->assigned = expr->assign.target;
    Inst *value = build_thinned(b, expr);
    value = value ? value : build_kept_selection(b, expr);
    value = value ? value : build_source(b, source, expr->assign.target);
    b->assigned = outer;
    return store(b, expr->assign.target, value, source);
}

void build_extraction(Builder *b, const Stmt *stmt)
{
    BuiltinId how = stmt->extract.how;
    uint32_t site = SITE(b, stmt->span, stmt->extract.source);
    Reference source = reference_to(b, stmt->extract.source);
    Inst *collection = reference_open(b, &source);
    Inst *element = emit_builtin(b, how, site, 1, &collection);
    if (!source.steps.count)
        collection = reference_read(b, &source);
    reference_close(
        b, &source,
        emit_builtin(b, how == BI_FROME ? BI_DROP_LAST : BI_DROP_FIRST, site, 1, &collection));
    build_store(b, stmt->extract.target, element);
}
