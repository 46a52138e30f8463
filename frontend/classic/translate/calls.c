/* Calls of routines, of the library and of values, and their variation through the alias sets. */
#include "frontend/classic/translate/translator.h"

bool is_written(Passing passing)
{
    return passing == PASS_RW || passing == PASS_WR || passing == PASS_WR_REST;
}

static bool copies_through_value(const Translator *t, Operation operation)
{
    return operation.is_statement && t->values_copy_back && !t->subject;
}

static bool copies_back_itself(const Translator *t, Operation operation, uint32_t index)
{
    if (operation.routine) {
        uint32_t count = operation.routine->parameters.count;
        index = index >= count && operation.routine->routine->is_variadic ? count - 1 : index;
        return index < count && operation.routine->parameters.items[index]->is_copied_back;
    }
    if (operation.callee)
        return copies_through_value(t, operation);
    return is_written(builtin_passing(operation.builtin, index));
}

static bool can_vary(const Translator *t, Operation operation, uint32_t operand_count)
{
    return t->syntax->mentions_vardef && (operand_count == 1 || operand_count == 2) &&
           (!operation.builtin || operation.alias_names);
}

static bool may_copy_back(const Translator *t, Operation operation, uint32_t index, uint32_t count)
{
    return copies_back_itself(t, operation, index) ||
           (can_vary(t, operation, count) && copies_through_value(t, operation));
}

static Expr *call_value(Translator *t, Span span, Expr *callee, ExprList arguments,
                        bool copies_back)
{
    Expr *call = ast_expr(t->arena, EXPR_CALL_VALUE, span);
    call->call.callee = callee;
    call->call.arguments = arguments;
    call->call.copies_back = copies_back;
    return call;
}

static const char *deed_of(Translator *t, BuiltinId id)
{
    if (id == BI_NEWAT)
        return "makes an atom with 'newat'";
    return arena_format(t->arena, "calls '%s'", builtins[id].name);
}

static Expr *operate_plainly(Translator *t, Span span, Operation operation, ExprList operands)
{
    if (operation.routine) {
        check_offered(t, span, operation.routine);
        note_callee(t, span, operation.routine);
        return ast_call(t->arena, span, operation.routine->routine, operands);
    }
    if (operation.callee)
        return call_value(t, span, operation.callee, operands, copies_through_value(t, operation));
    if (builtins[operation.builtin].effects & FX_WRITES)
        note_effect(t, span, deed_of(t, operation.builtin));
    return ast_builtin(t->arena, span, operation.builtin, operands);
}

/* How the alias sets know the operation. */
static Expr *alias_key(Translator *t, Span span, Operation operation)
{
    if (operation.callee)
        return operation.callee;
    if (!operation.routine)
        return ast_string(t->arena, span, operation.alias_names);
    Expr *key = ast_expr(t->arena, EXPR_ROUTINE, span);
    key->routine = operation.routine->routine;
    return key;
}

/* The operands are settled. */
static Expr *operate_or_alias(Translator *t, Span span, Operation operation, ExprList operands)
{
    StmtList before = {0};
    ExprList question =
        EXPRS(t->arena, alias_set(t, operands.count, span), alias_key(t, span, operation));
    FOR_EACH (operand, operands)
        PUSH(t->arena, question, operand);
    Expr *alias =
        into_temporary(t, ast_builtin(t->arena, span, BI_CLASSIC_ALIAS, question), &before);
    Expr *plain = operate_plainly(t, span, operation, operands);
    Expr *varied = call_value(t, span, alias, operands, copies_through_value(t, operation));
    Expr *has_none = ast_unary(t->arena, span, BI_IS_OM, alias);
    return after_statements(t, before, ast_if(t->arena, span, has_none, plain, varied));
}

Expr *operate(Translator *t, Span span, Operation operation, ExprList operands)
{
    if (!operation.builtin && !operation.routine && !operation.callee)
        return ast_expr(t->arena, EXPR_ERROR, span);
    bool varies = can_vary(t, operation, operands.count), copies_back = false;
    for (uint32_t i = 0; i < operands.count; i++)
        copies_back |= may_copy_back(t, operation, i, operands.count);
    if (!varies && !copies_back)
        return operate_plainly(t, span, operation, operands);

    /* The look-up and the copying back each use the operands again. */
    StmtList before = {0};
    ExprList settled = {0};
    if (operation.callee)
        operation.callee = settle(t, operation.callee, &before);
    FOR_EACH (operand, operands) {
        bool is_target = may_copy_back(t, operation, operand_at, operands.count);
        PUSH(t->arena, settled, (is_target ? settle_target : settle)(t, operand, &before));
    }
    return after_statements(
        t, before, (varies ? operate_or_alias : operate_plainly)(t, span, operation, settled));
}

