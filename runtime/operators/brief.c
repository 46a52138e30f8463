/* Values in messages: short, and written as in source, so that 5.0 and '5' don't look like 5. */
#include <stdio.h>

#include "runtime/operators/text.h"
#include "runtime/set/set.h"
#include "runtime/value/integer.h"
#include "runtime/value/routine.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

enum { BRIEF_BYTES = 60 };

Value (*setl_brief_style)(Value string, Value v, size_t limit);

static Value append_brief(Value string, Value v);

static Value append_c(Value string, const char *text)
{
    return setl_string_append(string, text, strlen(text));
}

static bool is_full(Value string)
{
    return setl_string_length(string) > BRIEF_BYTES;
}

static Value append_integer(Value string, Value integer)
{
    IntegerView view;
    size_t digits = mpz_sizeinbase(setl_integer_view(integer, &view), 10);
    if (digits < BRIEF_BYTES)
        return setl_append_integer(string, integer);
    string = append_c(string, setl_integer_sign(integer) < 0 ? "-<about " : "<about ");
    return append_c(setl_append_integer(string, setl_small((int64_t)digits)), " digits>");
}

static Value append_real(Value string, Value real)
{
    const char *text = setl_string_to_c(setl_append_str(SETL_EMPTY_STRING, real));
    bool looks_whole = !text[strspn(text, "-0123456789")];
    return append_c(append_c(string, text), looks_whole ? ".0" : "");
}

static Value append_escaped(Value string, char c)
{
    static const char plain[] = "\n\t\r\\'";
    static const char *const escaped[] = {"\\n", "\\t", "\\r", "\\\\", "''"};
    const char *found = memchr(plain, c, sizeof plain - 1);
    if (found)
        return append_c(string, escaped[found - plain]);
    if (c >= ' ' && c <= '~')
        return setl_string_append(string, &c, 1);
    char code[sizeof "\\xff"];
    (void)snprintf(code, sizeof code, "\\x%02x", (unsigned char)c);
    return append_c(string, code);
}

/* The bytes of the UTF-8 character beyond ASCII at `offset`, or 0 if there is none. */
static size_t wide_character_at(StringView text, size_t offset)
{
    unsigned char lead = (unsigned char)text.bytes[offset];
    size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc2 || lead > 0xf4 || length > text.length - offset)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((text.bytes[offset + i] & 0xc0) != 0x80)
            return 0;
    return length;
}

static Value append_quoted(Value string, Value quoted)
{
    StringView text;
    setl_string_view(quoted, &text);
    string = append_c(string, "'");
    for (size_t i = 0; i < text.length && !is_full(string);) {
        size_t wide = wide_character_at(text, i);
        string = wide ? setl_string_append(string, text.bytes + i, wide)
                      : append_escaped(string, text.bytes[i]);
        i += wide ? wide : 1;
    }
    return append_c(string, "'");
}

static Value append_elements(Value string, Value container, bool is_set)
{
    size_t count = is_set ? setl_set_count(container) : setl_tuple_length(container);
    string = append_c(string, is_set ? "{" : "[");
    for (size_t i = 0; i < count && !is_full(string); i++) {
        Value element = is_set ? setl_set_member(container, i) : setl_tuple_item(container, i);
        string = append_brief(append_c(string, i ? ", " : ""), element);
    }
    return append_c(string, is_set ? "}" : "]");
}

static Value append_brief(Value string, Value v)
{
    Kind kind = setl_kind(v);
    switch (kind) {
    case KIND_OM:
        return append_c(string, "om");
    case KIND_BOOLEAN:
        return append_c(string, v == SETL_TRUE ? "true" : "false");
    case KIND_INTEGER:
        return append_integer(string, v);
    case KIND_REAL:
        return append_real(string, v);
    case KIND_STRING:
        return append_quoted(string, v);
    case KIND_SET:
    case KIND_TUPLE:
        return append_elements(string, v, kind == KIND_SET);
    case KIND_ROUTINE:
        if (!(((const SetlRoutine *)setl_object(v))->order & ORDER_OF_LAMBDA))
            string = append_c(string, "routine ");
        return append_c(string, ((const SetlRoutine *)setl_object(v))->name);
    default:
        return setl_append_str(string, v);
    }
}

const char *setl_brief(Value v)
{
    Value text = setl_brief_style ? setl_brief_style(SETL_EMPTY_STRING, v, BRIEF_BYTES)
                                  : append_brief(SETL_EMPTY_STRING, v);
    if (is_full(text)) {
        StringView view;
        setl_string_view(text, &view);
        size_t length = BRIEF_BYTES - strlen("...");
        while (length && (view.bytes[length] & 0xc0) == 0x80) /* inside a UTF-8 character */
            length--;
        text = append_c(setl_string_part(text, 0, length), "...");
    }
    const char *brief = setl_string_to_c(text);
    setl_release(text);
    return brief;
}
