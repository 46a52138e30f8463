/* The values of numbers and strings. */
#include <ctype.h>
#include <gmp.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/core/ast_build.h"
#include "frontend/standard/syntax/lexer.h"

enum { LARGEST_RADIX = 36 };

static const char DIGITS[] = "0123456789";

/* LARGEST_RADIX for what is a digit in no radix. */
static int digit_value(char c)
{
    if (isdigit((unsigned char)c))
        return c - '0';
    return isalpha((unsigned char)c) ? tolower((unsigned char)c) - 'a' + 10 : LARGEST_RADIX;
}

static Expr *decimal_integer(Arena *arena, Span span, const char *digits)
{
    while (digits[0] == '0' && digits[1])
        digits++;
    return ast_text(arena, EXPR_INTEGER, span, digits, strlen(digits));
}

/* radix '#' digits [ '#' ] */
static Expr *radix_integer(Arena *arena, Span span, char *text, const char **problem)
{
    char *digits;
    long radix = strtol(text, &digits, 10);
    digits++;
    digits[strcspn(digits, "#")] = '\0';
    if (radix < 2 || radix > LARGEST_RADIX)
        *problem = "a radix must be from 2 to 36";
    else if (!*digits)
        *problem = "this number has no digits after its '#'";
    for (const char *digit = digits; *digit && !*problem; digit++) {
        if (digit_value(*digit) >= radix)
            *problem = arena_format(arena, "'%c' is not a digit in radix %ld", *digit, radix);
    }
    if (*problem)
        return NULL;

    mpz_t value;
    mpz_init_set_str(value, digits, (int)radix);
    char *decimal = mpz_get_str(arena_allocate(arena, mpz_sizeinbase(value, 10) + 2), 10, value);
    mpz_clear(value);
    return decimal_integer(arena, span, decimal);
}

static Expr *number(Arena *arena, const Token *token, const char **problem)
{
    char *text = arena_copy(arena, token->text, token->length), *rest = text + strspn(text, DIGITS);
    if (!*rest)
        return decimal_integer(arena, token->span, text);
    if (*rest == '#')
        return radix_integer(arena, token->span, text, problem);

    if (!strncasecmp(text, "0x", 2)) {
        *problem = arena_format(arena, "hexadecimal is written '16#%s'", text + 2);
        return NULL;
    }
    if (*rest == '.' && !isdigit((unsigned char)rest[1])) {
        *problem = "a digit must follow the point of a real, as in '1.0'";
        return NULL;
    }
    double value = strtod(text, &rest);
    if (*rest)
        *problem =
            arena_format(arena, "'%s' is not a number, and a name must start with a letter", text);
    else if (isinf(value))
        *problem = "this number is too large for a real";
    return *problem ? NULL : ast_real(arena, token->span, value);
}

static int read_digits(const char **at, int radix, int most)
{
    int value = 0;
    for (; most && digit_value(**at) < radix; most--)
        value = value * radix + digit_value(*(*at)++);
    return value;
}

/* Reads what follows a backslash, and gives the byte that it stands for, or -1. */
static int read_escape(const char **at)
{
    static const char letters[] = "abfnrtv", meanings[] = "\a\b\f\n\r\t\v";
    char c = **at;
    if (c >= '0' && c <= '3')
        return read_digits(at, 8, 3);
    ++*at;
    if (c == 'x')
        return isxdigit((unsigned char)**at) ? read_digits(at, 16, 2) : -1;
    if (ispunct((unsigned char)c) || isblank((unsigned char)c))
        return c;
    const char *letter = c ? strchr(letters, c) : NULL;
    return letter ? meanings[letter - letters] : -1;
}

static Expr *string(Arena *arena, const Token *token, const char **problem)
{
    char *bytes = arena_allocate(arena, token->length);
    size_t length = 0;
    for (const char *at = token->text + 1, *end = token->text + token->length - 1; at < end;) {
        char c = *at++;
        if (c != '\\') {
            bytes[length++] = c;
            at += c == *token->text;
        } else if (*at == '\n') {
            at++;
        } else {
            const char *escape = at;
            int byte = read_escape(&at);
            if (byte < 0) {
                *problem =
                    arena_format(arena, "'\\%.*s' is not an escape; write '\\\\' for a backslash%s",
                                 (int)source_character_length(escape), escape,
                                 *escape == 'd' ? ", or in a pattern '[0-9]' for a digit" : "");
                return NULL;
            }
            bytes[length++] = (char)byte;
        }
    }
    return ast_text(arena, EXPR_STRING, token->span, bytes, length);
}

Expr *lex_literal(Arena *arena, const Token *token, const char **problem)
{
    *problem = NULL;
    return token->kind == TOKEN_STRING ? string(arena, token, problem)
                                       : number(arena, token, problem);
}
