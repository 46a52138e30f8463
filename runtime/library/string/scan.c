/* `span`, `break` and their kin, which cut a piece from one end of a string. On a string with one
 * holder they take time in proportion to the piece. */
#include "runtime/library/arguments.h"
#include "runtime/value/compare.h"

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

SPECIALISED const bool *characters_of(const char *who, Value string)
{
    CharacterTable *table = &tables[setl_hash_word(string) >> (64 - TABLE_BITS)];
    if (UNLIKELY(table->string != string))
        fill_table(who, table, string);
    return table->has;
}

SPECIALISED size_t length_of(const char *who, int index, Value string)
{
    StringView text;
    setl_need_string(who, index, string, &text);
    return text.length;
}

static __attribute__((noinline)) Value cut_some(Value *subject, End end, size_t length)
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

SPECIALISED Value cut(Value *subject, End end, size_t length)
{
    return length ? cut_some(subject, end, length) : SETL_EMPTY_STRING;
}

/* Cuts up to `most` characters, all of which are in `characters` or, unless `wanted`, are not. */
SPECIALISED Value cut_run(const char *who, Value *subject, Value characters, End end, bool wanted,
                          size_t most)
{
    StringView text;
    setl_need_string(who, 0, *subject, &text);
    const bool *has = characters_of(who, characters);
    const unsigned char *bytes = (const unsigned char *)text.bytes;
    size_t limit = most < text.length ? most : text.length, length = 0;
    while (length < limit && has[bytes[end == FRONT ? length : text.length - 1 - length]] == wanted)
        length++;
    return cut(subject, end, length);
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

SPECIALISED Value cut_text(const char *who, Value *subject, Value expected, End end)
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
    return cut_text("match", subject, expected, FRONT);
}

Value setl_rmatch(Value *subject, Value expected)
{
    return cut_text("rmatch", subject, expected, BACK);
}

static Value cut_count(const char *who, Value *subject, Value count, End end)
{
    size_t size = length_of(who, 0, *subject), length = setl_need_count(who, 1, count);
    return cut(subject, end, length < size ? length : size);
}

Value setl_len(Value *subject, Value count)
{
    return cut_count("len", subject, count, FRONT);
}

Value setl_rlen(Value *subject, Value count)
{
    return cut_count("rlen", subject, count, BACK);
}
