/* The header of the routine whose arguments are being typed, and which one the cursor is at. */
#include <ctype.h>
#include <string.h>

#include "driver/common/reference.h"
#include "driver/setl/lsp/server.h"

typedef struct {
    const Lexeme *opener;
    bool is_angle;
    uint32_t commas;
} Bracket;

typedef LIST(Bracket) Brackets;

static bool is_one_of(const Lexeme *lexeme, const char *signs)
{
    return lexeme->kind == LEXEME_SIGN && has_word(signs, lexeme->word);
}

static bool ends_operand(const Lexeme *lexeme)
{
    return (lexeme->kind != LEXEME_SIGN && lexeme->kind != LEXEME_RESERVED && !lexeme->is_dotted) ||
           is_one_of(lexeme, ") ] }");
}

/* Those of the present statement that are open at the cursor. A classic `<` opens a tuple where an
 * operand would start. */
static Brackets open_brackets(Request *request)
{
    Analysis *analysis = request->analysis;
    const char *text = analysis->sources.all.items[analysis->focus]->text;
    bool is_classic = is_classic_source(analysis, analysis->focus);
    Lexemes lexemes = lexemes_of(analysis, analysis->focus);
    uint32_t end = lexemes_before(lexemes, request->offset), first = end;
    while (first && !lexeme_is(&lexemes.items[first - 1], ";"))
        first--;
    Brackets open = {0};
    for (uint32_t at = first + 1; at < end; at++) {
        const Lexeme *lexeme = &lexemes.items[at];
        Bracket *top = open.count ? &open.items[open.count - 1] : NULL;
        bool is_single = lexeme->span.end == lexeme->span.begin + 1;
        char sign = (char)(is_single ? text[lexeme->span.begin] : 0);
        bool is_angle = is_classic && sign == '<' && !ends_operand(lexeme - 1);
        if (is_angle || is_one_of(lexeme, "( [ { ⟨"))
            PUSH(request->arena, open, (Bracket){lexeme, is_angle, 0});
        else if (top && (is_one_of(lexeme, ") ] } ⟩") || (top->is_angle && sign == '>')))
            open.count--;
        else if (top && sign == ',')
            top->commas++;
    }
    return open;
}

/* The manual's marks for what is optional are no part of a parameter. */
static const char *pass_separators(const char *at)
{
    for (;;) {
        at += strspn(at, ", ");
        if (strncmp(at, "⟨", strlen("⟨")) != 0 && strncmp(at, "⟩", strlen("⟩")) != 0)
            return at;
        at += strlen("⟨");
    }
}

static const char *end_of_parameter(const char *at)
{
    for (int depth = 0; *at; at++) {
        if (!depth && (*at == ',' || *at == ')' || (*at != ' ' && pass_separators(at) != at)))
            break;
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
    }
    return at;
}

static json_t *signature_of(Request *request, const char *label, const char *documentation,
                            uint32_t commas)
{
    Units units = request->server->client.units;
    json_t *parameters = json_array();
    const char *at = strchr(label, '(');
    while (at && *(at = pass_separators(at + (*at == '('))) && *at != ')') {
        const char *end = end_of_parameter(at);
        json_array_append_new(parameters, json_pack("{s[ii]}", "label",
                                                    units_in(label, (size_t)(at - label), units),
                                                    units_in(label, (size_t)(end - label), units)));
        at = end;
    }
    uint32_t count = (uint32_t)json_array_size(parameters);
    bool gathers = strstr(label, "(*)") || strstr(label, "…") || strstr(label, "...");
    return json_pack("{sososiso*}", "label", json_text(label), "parameters", parameters,
                     "activeParameter", gathers && count && commas >= count ? count - 1 : commas,
                     "documentation",
                     documentation ? markup(request->server, documentation) : NULL);
}

/* NULL unless the bracket follows something that can be called. */
static json_t *signature_for(Request *request, Bracket bracket)
{
    Arena *arena = request->arena;
    Analysis *analysis = request->analysis;
    const Lexeme *callee = bracket.opener - 1;
    if (!lexeme_is(bracket.opener, "(") || !isalpha((unsigned char)*callee->word))
        return NULL;
    const Mention *mention = mention_at(analysis, callee->span.begin);
    if (mention && mention->span.begin == callee->span.begin) {
        const Entity *entity = mention->entity;
        if (!entity->header.end)
            return NULL;
        return signature_of(request, header_of(arena, analysis, entity),
                            documentation_of(arena, analysis, entity), bracket.commas);
    }
    ReferenceUsages usages = reference_usages(arena, callee->word);
    if (!usages.count || strncmp(usages.items[0], callee->word, strlen(callee->word)) != 0)
        return NULL;
    return signature_of(request, usages.items[0], reference_of_builtin(arena, callee->word),
                        bracket.commas);
}

json_t *on_signature_help(Request *request)
{
    Brackets open = open_brackets(request);
    while (open.count) {
        json_t *signature = signature_for(request, open.items[--open.count]);
        if (signature)
            return json_pack("{s[O]sisO}", "signatures", signature, "activeSignature", 0,
                             "activeParameter", json_at(signature, "activeParameter"));
    }
    return NULL;
}
