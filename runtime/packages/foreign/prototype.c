/* Reads prototypes as headers and manual pages write them. */
#include "runtime/packages/foreign/prototype.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/types.h>
#include <uchar.h>

#include "runtime/core/report.h"
#include "runtime/core/unwind.h"

/* clang-format off */
#define INTEGER(type) {#type, {(type)-1 > 0 ? C_UNSIGNED : C_SIGNED, sizeof(type)}}
/* clang-format on */

static const struct {
    const char *name;
    CScalar scalar;
} named_types[] = {
    {"void", {C_VOID, 0}},
    {"bool", {C_BOOLEAN, 1}},
    {"_Bool", {C_BOOLEAN, 1}},
    {"float", {C_REAL, sizeof(float)}},
    {"double", {C_REAL, sizeof(double)}},
    INTEGER(char),
    INTEGER(int),
    INTEGER(int8_t),
    INTEGER(int16_t),
    INTEGER(int32_t),
    INTEGER(int64_t),
    INTEGER(uint8_t),
    INTEGER(uint16_t),
    INTEGER(uint32_t),
    INTEGER(uint64_t),
    INTEGER(int_least8_t),
    INTEGER(int_least16_t),
    INTEGER(int_least32_t),
    INTEGER(int_least64_t),
    INTEGER(uint_least8_t),
    INTEGER(uint_least16_t),
    INTEGER(uint_least32_t),
    INTEGER(uint_least64_t),
    INTEGER(int_fast8_t),
    INTEGER(int_fast16_t),
    INTEGER(int_fast32_t),
    INTEGER(int_fast64_t),
    INTEGER(uint_fast8_t),
    INTEGER(uint_fast16_t),
    INTEGER(uint_fast32_t),
    INTEGER(uint_fast64_t),
    INTEGER(size_t),
    INTEGER(ssize_t),
    INTEGER(ptrdiff_t),
    INTEGER(intptr_t),
    INTEGER(uintptr_t),
    INTEGER(intmax_t),
    INTEGER(uintmax_t),
    INTEGER(wchar_t),
    INTEGER(char16_t),
    INTEGER(char32_t),
    INTEGER(off_t),
    INTEGER(off64_t),
    INTEGER(time_t),
    INTEGER(clock_t),
    INTEGER(clockid_t),
    INTEGER(pid_t),
    INTEGER(uid_t),
    INTEGER(gid_t),
    INTEGER(id_t),
    INTEGER(mode_t),
    INTEGER(dev_t),
    INTEGER(useconds_t),
    INTEGER(socklen_t),
};

/* Words that say nothing about how a value is passed. */
static const char *const idle_words[] = {"extern",   "volatile",   "register",     "static",
                                         "restrict", "__restrict", "__restrict__", "_Nullable",
                                         "_Nonnull", "_Noreturn",  "noexcept",     "__THROW"};

/* Without this, each would pass for a parameter's name. */
static const char *const refused_words[] = {"complex", "_Complex", "__int128"};

typedef struct {
    const char *text;
    int place;
    const char *at; /* the current token, which is empty at the end */
    int length;
} Reader;

typedef struct {
    CScalar base;
    const char *unknown; /* the base type's name, if only a pointer to it can be passed */
    int unknown_length;
    bool is_character; /* plain `char` */
    int stars;
    bool target_is_constant; /* what the outermost pointer points at */
    bool is_constant;
} Type;

SETL_FAULTS __attribute__((format(printf, 3, 4))) static void
refuse(const Reader *r, const char *at, const char *format, ...)
{
    setl_fault_begin(r->place);
    setl_report_add("cannot read the prototype '%s', at character %td: ", r->text,
                    at - r->text + 1);
    va_list arguments;
    va_start(arguments, format);
    setl_report_add_list(format, arguments);
    va_end(arguments);
    setl_fault_finish();
}

SETL_FAULTS static void refuse_expecting(const Reader *r, const char *wanted)
{
    if (!r->length)
        refuse(r, r->at, "expected %s, found its end", wanted);
    refuse(r, r->at, "expected %s, found '%.*s'", wanted, r->length, r->at);
}

