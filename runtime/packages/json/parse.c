/* Each function takes the place where its value starts, pushes the value on the pile, and gives the
 * place after it, or NULL after a mistake. */
#include "runtime/packages/json/parse.h"

#include <math.h>

#include "runtime/library/ascii.h"
#include "runtime/library/data/token.h"
#include "runtime/operators/atoms.h"
#include "runtime/packages/exact_text.h"
#include "runtime/packages/feed.h"
#include "runtime/packages/pile.h"
#include "runtime/packages/utf8.h"
#include "runtime/set/records.h"

enum { SMALL_DIGITS = 18, WORD_DIGITS = 19, EXPONENT_CAP = 100000, SHOWN_WORD = 24 };

typedef struct {
    const char *end;
    bool checks_utf8;
    unsigned depth;
    JsonMistake *mistake;
    Pile pile;
} Parser;

__attribute__((cold)) static const char *fail(Parser *p, const char *at, const char *cause)
{
    *p->mistake = (JsonMistake){at, cause};
    return NULL;
}

static bool starts_with(const char *at, const char *word)
{
    return strncmp(at, word, strlen(word)) == 0;
}

__attribute__((cold)) static const char *fail_expecting(Parser *p, const char *at,
                                                        const char *expected)
{
    if (at >= p->end)
        return fail(p, p->end, setl_worded("the text ends where %s should be", expected));
    if (starts_with(at, "//") || starts_with(at, "/*") || *at == '#')
        return fail(p, at, "JSON has no comments");
    if (*at == '\'' || starts_with(at, "\u201c") || starts_with(at, "\u201d"))
        return fail(p, at, "a string in JSON needs straight double quotes");
    size_t length = setl_utf8_length(at, p->end);
    if (!length)
        return fail(p, at, NULL);
    if (length == 1 && !ascii_is_printable(*at))
        return fail(p, at, setl_worded("expected %s, found the byte %d", expected, *at));
    while (ascii_is_word(*at) && ascii_is_word(at[length]) && length < SHOWN_WORD)
        length++;
    return fail(p, at, setl_worded("expected %s, found '%.*s'", expected, (int)length, at));
}