static Operation library_operation(Translator *t, BuiltinId id)
{
    const char *name = builtins[id].name;
    bool writes = false;
    for (size_t i = 0; i < BUILTIN_MAX_PARAMETERS; i++)
        writes |= is_written(builtin_passing(id, i));
    return (Operation){.builtin = id == BI_STR ? BI_CLASSIC_STR : id,
                       .alias_names = writes ? NULL : arena_format(t->arena, "%s %s.", name, name)};
}

/* After an error the operation is empty. */
Operation named_operator(Translator *t, const Word *op, Notation notation)
{
    const Symbol *symbol = op->symbol;
    BuiltinId id = symbol->library[notation == NOTATION_BINARY ? SYNTAX_INFIX : SYNTAX_PREFIX];
    if (symbol->routines[notation]) {
        index_callee(t, symbol->routines[notation], op);
        return (Operation){.routine = symbol->routines[notation]};
    }
    if (id)
        return library_operation(t, id);
    reject_operator(t, op, notation);
    return (Operation){0};
}

static bool takes_count(Operation operation, uint32_t count)
{
    if (operation.routine && operation.routine->routine->is_variadic)
        return count + 1 >= operation.routine->parameters.count;
    if (operation.routine)
        return count == operation.routine->parameters.count;
    return operation.callee || (count >= builtin_least_arguments(operation.builtin) &&
                                (!count || builtin_passing(operation.builtin, count - 1)));
}

static Expr *reject_count(Translator *t, Span span, Operation operation, uint32_t count)
{
    const Unit *unit = operation.routine;
    size_t least = unit ? unit->parameters.count - unit->routine->is_variadic
                        : builtin_least_arguments(operation.builtin);
    size_t wanted = least;
    while (count > least && takes_count(operation, wanted + 1))
        wanted++;
    const char *limit = wanted > least                      ? "at most "
                        : takes_count(operation, least + 1) ? "at least "
                                                            : "";
    syntax_error(t->syntax, span, "'%s' takes %s%zu argument%s, but is given %u",
                 unit ? unit->routine->name : builtins[operation.builtin].name, limit, wanted,
                 wanted == 1 ? "" : "s", count);
    if (unit)
        diagnose(t->syntax->diagnostics, SEVERITY_NOTE, unit->name->span, "it is defined here");
    return ast_expr(t->arena, EXPR_ERROR, span);
}

static Expr *call_with(Translator *t, Span span, Operation operation, NodeList nodes)
{
    ExprList arguments = {0};
    FOR_EACH (node, nodes) {
        Expr *argument;
        if (operation.builtin && is_written(builtin_passing(operation.builtin, node_at)))
            argument = translate_target(t, node);
        else if (may_copy_back(t, operation, node_at, nodes.count))
            argument = translate_copied_argument(t, node);
        else
            argument = translate_node(t, node);
        PUSH(t->arena, arguments, argument);
    }
    if (!takes_count(operation, nodes.count))
        return reject_count(t, span, operation, nodes.count);
    return operate(t, span, operation, arguments);
}

/* g[s1, ..., sn]: the values of a function over those sets, without om. */
static Expr *map_function(Translator *t, Span span, Operation function, ExprList sets)
{
    if (!takes_count(function, sets.count))
        return reject_count(t, span, function, sets.count);
    Expr *former = ast_expr(t->arena, EXPR_FORMER, span);
    Loop *loop = former->former.loop = NEW(t->arena, Loop);
    ExprList arguments = {0};
    FOR_EACH (set, sets) {
        Expr *member = ast_read(t->arena, set->span, new_temporary(t, set->span));
        PUSH(t->arena, loop->iterators,
             (Iterator){.target = member, .collection = set, .span = set->span});
        PUSH(t->arena, arguments, member);
    }
    former->former.is_set = true;
    former->former.element = operate(t, span, function, arguments);
    return former;
}

static Expr *select_or_alias(Translator *t, Span span, Expr *base, ExprList keys)
{
    if (keys.count > 1)
        return select_by_keys(t, span, WORD_LEFT_PAREN, base, keys);
    return operate(t, span, (Operation){.builtin = BI_CLASSIC_APPLY, .alias_names = "of."},
                   EXPRS(t->arena, base, keys.items[0]));
}

/* base(keys) or base[keys], where only the running program knows whether `base` is a routine. */
static Expr *call_or_select(Translator *t, const Node *over, Span span, Expr *base, ExprList keys)
{
    StmtList before = {0};
    if (t->has_routine_values) {
        base = settle(t, base, &before);
        keys = settle_all(t, keys, &before);
    }
    Expr *selection =
        over ? image_by_steps(t, over, base, keys) : select_or_alias(t, span, base, keys);
    if (!t->has_routine_values)
        return selection;
    Expr *call = (over ? map_function : operate)(t, span, (Operation){.callee = base}, keys);
    Expr *is_routine = ast_unary(t->arena, span, BI_IS_ROUTINE, base);
    return after_statements(t, before, ast_if(t->arena, span, is_routine, call, selection));
}

