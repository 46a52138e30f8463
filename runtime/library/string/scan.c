/* `span`, `break` and their kin, which cut a piece from one end of a string. On a string with one
 * holder they take time in proportion to the piece. */
#include "runtime/library/arguments.h"
#include "runtime/value/string_storage.h"
#include "runtime/value/text_hash.h"

#define SPECIALISED static inline __attribute__((always_inline))

typedef enum { FRONT, BACK } End;

/* Which bytes a string contains. The table holds the string, which therefore can't change, so the
 * same word always means the same content. */
typedef struct {
    Value string;
    bool has[256];
} CharacterTable;

enum { TABLE_BITS = 6 };

static CharacterTable tables[1 << TABLE_BITS];

static __attribute__((noinline)) void fill_table(const char *who, CharacterTable *table,
                                                 Value string)
{
    StringView text;
    setl_need_string(who, 1, string, &text);
    if (table->string)
        setl_release(table->string);
    table->string = setl_retain(string);
    memset(table->has, 0, sizeof table->has);
    for (size_t i = 0; i < text.length; i++)
        table->has[(unsigned char)text.bytes[i]] = true;
}

SPECIALISED CharacterTable *table_for(Value string)
{
    return &tables[setl_hash_word(string) >> (64 - TABLE_BITS)];
}

SPECIALISED size_t length_of(const char *who, int index, Value string)
{
    StringView text;
    setl_need_string(who, index, string, &text);
    return text.length;
}

static __attribute__((noinline)) Value cut_any(Value *subject, End end, size_t length)
{
    Value whole = *subject;
    size_t rest = setl_string_length(whole) - length;
    if (rest == 0) {
        *subject = SETL_EMPTY_STRING;
        return whole;
    }
    Value piece = setl_substring(whole, end == FRONT ? 0 : rest, length);
    *subject = setl_string_part(whole, end == FRONT ? length : 0, rest);
    return piece;
}

/* A scanner mostly takes a word's worth off a long text that is its own, which needs no call. */
SPECIALISED Value cut(Value *subject, End end, size_t length)
{
    if (!length)
        return SETL_EMPTY_STRING;
    if (end == FRONT && !setl_is_object(*subject)) {
        Value whole = *subject;
        *subject = setl_short_string(whole << 8 * length, setl_string_length(whole) - length);
        return setl_short_string(whole, length);
    }
    String *text = as_string(*subject);
    if (end == BACK || length > SHORT_STRING_MAX || !is_dying(*subject) ||
        text->head.length - length <= SHORT_STRING_MAX ||
        !suits_narrowing(text, text->head.length - length))
        return cut_any(subject, end, length);
    Value piece = setl_short_string(__builtin_bswap64(text_word(text->head.bytes)), length);
    text->head.bytes += length;
    text->head.length -= length;
    return piece;
}

/* How many bytes at that end of the text, up to `most`, are in the table or else are not. */
SPECIALISED size_t run_length(const char *text, size_t size, const bool *has, End end, bool wanted,
                              size_t most)
{
    size_t limit = most < size ? most : size, length = 0;
    while (length < limit &&
           has[(unsigned char)text[end == FRONT ? length : size - 1 - length]] == wanted)
        length++;
    return length;
}

static __attribute__((noinline)) Value cut_any_run(const char *who, Value *subject,
                                                   Value characters, End end, bool wanted,
                                                   size_t most)
{
    StringView text;
    setl_need_string(who, 0, *subject, &text);
    CharacterTable *table = table_for(characters);
    if (table->string != characters)
        fill_table(who, table, characters);
    return cut(subject, end, run_length(text.bytes, text.length, table->has, end, wanted, most));
}

/* Cuts up to `most` characters, all of which are in `characters` or, unless `wanted`, are not. */
SPECIALISED Value cut_run(const char *who, Value *subject, Value characters, End end, bool wanted,
                          size_t most)
{
    const CharacterTable *table = table_for(characters);
    if (UNLIKELY(!setl_is_object_of(*subject, KIND_STRING) || table->string != characters))
        return cut_any_run(who, subject, characters, end, wanted, most);
    const StringHead *text = &as_string(*subject)->head;
    return cut(subject, end, run_length(text->bytes, text->length, table->has, end, wanted, most));
}

#define RUN_CUTTER(name, end, wanted, most)                            \
    Value setl_##name(Value *subject, Value characters)                \
    {                                                                  \
        return cut_run(#name, subject, characters, end, wanted, most); \
    }

RUN_CUTTER(any, FRONT, true, 1)
RUN_CUTTER(notany, FRONT, false, 1)
RUN_CUTTER(span, FRONT, true, SIZE_MAX)
RUN_CUTTER(break, FRONT, false, SIZE_MAX)
RUN_CUTTER(rany, BACK, true, 1)
RUN_CUTTER(rnotany, BACK, false, 1)
RUN_CUTTER(rspan, BACK, true, SIZE_MAX)
RUN_CUTTER(rbreak, BACK, false, SIZE_MAX)

static __attribute__((noinline)) Value cut_text(const char *who, Value *subject, Value expected,
                                                End end)
{
    size_t size = length_of(who, 0, *subject), length = length_of(who, 1, expected);
    if (length > size)
        return SETL_EMPTY_STRING;
    size_t offset = end == FRONT ? 0 : size - length;
    bool found = length <= SHORT_STRING_MAX
                     ? setl_substring(*subject, offset, length) == expected
                     : !memcmp(((const StringHead *)setl_object(*subject))->bytes + offset,
                               ((const StringHead *)setl_object(expected))->bytes, length);
    return cut(subject, end, found ? length : 0);
}

Value setl_match(Value *subject, Value expected)
{
    if (!setl_is_object_of(*subject, KIND_STRING) || !setl_is_short_string(expected))
        return cut_text("match", subject, expected, FRONT);
    size_t length = setl_string_length(expected);
    return cut(subject, FRONT, setl_substring(*subject, 0, length) == expected ? length : 0);
}

Value setl_rmatch(Value *subject, Value expected)
{
    return cut_text("rmatch", subject, expected, BACK);
}

static __attribute__((noinline)) Value cut_any_count(const char *who, Value *subject, Value count,
                                                     End end)
{
    size_t size = length_of(who, 0, *subject), length = setl_need_count(who, 1, count);
    return cut(subject, end, length < size ? length : size);
}

SPECIALISED Value cut_count(const char *who, Value *subject, Value count, End end)
{
    bool is_text = setl_is_object_of(*subject, KIND_STRING) || setl_is_short_string(*subject);
    if (UNLIKELY(!is_text || !setl_is_small(count) ||
                 (size_t)setl_small_value(count) > setl_string_length(*subject)))
        return cut_any_count(who, subject, count, end);
    return cut(subject, end, (size_t)setl_small_value(count));
}

Value setl_len(Value *subject, Value count)
{
    return cut_count("len", subject, count, FRONT);
}

Value setl_rlen(Value *subject, Value count)
{
    return cut_count("rlen", subject, count, BACK);
}
