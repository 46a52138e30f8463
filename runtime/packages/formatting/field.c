#include "runtime/packages/formatting/field.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/library/ascii.h"
#include "runtime/packages/exact_text.h"
#include "runtime/packages/feed.h"
#include "runtime/packages/utf8.h"
#include "runtime/value/big.h"
#include "runtime/value/hooks.h"

enum { NOT_GIVEN = -1, USUAL_PRECISION = 6, REAL_TEXT = 330, LEAST_FIXED_EXPONENT = -4 };

/* [[fill] align] [sign] ['z'] ['#'] ['0'] [width] [grouping] ['.' precision] [type] */
typedef struct {
    const char *fill;
    size_t fill_length;
    char align, sign, grouping, type; /* each 0 if it is not given */
    bool unsigns_zero, is_alternate, has_zero;
    int64_t width, precision;
} Specification;

/* The sign and radix, the digits that may be grouped, and all the rest. */
typedef struct {
    char prefix[sizeof "-0x"];
    Draft text;
    size_t digits;
} Figure;

int64_t setl_format_number(const char **at, const char *end)
{
    int64_t n = *at < end && ascii_is_digit(**at) ? 0 : NOT_GIVEN;
    for (; *at < end && ascii_is_digit(**at); ++*at)
        n = n > FORMAT_WIDTH_MAX ? n : n * 10 + (**at - '0');
    return n;
}

static char take(const char **at, const char *end, const char *choices)
{
    return (char)(*at < end && **at && strchr(choices, **at) ? *(*at)++ : 0);
}

static const char *parse(Specification *s, const char *at, const char *end)
{
    *s = (Specification){.precision = NOT_GIVEN};
    const char *second = setl_utf8_skip(at, end, 1);
    size_t first_length = (size_t)(second - at);
    if ((s->align = take(&second, end, "<>=^"))) {
        s->fill = at;
        s->fill_length = first_length;
        at = second;
    } else {
        s->align = take(&at, end, "<>=^");
    }
    s->sign = take(&at, end, "+- ");
    s->unsigns_zero = take(&at, end, "z");
    s->is_alternate = take(&at, end, "#");
    s->has_zero = !s->fill && take(&at, end, "0");
    if (!s->fill) {
        s->fill = s->has_zero ? "0" : " ";
        s->fill_length = 1;
    }
    s->width = setl_format_number(&at, end);
    s->grouping = take(&at, end, ",_");
    if (take(&at, end, ".") && (s->precision = setl_format_number(&at, end)) == NOT_GIVEN)
        return "a precision must follow the '.'";
    s->type = take(&at, end, "bcdeEfFgGnosxX%");
    if (s->width > FORMAT_WIDTH_MAX || s->precision > FORMAT_WIDTH_MAX)
        return setl_worded("the limit of a width or precision is %d", FORMAT_WIDTH_MAX);
    return at < end ? setl_worded("'%.*s' is out of place", (int)(end - at), at) : NULL;
}

/* Padding */

static void add_fill(Draft *out, const Specification *s, int64_t count)
{
    for (; count > 0; count--)
        setl_draft_add(out, s->fill, s->fill_length);
}

static void add_aligned(Draft *out, const Specification *s, const char *prefix, const char *text,
                        size_t length)
{
    int64_t gap = s->width - (int64_t)(strlen(prefix) + setl_utf8_count(text, text + length));
    int64_t before = s->align == '>' ? gap : s->align == '^' ? gap / 2 : 0;
    add_fill(out, s, before);
    setl_draft_add(out, prefix, strlen(prefix));
    add_fill(out, s, s->align == '=' ? gap : 0);
    setl_draft_add(out, text, length);
    add_fill(out, s, s->align == '=' ? 0 : gap - before);
}

