/* Appending instructions to the block that is being built. */
#include "codegen/builder/builder.h"

Inst *emit(Builder *b, Op op, uint32_t site, size_t count, Inst *const *operands)
{
    Inst *inst = ir_inst_new(b->function, op, site, count, operands);
    inst->is_cold = b->is_cold;
    return ir_append(b->block, inst);
}

Inst *emit_builtin(Builder *b, BuiltinId builtin, uint32_t site, size_t count,
                   Inst *const *operands)
{
    Inst *inst = emit(b, IR_BUILTIN, site, count, operands);
    inst->builtin = builtin;
    if (builtins[builtin].result == TY_BOOLEAN)
        inst->type = type_of_kinds(TY_BOOLEAN);
    b->module->may_set_magic |= builtin == BI_SET_MAGIC;
    b->module->may_set_intslash |= builtin == BI_SET_INTSLASH;
    return inst;
}

Inst *emit_result(Builder *b, Inst *producer, uint32_t index)
{
    Inst *result = emit(b, IR_RESULT, producer->site, 1, &producer);
    result->index = index;
    return result;
}

Inst *emit_word(Builder *b, Value word)
{
    return ir_word(b->module, word);
}

Block *new_block(Builder *b)
{
    return ir_block_new(b->function);
}

void emit_jump(Builder *b, Block *to)
{
    ir_jump(b->block, to);
    b->block = new_block(b);
}

void emit_enter(Builder *b, Block *block)
{
    ir_jump(b->block, block);
    b->block = block;
}

void emit_branch(Builder *b, Inst *condition, Block *then, Block *otherwise)
{
    if (then == otherwise)
        ir_jump(b->block, then);
    else
        ir_end_block(b->block, ir_inst_new(b->function, IR_BRANCH, condition->site, 1, &condition),
                     then, otherwise);
    b->block = new_block(b);
}

void emit_require(Builder *b, Inst *condition, bool wanted, Block *otherwise)
{
    Block *next = new_block(b);
    emit_branch(b, condition, wanted ? next : otherwise, wanted ? otherwise : next);
    b->block = next;
}

uint32_t add_variable(Builder *b, Inst *initial)
{
    return ir_add_variable(b->block, initial);
}

Inst *emit_get(Builder *b, uint32_t variable)
{
    return ir_append(b->block, ir_new_get(b->function, variable, NULL));
}

void emit_set(Builder *b, uint32_t variable, Inst *value)
{
    ir_append(b->block, ir_new_set(b->function, variable, value));
}

Inst *emit_read(Builder *b, const Variable *variable)
{
    if (variable->literal)
        return build_expr(b, variable->literal);
    if (b->feeder)
        return feeder_read(b, variable);
    Inst *get = emit_get(b, variable->index);
    get->named = variable->name ? variable : NULL;
    get->op = variable->owner ? IR_GET : IR_GET_GLOBAL;
    return get;
}

/* Storing om says little, and every iterator does so at its end. */
Inst *emit_mention(Builder *b, const Variable *variable, Inst *value, Span span)
{
    if (b->module->options.shows_variables && variable->name && !b->feeder &&
        !ir_is_word(value, SETL_OM))
        emit(b, IR_SHOW, site_at(b, span.end ? span : variable->span), 1, &value)->variable =
            variable;
    return value;
}

void emit_write(Builder *b, const Variable *variable, Inst *value, Span span)
{
    emit_mention(b, variable, value, span);
    if (b->feeder) {
        feeder_write(b, variable, value);
        return;
    }
    if (variable->name && !value->named && !ir_is_constant(value))
        value->named = variable;
    bool is_shown = b->module->options.debug_info && variable->name;
    uint32_t site = is_shown && span.end ? site_at(b, span) : 0;
    emit(b, variable->owner ? IR_SET : IR_SET_GLOBAL, site, 1, &value)->index = variable->index;
    if (is_shown && variable->owner)
        emit(b, IR_SHOW, site, 1, &value)->variable = variable;
}

uint32_t site_at(Builder *b, Span span)
{
    return ir_add_site(b->module, b->name, span, 0, NULL);
}

uint32_t site_of(Builder *b, Span span, size_t count, Expr *const *operands)
{
    Span spans[SITE_OPERANDS] = {0};
    for (size_t i = 0; i < count && i < SITE_OPERANDS; i++)
        if (operands[i])
            spans[i] = operands[i]->span;
    return ir_add_site(b->module, b->name, span, SITE_OPERANDS, spans);
}
