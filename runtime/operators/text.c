/* The text that `str` gives. Containers recurse, so leaves keep their buffers out of line. */
#include "runtime/operators/text.h"

#include <math.h>
#include <stdio.h>

#include "runtime/builtins.h"
#include "runtime/set/set.h"
#include "runtime/value/decimal.h"
#include "runtime/value/exotic.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

static inline Value append_character(Value string, char c)
{
    return setl_string_join(string, setl_character((unsigned char)c));
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool is_shaped_like_name(const StringView *text)
{
    if (!text->length || !is_letter(text->bytes[0]))
        return false;
    for (size_t i = 1; i < text->length; i++) {
        char c = text->bytes[i];
        if (!is_letter(c) && c != '_' && (c < '0' || c > '9'))
            return false;
    }
    return true;
}

__attribute__((noinline)) static Value append_string(Value string, Value added, bool may_quote)
{
    StringView text;
    setl_string_view(added, &text);
    if (!may_quote || is_shaped_like_name(&text))
        return setl_string_append(string, text.bytes, text.length);
    const char *rest = text.bytes;
    const char *end = rest + text.length;
    for (;;) {
        string = append_character(string, '\'');
        const char *quote = memchr(rest, '\'', (size_t)(end - rest));
        string = setl_string_append(string, rest, (size_t)((quote ? quote : end) - rest));
        string = append_character(string, '\'');
        if (!quote)
            return string;
        rest = quote + 1;
    }
}

__attribute__((noinline)) static Value append_real(Value string, double number)
{
    if (number != 0 && fabs(number) < 1e15 && number == (double)(int64_t)number)
        return setl_append_integer(string, setl_small((int64_t)number));
    char text[DECIMAL_TEXT_MAX];
    size_t length = setl_decimal_general(text, number);
    if (!length)
        length = (size_t)snprintf(text, sizeof text, "%.15g", setl_unsigned_nan(number));
    return setl_string_append(string, text, length);
}

__attribute__((noinline)) static Value element(Value container, bool is_set, size_t index)
{
    return is_set ? setl_set_member(container, index) : setl_tuple_item(container, index);
}

static Value append_container(Value string, Value container, bool is_set)
{
    size_t count = is_set ? setl_set_count(container) : setl_tuple_length(container);
    string = append_character(string, is_set ? '{' : '[');
    for (size_t i = 0; i < count; i++) {
        if (i)
            string = append_character(string, ' ');
        string = setl_append_str(string, element(container, is_set, i));
    }
    return append_character(string, is_set ? '}' : ']');
}

Value setl_append_str(Value string, Value v)
{
    Kind kind = setl_kind(v);
    switch (kind) {
    case KIND_INTEGER:
        return setl_append_integer(string, v);
    case KIND_REAL:
        return append_real(string, setl_real_value(v));
    case KIND_STRING:
        return append_string(string, v, true);
    case KIND_SET:
    case KIND_TUPLE:
        return append_container(string, v, kind == KIND_SET);
    case KIND_BOOLEAN:
        return setl_string_append(string, v == SETL_TRUE ? "#T" : "#F", 2);
    case KIND_ATOM:
        return setl_append_integer(append_character(string, '#'), setl_small((int64_t)(v >> 8)));
    case KIND_ROUTINE:
        return setl_string_append(string, "<ROUTINE>", strlen("<ROUTINE>"));
    case KIND_BITS:
        return append_character(append_string(string, setl_wrapper(v)->inner, false), 'b');
    case KIND_USER:
        return setl_append_str(string, setl_wrapper(v)->inner);
    default:
        return append_character(string, '*');
    }
}

Value setl_str(Value v)
{
    return (setl_is_small(v) ? setl_append_integer : setl_append_str)(SETL_EMPTY_STRING, v);
}