Expr *apply_value(Translator *t, Span span, Expr *base, ExprList keys)
{
    return call_or_select(t, NULL, span, base, keys);
}

static void note_application(Translator *t, const Node *base, bool is_call)
{
    if (base->kind != NODE_NAME || name_meaning(t, base->word) != MEANS_VARIABLE || t->subject)
        return;
    Name *name = variable_record(t, base->word);
    const Node **first = !name ? NULL : is_call ? &name->first_called : &name->first_applied;
    if (first && !*first)
        *first = base;
}

static Expr *apply_to_value(Translator *t, const Node *node, bool is_statement)
{
    NodeList arguments = node->apply.arguments;
    bool is_call = is_statement || !arguments.count;
    Expr *base = translate_node(t, node->apply.base);
    note_application(t, node->apply.base, is_call);
    if (is_call)
        return call_with(t, node->span, (Operation){.callee = base, .is_statement = is_statement},
                         arguments);

    ExprList keys = {0};
    FOR_EACH (argument, arguments)
        PUSH(t->arena, keys,
             translate_node(t, argument->kind == NODE_OVER ? argument->over : argument));
    if (node->apply.bracket == WORD_LEFT_BRACKET)
        return call_or_select(t, node, node->span, base, keys);
    if (!has_plain_keys(node))
        return image_by_steps(t, node, base, keys);
    if (node->apply.bracket == WORD_LEFT_BRACE)
        return select_by_keys(t, node->span, WORD_LEFT_BRACE, base, keys);
    return apply_value(t, node->span, base, keys);
}

/* The routine that `base` names outright. The operation is empty if it is a value like any other.
 */
static Operation named_callee(Translator *t, const Node *base, bool has_arguments)
{
    if (base->kind != NODE_NAME)
        return (Operation){0};
    const Symbol *symbol = base->word->symbol;
    Meaning meaning = name_meaning(t, base->word);
    if (meaning == MEANS_ROUTINE) {
        index_callee(t, routine_named(symbol), base->word);
        return (Operation){.routine = routine_named(symbol)};
    }
    if (meaning == MEANS_PREDEFINED && symbol->predefined == PREDEFINED_VARDEF)
        return (Operation){.builtin = BI_CLASSIC_VARDEF};
    BuiltinId id = symbol->library[symbol->library[SYNTAX_PROC] ? SYNTAX_PROC : SYNTAX_PREFIX];
    if (!id && !has_arguments)
        id = symbol->library[SYNTAX_VALUE];
    return meaning == MEANS_LIBRARY && id ? library_operation(t, id) : (Operation){0};
}

static bool is_type_test(const Translator *t, const Node *node)
{
    const Node *base = node->apply.base;
    return base->kind == NODE_NAME && base->word->symbol->predefined == PREDEFINED_TYPE &&
           name_meaning(t, base->word) == MEANS_PREDEFINED &&
           node->apply.bracket == WORD_LEFT_PAREN && node->apply.arguments.count == 1;
}

static Expr *translate_type_test(Translator *t, const Node *node)
{
    const Symbol *type = node->apply.base->word->symbol;
    if (!t->subject)
        return misuse(t, node->apply.base->span,
                      "outside a pattern the type test '%s' needs its period: '%s.'", type->name,
                      type->name);
    return has_type(t, node->span, translate_node(t, node->apply.arguments.items[0]),
                    type->predefined_value);
}

static Expr *translate_application(Translator *t, const Node *node, bool is_statement)
{
    NodeList arguments = node->apply.arguments;
    if (is_type_test(t, node))
        return translate_type_test(t, node);
    Operation callee = named_callee(t, node->apply.base, arguments.count);
    if (!callee.routine && !callee.builtin)
        return apply_to_value(t, node, is_statement);
    callee.is_statement = is_statement;
    if (node->apply.bracket == WORD_LEFT_PAREN)
        return call_with(t, node->span, callee, arguments);
    if (node->apply.bracket == WORD_LEFT_BRACKET && (callee.routine || callee.alias_names))
        return map_function(t, node->span, callee, translate_all(t, arguments));
    return misuse(t, node->span, "'%s' is a routine, not a set; call it with parentheses",
                  node->apply.base->word->symbol->name);
}

Expr *translate_call(Translator *t, const Node *call, bool is_statement)
{
    if (call->kind == NODE_APPLY)
        return translate_application(t, call, is_statement);
    Unit *routine = syntax_callee(call);
    if (!routine)
        return translate_node(t, call);
    index_callee(t, routine, call->kind == NODE_BINARY ? call->binary.op : call->monadic.op);
    return call_with(t, call->span, (Operation){.routine = routine, .is_statement = is_statement},
                     syntax_operands(t->arena, call));
}
