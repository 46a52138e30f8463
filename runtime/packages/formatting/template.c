/* Templates: text, '{{', '}}', and fields '{' [ index | name ] [ '!' conversion ] [ ':' spec ] '}'
 */
#include "runtime/packages/exact_text.h"
#include "runtime/packages/feed.h"
#include "runtime/packages/formatting/field.h"
#include "runtime/packages/utf8.h"
#include "runtime/set/set.h"
#include "runtime/value/hooks.h"

typedef struct {
    Value values;
    int64_t count;
    int64_t next; /* for the next '{}' */
    bool has_index;
} Arguments;

typedef struct {
    const char *open, *close;
} Field;

SETL_FAULTS static void refuse(Field field, const char *cause)
{
    setl_fault("format cannot fill %.*s: %s", (int)(field.close + 1 - field.open), field.open,
               cause);
}

/* A name is a key of the last value. */
static Value named_value(const Arguments *arguments, Field field, const char *name, size_t length)
{
    Value map = setl_tuple_item(arguments->values, (size_t)arguments->count - 1);
    if (setl_test_smap(map) != SETL_TRUE)
        refuse(field, "a name needs a map as the last value");
    Value key = setl_string(name, length), v = setl_map_get(map, key);
    if (v == SETL_OM)
        refuse(field, setl_worded("the map has no key %s", setl_brief(key)));
    setl_release(key);
    return v;
}

static Value take_value(Arguments *arguments, Field field, const char **at)
{
    const char *name = *at, *digits = *at;
    while (*at < field.close && **at != '!' && **at != ':')
        ++*at;
    int64_t index = setl_format_number(&digits, *at);
    if (digits < *at)
        return named_value(arguments, field, name, (size_t)(*at - name));
    if (index < 0)
        index = arguments->next++;
    else
        arguments->has_index = true;
    if (arguments->has_index && arguments->next)
        refuse(field, "a template cannot mix {} with numbered fields");
    if (index >= arguments->count)
        refuse(field, setl_worded("it needs value %lld, counting from 0, but %lld %s given",
                                  (long long)index, (long long)arguments->count,
                                  arguments->count == 1 ? "is" : "are"));
    return setl_tuple_item(arguments->values, (size_t)index);
}

/* The result is owned. */
static Value converted(Value v, Field field, const char **at)
{
    if (**at != '!')
        return setl_retain(v);
    char conversion = (*at)[1];
    *at += strlen("!r");
    if ((conversion != 'r' && conversion != 's') || (*at < field.close && **at != ':'))
        refuse(field, "the conversions are !r and !s");
    Draft text;
    setl_draft_start(&text);
    if (conversion == 'r' || setl_kind(v) == KIND_REAL)
        setl_draft_add_literal(&text, v, SIZE_MAX);
    else
        setl_draft_add_value(&text, v);
    return setl_draft_finish(&text);
}

static void fill(Draft *out, Arguments *arguments, const char *at, const char *end, int depth);

static void fill_field(Draft *out, Arguments *arguments, Field field, int depth)
{
    if (depth > 1)
        refuse(field, "fields can nest only once");
    const char *at = field.open + 1;
    Value v = take_value(arguments, field, &at);
    v = converted(v, field, &at);
    Draft specification;
    setl_draft_start(&specification);
    fill(&specification, arguments, at + (at < field.close), field.close, depth + 1);
    const char *objection =
        setl_format_field(out, v, specification.bytes, specification.bytes + specification.length);
    if (objection)
        refuse(field, objection);
    setl_draft_discard(&specification);
    setl_release(v);
}

static const char *closer_of(const char *open, const char *end)
{
    size_t depth = 0;
    for (const char *at = open; at < end; at++) {
        depth += *at == '{';
        if (*at == '}' && !--depth)
            return at;
    }
    setl_fault("the template of format has a '{' that is not closed; '{{' stands for a brace");
}

static void fill(Draft *out, Arguments *arguments, const char *at, const char *end, int depth)
{
    for (; at < end; at++) {
        if (*at != '{' && *at != '}') {
            setl_draft_add_byte(out, *at);
        } else if (at + 1 < end && at[1] == *at) {
            setl_draft_add_byte(out, *at++);
        } else if (*at == '}') {
            setl_fault("the template of format has a lone '}'; '}}' stands for a brace");
        } else {
            Field field = {at, closer_of(at, end)};
            fill_field(out, arguments, field, depth);
            at = field.close;
        }
    }
}

Value setl_format(Value template, Value values, Value count)
{
    StringView text;
    setl_need_string("format", 0, template, &text);
    Draft out;
    setl_draft_start(&out);
    fill(&out, &(Arguments){.values = values, .count = setl_small_value(count)}, text.bytes,
         text.bytes + text.length, 0);
    return setl_draft_finish(&out);
}

Value setl_text_width(Value string)
{
    StringView text;
    setl_string_view(string, &text);
    return setl_small((int64_t)setl_utf8_count(text.bytes, text.bytes + text.length));
}