/* Zeros that fill the width are grouped like digits. */
static void add_figure(Draft *out, Specification s, const Figure *figure)
{
    if (!s.align)
        s.align = s.has_zero ? '=' : '>';
    size_t group = s.type && strchr("boxX", s.type) ? 4 : 3, count = figure->digits;
    size_t rest = figure->text.length - figure->digits;
    bool is_grouped = s.grouping && count, fills_with_zeros = s.align == '=' && *s.fill == '0';
    while (is_grouped && fills_with_zeros &&
           (int64_t)(strlen(figure->prefix) + count + (count - 1) / group + rest) < s.width)
        count++;
    Draft text;
    setl_draft_start(&text);
    for (size_t left = count; left > 0; left--) {
        setl_draft_add(&text,
                       left > figure->digits ? "0" : figure->text.bytes + figure->digits - left, 1);
        setl_draft_add(&text, &s.grouping, is_grouped && left > 1 && (left - 1) % group == 0);
    }
    setl_draft_add(&text, figure->text.bytes + figure->digits, rest);
    add_aligned(out, &s, figure->prefix, text.bytes, text.length);
    setl_draft_discard(&text);
}

static void start_figure(Figure *figure, const Specification *s, bool is_negative)
{
    memset(figure->prefix, 0, sizeof figure->prefix);
    *figure->prefix = (char)(is_negative ? '-' : s->sign == '-' ? 0 : s->sign);
}

/* Integers */

static void spell_integer(Figure *figure, const Specification *s, Value integer)
{
    IntegerView view;
    mpz_t size;
    mpz_srcptr n = setl_integer_view(integer, &view);
    mpz_roinit_n(size, mpz_limbs_read(n), (mp_size_t)mpz_size(n));
    int radix = s->type == 'b' ? 2 : s->type == 'o' ? 8 : (s->type | 0x20) == 'x' ? 16 : 10;
    setl_integer_require(mpz_size(n));
    char *digits = setl_draft_extend(&figure->text, mpz_sizeinbase(size, radix) + 2);
    figure->digits = strlen(mpz_get_str(digits, s->type == 'X' ? -radix : radix, size));
    figure->text.length = figure->digits;
    start_figure(figure, s, mpz_sgn(n) < 0);
    if (s->is_alternate && radix != 10)
        memcpy(figure->prefix + strlen(figure->prefix), (char[]){'0', s->type}, 2);
}

static const char *spell_character(Figure *figure, const Specification *s, Value code)
{
    if (s->sign || s->is_alternate)
        return "'c' takes no sign or '#'";
    if (!setl_is_small(code) || (uint64_t)setl_small_value(code) > LAST_CODE_POINT)
        return setl_worded("no character has the code %s", setl_brief(code));
    setl_utf8_add(&figure->text, (uint32_t)setl_small_value(code));
    start_figure(figure, s, false);
    figure->digits = 0;
    return NULL;
}

/* Reals */

static void print_real(Draft *text, char type, bool is_alternate, int64_t precision, double number)
{
    const char format[] = {'%', is_alternate ? '#' : '0', '.', '*', type, 0};
    size_t room = (size_t)precision + REAL_TEXT;
    text->length = 0;
    char *start = setl_draft_extend(text, room);
    text->length = (size_t)snprintf(start, room, format, (int)precision, number);
}

static void drop_last_zeros(Draft *text, bool keeps_one)
{
    char *end = text->bytes + text->length, *point = memchr(text->bytes, '.', text->length);
    if (!point)
        return;
    char *exponent = point + strcspn(point, "eE"), *last = exponent;
    while (last[-1] == '0' && (!keeps_one || last - point > 2))
        last--;
    last -= last[-1] == '.';
    memmove(last, exponent, (size_t)(end - exponent));
    text->length -= (size_t)(exponent - last);
}

/* For 'g', and for a precision with no type, which keeps a digit after the point. */
static void print_general(Draft *text, const Specification *s, int64_t precision, double number)
{
    precision = precision ? precision : 1;
    print_real(text, s->type == 'G' ? 'E' : 'e', s->is_alternate, precision - 1, number);
    long exponent = strtol(strpbrk(text->bytes, "eE") + 1, NULL, 10);
    bool is_fixed = exponent >= LEAST_FIXED_EXPONENT && exponent < precision - !s->type;
    if (is_fixed)
        print_real(text, 'f', s->is_alternate, precision - 1 - exponent, number);
    if (!s->is_alternate)
        drop_last_zeros(text, is_fixed && !s->type);
}

