#include "codegen/builder/reference.h"

static bool is_selection(const Expr *target)
{
    return target->kind == EXPR_BUILTIN && target->call.arguments.count;
}

Reference reference_to(Builder *b, const Expr *target)
{
    if (!is_selection(target))
        return (Reference){.root = target};
    ExprList arguments = target->call.arguments;
    Reference reference = reference_to(b, arguments.items[0]);
    Step step = {target, .site = site_of(b, target->span, arguments.count, arguments.items)};
    for (size_t i = 1; builtin_passing(target->call.builtin, i) != PASS_NONE; i++) {
        if (i >= arguments.count)
            step.subscripts[i - 1] = emit_word(b, SETL_ABSENT);
        else if (!is_read_late(arguments.items[i]))
            step.subscripts[i - 1] = build_expr(b, arguments.items[i]);
        step.subscript_count = i;
    }
    PUSH(b->module->scratch, reference.steps, step);
    return reference;
}

void reference_settle(Builder *b, Reference *reference)
{
    for (size_t level = 0; level < reference->steps.count; level++) {
        Step *step = &reference->steps.items[level];
        for (size_t i = 0; i < step->subscript_count; i++)
            if (!step->subscripts[i])
                step->subscripts[i] = build_expr(b, step->selection->call.arguments.items[i + 1]);
    }
}

Reference reference_to_root(const Expr *target)
{
    while (is_selection(target))
        target = target->call.arguments.items[0];
    return (Reference){.root = target};
}

const Variable *reference_variable(const Reference *reference)
{
    return reference->root->kind == EXPR_VARIABLE ? reference->root->variable : NULL;
}

/* The step's selection from `container`, or with a `value` its store. */
static Inst *emit_step(Builder *b, const Step *step, Inst *container, Inst *value)
{
    BuiltinId selection = step->selection->call.builtin;
    Inst *operands[MAX_SUBSCRIPTS + 2] = {container};
    size_t count = 1;
    for (size_t i = 0; i < step->subscript_count; i++)
        operands[count++] = step->subscripts[i];
    if (value)
        operands[count++] = value;
    return emit_builtin(b, value ? builtin_store_of(selection) : selection, step->site, count,
                        operands);
}

Inst *reference_read(Builder *b, Reference *reference)
{
    reference_settle(b, reference);
    Inst *value = build_expr(b, reference->root);
    FOR_EACH (step, reference->steps)
        value = emit_step(b, &step, value, NULL);
    return value;
}

/* A variable is read afresh for each use, so that one in memory is never held twice. */
static Inst *container_at(Builder *b, const Reference *reference, size_t level)
{
    if (level == 0 && reference_variable(reference))
        return build_expr(b, reference->root);
    return reference->steps.items[level].container;
}

static Inst *open_place(Builder *b, Reference *reference, size_t level)
{
    Step *step = &reference->steps.items[level];
    Inst *key = step->subscripts[0];
    step->container =
        emit_builtin(b, BI_UNSHARE, step->site, OPERANDS(container_at(b, reference, level)));
    if (level == 0 && reference_variable(reference))
        build_store(b, reference->root, step->container);
    bool may_be_seen = b->module->options.recoverable || b->module->program->has_tries;
    if (level && step[-1].place && may_be_seen)
        emit(b, IR_REFRESH, 0, OPERANDS(step[-1].place, step->container))->variable =
            reference_variable(reference);
    step->place = emit(b, IR_PLACE, step->site, OPERANDS(container_at(b, reference, level), key));
    Inst *element =
        emit(b, IR_TAKE, step->site, OPERANDS(container_at(b, reference, level), key, step->place));
    element->builtin = step->selection->call.builtin;
    return element;
}

static Inst *open_steps(Builder *b, Reference *reference, size_t count)
{
    reference_settle(b, reference);
    Inst *value = build_expr(b, reference->root);
    for (size_t level = 0; level < count; level++) {
        Step *step = &reference->steps.items[level];
        BuiltinId selection = step->selection->call.builtin;
        step->container = value;
        step->place = NULL;
        value = builtin_has(selection, SELECTS) ? open_place(b, reference, level)
                                                : emit_step(b, step, value, NULL);
    }
    return value;
}

static void close_steps(Builder *b, Reference *reference, size_t count, Inst *value)
{
    while (count--) {
        const Step *step = &reference->steps.items[count];
        Inst *container = container_at(b, reference, count);
        if (!step->place) {
            value = emit_step(b, step, container, value);
            continue;
        }
        value = emit(b, IR_PUT, step->site,
                     OPERANDS(container, step->subscripts[0], value, step->place));
        value->builtin = builtin_store_of(step->selection->call.builtin);
        if (!count && reference_variable(reference))
            note_update_in_place(b, reference_variable(reference), step->container, value);
    }
    build_store(b, reference->root, value);
}

Inst *reference_open(Builder *b, Reference *reference)
{
    return open_steps(b, reference, reference->steps.count);
}

void reference_close(Builder *b, Reference *reference, Inst *value)
{
    close_steps(b, reference, reference->steps.count, value);
}

/* `f(k) := f(k) + 1` is later given a place too. */
static bool steps_a_count(const Expr *source, const Variable *root)
{
    return source && root && (binary_of(source) == BI_ADD || binary_of(source) == BI_SUBTRACT) &&
           operand_of(source, 1)->kind == EXPR_INTEGER && root_of(operand_of(source, 0)) == root;
}

void reference_write(Builder *b, Reference *reference, Inst *value, const Expr *source)
{
    size_t count = reference->steps.count;
    if (count) {
        Inst *container = open_steps(b, reference, --count);
        Step last = reference->steps.items[count];
        Expr *const *arguments = last.selection->call.arguments.items;
        if (source && last.subscript_count == 1)
            last.site = SITE(b, last.selection->span, arguments[0], arguments[1], source);
        value = emit_step(b, &last, container, value);
        if (!count && builtin_has(value->builtin, STORES) &&
            steps_a_count(source, reference_variable(reference)))
            note_update_in_place(b, reference_variable(reference), value, value);
    }
    close_steps(b, reference, count, value);
}
