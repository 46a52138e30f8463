/* Shows the value of an expression at the prompt: as `write` or the classic `print` would, but cut
 * short if it is long. The time taken does not depend on how much is left out. */
#include <stdio.h>

#include "runtime/builtins.h"
#include "runtime/library/library.h"
#include "runtime/operators/text.h"
#include "runtime/set/set.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

enum { SHOWN_BYTES = 1000, LONGEST_WORD = 40, LONGEST_NOTE = 128 };

static Value append_c(Value string, const char *text)
{
    return setl_string_append(string, text, strlen(text));
}

static Value append_start(Value string, Value v, size_t limit)
{
    Kind kind = setl_kind(v);
    if (kind == KIND_STRING && setl_string_length(v) > limit)
        v = setl_string_part(setl_retain(v), 0, limit + 1);
    if (kind != KIND_SET && kind != KIND_TUPLE)
        return setl_append_str(string, v);
    bool is_set = kind == KIND_SET;
    size_t count = is_set ? setl_set_count(v) : setl_tuple_length(v);
    string = append_c(string, is_set ? "{" : "[");
    for (size_t i = 0; i < count && setl_string_length(string) <= limit; i++)
        string = append_start(append_c(string, i ? " " : ""),
                              is_set ? setl_set_member(v, i) : setl_tuple_item(v, i), limit);
    return append_c(string, is_set ? "}" : "]");
}

/* At a blank if one is near, and never inside a character. */
static size_t place_of_cut(StringView text)
{
    const char *blank = memrchr(text.bytes + SHOWN_BYTES - LONGEST_WORD, ' ', LONGEST_WORD);
    size_t length = blank ? (size_t)(blank + 1 - text.bytes) : SHOWN_BYTES;
    while (length && (text.bytes[length] & 0xc0) == 0x80)
        length--;
    return length;
}

static void write_rest(Value v, size_t text_length)
{
    Kind kind = setl_kind(v);
    const char *unit = kind == KIND_SET ? "member" : kind == KIND_TUPLE ? "item" : "byte";
    size_t count = text_length;
    if (kind == KIND_SET || kind == KIND_TUPLE || kind == KIND_STRING)
        count = (size_t)setl_small_value(setl_size(v));
    char note[LONGEST_NOTE];
    int length = snprintf(note, sizeof note, "... (%zu %s%s in all; print shows the whole)", count,
                          kind == KIND_INTEGER ? "character" : unit, count == 1 ? "" : "s");
    setl_stdout_write(note, (size_t)length);
}

Value setl_show(Value v)
{
    Value shown =
        (setl_brief_style ? setl_brief_style : append_start)(SETL_EMPTY_STRING, v, SHOWN_BYTES);
    StringView text;
    setl_string_view(shown, &text);
    bool is_long = text.length > SHOWN_BYTES;
    setl_stdout_write(text.bytes, is_long ? place_of_cut(text) : text.length);
    if (is_long)
        write_rest(v, text.length);
    setl_stdout_write("\n", 1);
    setl_release(shown);
    return SETL_OM;
}