static bool is_in_word(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* Comments and attributes count as blanks. */
static const char *after_blanks(const char *at)
{
    for (const char *end;;) {
        if (isspace((unsigned char)*at))
            at++;
        else if (strncmp(at, "//", 2) == 0)
            at += strcspn(at, "\n");
        else if ((strncmp(at, "/*", 2) == 0 && (end = strstr(at + 2, "*/"))) ||
                 (strncmp(at, "[[", 2) == 0 && (end = strstr(at + 2, "]]"))))
            at = end + 2;
        else
            return at;
    }
}

static void advance(Reader *r)
{
    r->at = after_blanks(r->at + r->length);
    r->length = strncmp(r->at, "...", 3) == 0 ? 3 : *r->at != '\0';
    while ((is_in_word(*r->at) && is_in_word(r->at[r->length])) ||
           (r->length && (r->at[r->length] & 0xc0) == 0x80))
        r->length++;
}

static bool is_at(const Reader *r, const char *token)
{
    return strlen(token) == (size_t)r->length && memcmp(r->at, token, r->length) == 0;
}

static bool is_at_name(const Reader *r)
{
    return is_in_word(*r->at) && !isdigit((unsigned char)*r->at);
}

static bool take(Reader *r, const char *token)
{
    bool is_there = is_at(r, token);
    if (is_there)
        advance(r);
    return is_there;
}

static bool take_qualifier(Reader *r, Type *type)
{
    for (size_t i = 0; i < sizeof idle_words / sizeof *idle_words; i++)
        if (take(r, idle_words[i]))
            return true;
    type->is_constant |= is_at(r, "const");
    return take(r, "const");
}

static const CScalar *named_type(const Reader *r)
{
    for (size_t i = 0; i < sizeof named_types / sizeof *named_types; i++)
        if (is_at(r, named_types[i].name))
            return &named_types[i].scalar;
    return NULL;
}

/* A type's name, or `struct`, `union` or `enum` with a tag. */
static void read_base(Reader *r, Type *type)
{
    const char *start = r->at;
    bool is_enum = take(r, "enum");
    bool has_tag = is_enum || take(r, "struct") || take(r, "union");
    if (!is_at_name(r))
        refuse_expecting(r, has_tag ? "a tag" : "a type");
    const CScalar *known = has_tag ? NULL : named_type(r);
    type->is_character = is_at(r, "char");
    if (known) {
        type->base = *known;
    } else if (!is_enum) {
        type->unknown = start;
        type->unknown_length = (int)(r->at - start) + r->length;
    }
    advance(r);
}

typedef struct {
    int shorts, longs, signs;
    bool is_unsigned;
} Modifiers;

static bool take_modifier(Reader *r, Modifiers *modifiers)
{
    modifiers->is_unsigned |= is_at(r, "unsigned");
    if (take(r, "short"))
        return ++modifiers->shorts;
    if (take(r, "long"))
        return ++modifiers->longs;
    return (take(r, "signed") || take(r, "unsigned")) && ++modifiers->signs;
}

/* False if C has no such type. */
static bool modify(Type *type, Modifiers m)
{
    CScalar *base = &type->base;
    bool is_int = base->class == C_SIGNED && base->bytes == sizeof(int) && !type->unknown;
    if (base->class == C_REAL && base->bytes == sizeof(double) && m.longs == 1) {
        base->bytes = sizeof(long double);
        return !m.shorts && !m.signs;
    }
    if (m.signs > 1 || m.longs > 2 || m.shorts > !m.longs || ((m.shorts || m.longs) && !is_int) ||
        (m.signs && !is_int && !type->is_character))
        return false;
    base->class = m.is_unsigned ? C_UNSIGNED : base->class;
    base->bytes = m.shorts ? sizeof(short) : m.longs ? sizeof(long) : base->bytes;
    type->is_character &= !m.signs;
    return true;
}

static void point_at(Type *type)
{
    type->stars++;
    type->target_is_constant = type->is_constant;
    type->is_constant = false;
}

/* type = { qualifier | modifier | base } { '*' { qualifier } } */
static Type read_type(Reader *r)
{
    const char *start = r->at;
    Type type = {.base = {C_SIGNED, sizeof(int)}};
    Modifiers modifiers = {0};
    for (bool has_base = false;;) {
        if (take_qualifier(r, &type) || take_modifier(r, &modifiers))
            continue;
        bool is_modified = modifiers.shorts || modifiers.longs || modifiers.signs;
        if (has_base || (is_modified && !named_type(r)))
            break;
        read_base(r, &type);
        has_base = true;
    }
    for (size_t i = 0; i < sizeof refused_words / sizeof *refused_words; i++)
        if (is_at(r, refused_words[i]))
            refuse(r, r->at, "a '%s' number cannot be passed", refused_words[i]);
    if (!modify(&type, modifiers) || named_type(r))
        refuse(r, start, "C has no such type");
    while (take(r, "*"))
        for (point_at(&type); take_qualifier(r, &type);)
            continue;
    return type;
}

static CScalar scalar_of(const Reader *r, const Type *type)
{
    if (type->unknown && !type->stars)
        refuse(r, type->unknown,
               "'%.*s' is no type that can be passed; write the number or pointer that it stands "
               "for",
               type->unknown_length, type->unknown);
    bool is_text = type->stars == 1 && type->is_character && type->target_is_constant;
    return type->stars ? (CScalar){is_text ? C_TEXT : C_ADDRESS, sizeof(void *)} : type->base;
}

static void skip_brackets(Reader *r, const char *opener, const char *closer)
{
    for (int depth = 0; depth || is_at(r, opener); advance(r)) {
        if (!r->length)
            refuse_expecting(r, *closer == ')' ? "')'" : "']'");
        depth += is_at(r, opener) - is_at(r, closer);
        if (!depth) {
            advance(r);
            return;
        }
    }
}

/* `(*compare)(const void *, const void *)`, `[3]` or `[2][2]`. Gives the length, or 0. */
static size_t read_suffix(Reader *r, Type *type)
{
    if (!is_at(r, "(") && !is_at(r, "["))
        return 0;
    Reader inside = *r;
    for (advance(&inside); take_qualifier(&inside, &(Type){0});)
        continue;
    if (is_at(r, "(") && !is_at(&inside, "*"))
        refuse_expecting(&inside, "'*'");
    point_at(type);
    for (int groups = 0; is_at(r, "(") || is_at(r, "["); groups++) {
        type->target_is_constant &= is_at(r, "[") && groups == 0;
        if (is_at(r, "("))
            skip_brackets(r, "(", ")");
        else
            skip_brackets(r, "[", "]");
    }
    return isdigit((unsigned char)*inside.at) ? strtoul(inside.at, NULL, 0) : 0;
}

/* What C may only read through a pointer can be made from a SETL value. */
static void lend_if_constant(CParameter *parameter, const Type *type)
{
    if (parameter->scalar.class != C_ADDRESS || !type->target_is_constant || type->unknown)
        return;
    if (type->stars == 1 && type->base.class == C_VOID) {
        parameter->scalar.class = C_BYTES;
    } else if (type->stars == 1 || (type->stars == 2 && type->is_character)) {
        parameter->scalar = type->stars == 1 ? type->base : (CScalar){C_TEXT, sizeof(char *)};
        parameter->is_array = true;
    }
}

/* parameter = type [ name ] [ suffix ] */
static CParameter read_parameter(Reader *r)
{
    CParameter parameter = {.spelling = r->at};
    Type type = read_type(r);
    if (is_at_name(r))
        advance(r);
    parameter.least_length = read_suffix(r, &type);
    parameter.scalar = scalar_of(r, &type);
    lend_if_constant(&parameter, &type);
    parameter.spelling_length = (int)(r->at - parameter.spelling);
    while (isspace((unsigned char)parameter.spelling[parameter.spelling_length - 1]))
        parameter.spelling_length--;
    return parameter;
}

/* parameters = 'void' | parameter { ',' parameter } [ ',' '...' ] */
static void read_parameters(Reader *r, Prototype *prototype)
{
    do {
        if ((prototype->is_variadic = take(r, "...")))
            return;
        if (prototype->count == MOST_C_ARGUMENTS)
            refuse(r, r->at, "there may be at most %d parameters", MOST_C_ARGUMENTS);
        CParameter parameter = read_parameter(r);
        if (parameter.scalar.class != C_VOID)
            prototype->parameters[prototype->count++] = parameter;
        else if (prototype->count || !is_at(r, ")"))
            refuse(r, parameter.spelling, "'void' must be the only parameter");
    } while (take(r, ","));
}

/* prototype = type name '(' [ parameters ] ')' [ ';' ] */
void setl_prototype_read(const char *text, int place, Prototype *prototype)
{
    Reader r = {text, place, text, 0};
    advance(&r);
    Type result = read_type(&r);
    if (result.unknown && !result.stars && !is_at_name(&r))
        refuse(&r, result.unknown, "expected the result's type and then the function's name");
    if (!is_at_name(&r))
        refuse_expecting(&r, "the function's name");
    *prototype = (Prototype){r.at, r.length, .result = scalar_of(&r, &result)};
    advance(&r);
    if (!take(&r, "("))
        refuse_expecting(&r, "'('");
    if (!is_at(&r, ")"))
        read_parameters(&r, prototype);
    if (!take(&r, ")"))
        refuse_expecting(&r, prototype->is_variadic ? "')'" : "',' or ')'");
    while (take_qualifier(&r, &result) || take(&r, ";"))
        continue;
    if (r.length)
        refuse_expecting(&r, "nothing more");
}