static void print_shortest(Draft *text, bool is_alternate, double number)
{
    setl_draft_add_real(text, number);
    if (is_alternate && text->bytes[1] == 'e') {
        setl_draft_extend(text, 1);
        memmove(text->bytes + 2, text->bytes + 1, text->length - 2);
        text->bytes[1] = '.';
    }
}

static bool shows_zero(const Draft *text)
{
    for (size_t i = 0; i < text->length && (text->bytes[i] | 0x20) != 'e'; i++)
        if (text->bytes[i] != '0' && text->bytes[i] != '.')
            return false;
    return true;
}

static void spell_real(Figure *figure, const Specification *s, double number)
{
    Draft *text = &figure->text;
    double size = fabs(s->type == '%' ? number * 100 : number);
    int64_t precision = s->precision == NOT_GIVEN ? USUAL_PRECISION : s->precision;
    if (!isfinite(size))
        print_real(text, s->type >= 'E' && s->type <= 'G' ? 'F' : 'f', false, 0, size);
    else if (!s->type && s->precision == NOT_GIVEN)
        print_shortest(text, s->is_alternate, size);
    else if (!s->type || strchr("gGn", s->type))
        print_general(text, s, precision, size);
    else
        print_real(text, (char)(s->type == '%' ? 'f' : s->type), s->is_alternate, precision, size);
    start_figure(figure, s,
                 signbit(number) && !isnan(number) && !(s->unsigns_zero && shows_zero(text)));
    setl_draft_add(text, "%", s->type == '%');
    for (figure->digits = 0;
         figure->digits < text->length && ascii_is_digit(text->bytes[figure->digits]);)
        figure->digits++;
}

/* Arithmetic truncates a long integer, but its text should be that of the nearest real. */
static double nearest_real(Value number)
{
    if (setl_is_real(number))
        return setl_real_value(number);
    return setl_is_small(number) ? (double)setl_small_value(number)
                                 : strtod(setl_string_to_c(setl_str(number)), NULL);
}

/* Any value */

static const char *spell_number(Figure *figure, const Specification *s, Value v)
{
    if (s->grouping && s->type && strchr(s->grouping == ',' ? "bcnoxX" : "cn", s->type))
        return setl_worded("'%c' does not go with '%c'", s->grouping, s->type);
    if (setl_is_real(v) || (s->type && strchr("eEfFgG%", s->type))) {
        double number = nearest_real(v);
        if (isinf(number) && !setl_is_real(v))
            return "the integer is too large for a real";
        spell_real(figure, s, number);
        return NULL;
    }
    if (s->precision != NOT_GIVEN || s->unsigns_zero)
        return "an integer takes a precision or 'z' only with a type such as 'f'";
    if (s->type == 'c')
        return spell_character(figure, s, v);
    spell_integer(figure, s, v);
    return NULL;
}

static const char *add_text(Draft *out, Specification s, Value v)
{
    if (s.sign || s.is_alternate || s.unsigns_zero || s.grouping || s.align == '=')
        return setl_worded("it is for a number, but the value is %s", setl_brief(v));
    Draft text;
    setl_draft_start(&text);
    setl_draft_add_value(&text, v);
    const char *end = text.bytes + text.length;
    if (s.precision != NOT_GIVEN)
        end = setl_utf8_skip(text.bytes, end, (size_t)s.precision);
    add_aligned(out, &s, "", text.bytes, (size_t)(end - text.bytes));
    setl_draft_discard(&text);
    return NULL;
}

const char *setl_format_field(Draft *out, Value v, const char *specification, const char *end)
{
    Specification s;
    const char *objection = parse(&s, specification, end);
    if (objection)
        return objection;
    const char *types = setl_is_integer(v) ? "bcdeEfFgGnoxX%" : setl_is_real(v) ? "eEfFgGn%" : "s";
    if (!strchr(types, s.type))
        return setl_worded("'%c' does not apply to %s, which is %s", s.type, setl_brief(v),
                           setl_kind_phrase(v));
    if (!setl_is_number(v))
        return add_text(out, s, v);
    Figure figure;
    setl_draft_start(&figure.text);
    if (!(objection = spell_number(&figure, &s, v)))
        add_figure(out, s, &figure);
    setl_draft_discard(&figure.text);
    return objection;
}