static inline const char *skip_blanks(const Parser *p, const char *at)
{
    at += *at == ' ';
    while ((uint8_t)*at <= ' ' && at < p->end &&
           (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t'))
        at++;
    return at;
}

/* Strings */

/* The first quote, backslash, control character or byte beyond ASCII. Of the bytes that these
 * subtractions mark, only the first is sure. */
static inline const char *skip_plain(const char *at)
{
    const uint64_t ones = UINT64_MAX / 0xff;
    for (;; at += sizeof ones) {
        uint64_t word;
        memcpy(&word, at, sizeof word);
        uint64_t marks = ((word ^ ones * '"') - ones) | ((word ^ ones * '\\') - ones) |
                         (word - ones * ' ') | word;
        if (marks & ones * 0x80)
            return at + __builtin_ctzll(marks & ones * 0x80) / 8;
    }
}

static bool read_code_unit(const char *at, uint32_t *code)
{
    *code = 0;
    if (!starts_with(at, "\\u"))
        return false;
    for (const char *digit = at + 2; digit < at + strlen("\\u0000"); digit++) {
        if (ascii_digit_value(*digit) >= 16)
            return false;
        *code = *code * 16 + (uint32_t)ascii_digit_value(*digit);
    }
    return true;
}

static const char *add_escape(Parser *p, Draft *text, const char *at)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = memchr(letters, at[1], sizeof letters - 1);
    if (letter) {
        setl_draft_add_byte(text, meanings[letter - letters]);
        return at + 2;
    }
    uint32_t code, low;
    if (!read_code_unit(at, &code))
        return fail(p, at,
                    at[1] == 'u' ? "\\u needs four hexadecimal digits"
                                 : "JSON has no such escape; a backslash is written \\\\");
    at += strlen("\\u0000");
    if (is_high_surrogate(code) && read_code_unit(at, &low) && is_low_surrogate(low)) {
        code = join_surrogates(code, low);
        at += strlen("\\u0000");
    }
    if (code >= ESCAPED_BYTES + 0x80 && code <= ESCAPED_BYTES + 0xff)
        setl_draft_add_byte(text, (char)(code - ESCAPED_BYTES));
    else
        setl_utf8_add(text, code);
    return at;
}

static const char *add_unusual(Parser *p, Draft *text, const char *quote, const char *at)
{
    if (*at == '\\')
        return add_escape(p, text, at);
    if (at >= p->end || *at == '\n' || *at == '\r')
        return fail(p, quote, "this string is not closed on its line");
    if ((uint8_t)*at < ' ')
        return fail(p, at, "a tab or other control character in a string must be escaped");
    size_t length = p->checks_utf8 ? setl_utf8_length(at, p->end) : 1;
    if (!length)
        return fail(p, at, NULL);
    setl_draft_add(text, at, length);
    return at + length;
}

__attribute__((noinline)) static const char *parse_unusual_string(Parser *p, const char *quote)
{
    Draft text;
    setl_draft_start(&text);
    for (const char *at = quote + 1; at; at = add_unusual(p, &text, quote, at)) {
        const char *stop = skip_plain(at);
        setl_draft_add(&text, at, (size_t)(stop - at));
        if (*(at = stop) == '"') {
            setl_pile_push(&p->pile, setl_draft_finish(&text));
            return at + 1;
        }
    }
    setl_draft_discard(&text);
    return NULL;
}

static inline const char *parse_string(Parser *p, const char *quote)
{
    const char *stop = skip_plain(quote + 1);
    if (UNLIKELY(*stop != '"'))
        return parse_unusual_string(p, quote);
    setl_pile_push(&p->pile, feed_string(quote + 1, (size_t)(stop - quote - 1)));
    return stop + 1;
}

/* Numbers and words */

static inline const char *read_digits(const char *at, uint64_t *digits)
{
    for (; ascii_is_digit(*at); at++)
        *digits = *digits * 10 + (uint64_t)(*at - '0');
    return at;
}

static const char *read_exponent(Parser *p, const char *at, int64_t *exponent)
{
    bool is_negative = *at == '-';
    at += is_negative || *at == '+';
    if (!ascii_is_digit(*at))
        return fail_expecting(p, at, "the digits of an exponent");
    int64_t size = 0;
    for (; ascii_is_digit(*at); at++)
        size = size < EXPONENT_CAP ? size * 10 + (*at - '0') : size;
    *exponent += is_negative ? -size : size;
    return at;
}

/* `at` is after the whole part, which has `length` digits. */
static const char *parse_real(Parser *p, const char *start, const char *at, uint64_t digits,
                              int64_t length)
{
    int64_t exponent = 0;
    if (*at == '.') {
        const char *fraction = at + 1;
        if ((at = read_digits(fraction, &digits)) == fraction)
            return fail_expecting(p, at, "a digit after the point");
        exponent = fraction - at;
        length -= exponent;
    }
    if ((*at | 0x20) == 'e' && !(at = read_exponent(p, at + 1, &exponent)))
        return NULL;
    double number;
    if (length <= WORD_DIGITS && setl_real_from_decimal(digits, exponent, &number))
        number = *start == '-' ? -number : number;
    else if (isinf(number = setl_real_value(setl_number_spelled(start, (size_t)(at - start)))))
        return fail(p, start, "this number is too large for a real");
    setl_pile_push(&p->pile, setl_real(number));
    return at;
}

static const char *parse_word(Parser *p, const char *at, const char *word, Value meaning)
{
    if (memcmp(at, word, strlen(word)) != 0)
        return fail_expecting(p, at, "a value");
    setl_pile_push(&p->pile, meaning);
    return at + strlen(word);
}

static inline const char *parse_number(Parser *p, const char *start)
{
    uint64_t digits = 0;
    const char *first = start + (*start == '-'), *at = read_digits(first, &digits);
    if (at == first)
        return parse_word(p, start, "-Infinity", setl_real(-INFINITY));
    if (*first == '0' && at - first > 1)
        return fail(p, start, "a number in JSON cannot begin with a 0 before other digits");
    if (*at == '.' || (*at | 0x20) == 'e')
        return parse_real(p, start, at, digits, *first == '0' ? 0 : at - first);
    setl_pile_push(&p->pile, at - first > SMALL_DIGITS
                                 ? setl_number_spelled(start, (size_t)(at - start))
                                 : setl_small(first > start ? -(int64_t)digits : (int64_t)digits));
    return at;
}

/* Containers */

static const char *parse_container(Parser *p, const char *at, char closer);

__attribute__((always_inline)) static inline const char *parse_value(Parser *p, const char *at)
{
    if (*at == '"')
        return parse_string(p, at);
    if (ascii_is_digit(*at) || *at == '-')
        return parse_number(p, at);
    switch (*at) {
    case '{':
        return parse_container(p, at, '}');
    case '[':
        return parse_container(p, at, ']');
    case 't':
        return parse_word(p, at, "true", SETL_TRUE);
    case 'f':
        return parse_word(p, at, "false", SETL_FALSE);
    case 'n':
        return parse_word(p, at, "null", SETL_JSON_NULL);
    case 'N':
        return parse_word(p, at, "NaN", setl_real(NAN));
    default:
        return parse_word(p, at, "Infinity", setl_real(INFINITY));
    }
}

/* Gives the place of the key's value. */
static inline const char *parse_key(Parser *p, const char *at)
{
    if (*at != '"')
        return fail_expecting(p, at, "a key in double quotes");
    if (!(at = parse_string(p, at)))
        return NULL;
    if (*at != ':' && *(at = skip_blanks(p, at)) != ':')
        return fail_expecting(p, at, "':'");
    return skip_blanks(p, at + 1);
}

static const char *parse_container(Parser *p, const char *at, char closer)
{
    if (++p->depth > JSON_DEPTH_MAX)
        return fail(
            p, at,
            setl_worded("values nest more than %d deep, which is the limit", JSON_DEPTH_MAX));
    bool is_object = closer == '}';
    size_t count = 0;
    for (at = skip_blanks(p, at + 1); *at != closer; count++) {
        if ((is_object && !(at = parse_key(p, at))) || !(at = parse_value(p, at)))
            return NULL;
        if (*at != ',' && *(at = skip_blanks(p, at)) == closer)
            continue;
        if (*at != ',')
            return fail_expecting(p, at, is_object ? "',' or '}'" : "',' or ']'");
        const char *comma = at;
        if (*(at = skip_blanks(p, at + 1)) == closer)
            return fail(p, comma, "JSON allows no comma after the last item");
    }
    p->depth--;
    setl_pile_push(&p->pile, is_object ? setl_map_of(count, setl_pile_take(&p->pile, 2 * count))
                                       : setl_pile_take_tuple(&p->pile, count));
    return at + 1;
}

Value setl_json_parse(const char *text, const char *end, bool checks_utf8, JsonMistake *mistake)
{
    Parser p;
    p.end = end;
    p.checks_utf8 = checks_utf8;
    p.depth = 0;
    p.mistake = mistake;
    setl_pile_start(&p.pile);
    const char *at = parse_value(&p, skip_blanks(&p, text));
    if (at && (at = skip_blanks(&p, at)) < end)
        at = *at == '{' || *at == '['
                 ? fail(&p, at, "a second value begins; read_json_lines reads one from each line")
                 : fail_expecting(&p, at, "the end of the text");
    Value v = at ? *setl_pile_take(&p.pile, 1) : 0;
    setl_pile_discard(&p.pile);
    return v;
}
