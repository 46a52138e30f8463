/* Questions about the classic syntax tree that both parsing and translation ask. */
#include "frontend/classic/syntax/syntax.h"

#include <ctype.h>

#include "frontend/classic/syntax/iff.h"

enum { LONGEST_QUOTE = 60 };

Name *unit_name(Arena *arena, Unit *unit, Symbol *symbol, Span span)
{
    Name *name = table_get(&unit->names, symbol->name);
    if (!name) {
        name = NEW(arena, Name);
        *name = (Name){.symbol = symbol, .span = span, .is_external = symbol->kind != WORD_NAME};
        table_put(arena, &unit->names, symbol->name, name);
    }
    return name;
}

void syntax_visit_bases(const Node *target, void (*visit)(void *context, const Word *name),
                        void *context)
{
    switch (target->kind) {
    case NODE_NAME:
        if (!target->word->is_dotted || target->word->kind != WORD_NAME)
            visit(context, target->word);
        break;
    case NODE_APPLY:
        syntax_visit_bases(target->apply.base, visit, context);
        break;
    case NODE_SLICE:
        syntax_visit_bases(target->slice.base, visit, context);
        break;
    case NODE_TUPLE:
        FOR_EACH (item, target->items)
            syntax_visit_bases(item, visit, context);
        break;
    case NODE_CONDITIONAL:
        syntax_visit_bases(target->conditional.then, visit, context);
        syntax_visit_bases(target->conditional.otherwise, visit, context);
        break;
    case NODE_IFX:
        FOR_EACH (value, target->ifx->values)
            syntax_visit_bases(value, visit, context);
        break;
    default:
        break;
    }
}

Unit *syntax_callee(const Node *call)
{
    if (call->kind == NODE_APPLY) {
        const Node *base = call->apply.base;
        bool is_named = base->kind == NODE_NAME && !base->word->is_dotted;
        return is_named ? base->word->symbol->routines[NOTATION_CALL] : NULL;
    }
    bool is_binary = call->kind == NODE_BINARY;
    const Word *op = is_binary ? call->binary.op : call->monadic.op;
    if (op->kind != WORD_NAME || !op->is_dotted)
        return NULL;
    return op->symbol->routines[is_binary ? NOTATION_BINARY : NOTATION_MONADIC];
}

NodeList syntax_operands(Arena *arena, const Node *call)
{
    if (call->kind == NODE_APPLY)
        return call->apply.arguments;
    NodeList operands = {0};
    if (call->kind == NODE_BINARY)
        PUSH(arena, operands, call->binary.left);
    PUSH(arena, operands, call->kind == NODE_BINARY ? call->binary.right : call->monadic.operand);
    return operands;
}

const char *syntax_quote(const Syntax *syntax, Span span)
{
    const char *text = syntax->sources->all.items[span.source]->text;
    char quoted[LONGEST_QUOTE + 4];
    int length = 0;
    uint32_t at = span.begin;
    while (at < span.end && length < LONGEST_QUOTE) {
        if (!iscntrl((unsigned char)text[at]) && text[at] != ' ') {
            for (size_t bytes = source_character_length(text + at); bytes; bytes--)
                quoted[length++] = text[at++];
            continue;
        }
        if (length && quoted[length - 1] != ' ')
            quoted[length++] = ' ';
        at++;
    }
    return arena_format(syntax->sources->arena, "%.*s%s", length, quoted,
                        at < span.end ? "..." : "");
}

void syntax_error(Syntax *syntax, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose_list(syntax->diagnostics, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
}
