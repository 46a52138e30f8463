/* The reader of values. */
#include "runtime/library/data/reader.h"

#include <stdarg.h>
#include <stdio.h>

#include "runtime/core/memory.h"
#include "runtime/library/arguments.h"
#include "runtime/library/ascii.h"
#include "runtime/library/data/token.h"
#include "runtime/library/draft.h"
#include "runtime/set/set.h"

enum { END = -1, CONTROL_Z = 0x1a, SHOWN_MAX = 24 };

/* The items of every tuple and set that is still open, in one array. Before the items of each
 * stands a word that holds its closing bracket and where the items of the enclosing one begin. */
typedef struct {
    Value *items;
    size_t count;
    size_t capacity;
    size_t innermost; /* where its items begin */
    size_t depth;
    size_t newlines; /* passed inside the outermost */
} Nest;

/* The byte `offset` after the next one. Asking may move the window. */
static inline int peek(Reader *reader, size_t offset)
{
    while (UNLIKELY(offset >= window_length(reader->unread)))
        if (!reader->stream || !setl_stream_fill(reader->stream))
            return END;
    return (unsigned char)reader->unread->next[offset];
}

static bool is_separator(int c)
{
    return ascii_is_space(c) || c == ',' || c == CONTROL_Z;
}

static bool at_byte_order_mark(Reader *reader)
{
    return peek(reader, 0) == 0xef && peek(reader, 1) == 0xbb && peek(reader, 2) == 0xbf;
}

/* Gives the first byte that is no separator, and adds to `newlines`. */
static inline int skip_separators(Reader *reader, size_t *newlines)
{
    for (;;) {
        int c = peek(reader, 0);
        if (is_separator(c))
            reader->unread->next++;
        else if (c == 0xef && at_byte_order_mark(reader))
            reader->unread->next += 3;
        else
            return c;
        *newlines += c == '\n';
    }
}

bool setl_read_at_end(Reader *reader)
{
    size_t newlines = 0;
    return skip_separators(reader, &newlines) == END;
}

/* Gives 0, which is no value. */
static __attribute__((format(printf, 2, 3))) Value malformed(Reader *reader, const char *format,
                                                             ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->problem, sizeof reader->problem, format, arguments);
    va_end(arguments);
    return 0;
}

static bool ends_token(int c)
{
    return c == END || is_separator(c) || c == ']' || c == '}';
}

size_t setl_read_token_length(Reader *reader)
{
    size_t length = 0;
    while (!ends_token(peek(reader, length)))
        length++;
    return length;
}

/* Complains of the token that comes next. */
static Value unexpected(Reader *reader, const char *complaint)
{
    int first = peek(reader, 0);
    if (first >= 0xfe && first + peek(reader, 1) == 0xfe + 0xff)
        return malformed(reader, "the text is in UTF-16; save it as UTF-8");
    size_t length = ends_token(first) ? 1 : setl_read_token_length(reader);
    Value shown = setl_string(reader->unread->next, length < SHOWN_MAX ? length : SHOWN_MAX);
    return malformed(reader, "%s%s %s", setl_string_to_c(setl_pretty(shown)),
                     length > SHOWN_MAX ? "..." : "", complaint);
}

static Value read_token(Reader *reader)
{
    size_t length = setl_read_token_length(reader);
    Value v = setl_token_value(reader->unread->next, length);
    if (!v)
        return unexpected(reader, "is not a value");
    reader->unread->next += length;
    return v;
}

static Value read_quoted(Reader *reader, int quote, Nest *nest)
{
    Draft draft;
    setl_draft_start(&draft);
    size_t length = 1;
    for (;;) {
        int c = peek(reader, length++);
        if (c == END) {
            setl_draft_discard(&draft);
            return malformed(reader, "the string that starts here has no closing %c", quote);
        }
        if (c == quote && peek(reader, length) != quote)
            break;
        length += c == quote;
        nest->newlines += c == '\n';
        setl_draft_add_byte(&draft, (char)c);
    }
    reader->unread->next += length;
    return setl_draft_finish(&draft);
}

static void push(Nest *nest, Value item)
{
    if (nest->count == nest->capacity) {
        size_t capacity = nest->capacity ? 2 * nest->capacity : 32;
        Value *items = setl_block_new(capacity * sizeof *items);
        if (nest->items) {
            memcpy(items, nest->items, nest->count * sizeof *items);
            setl_block_free(nest->items, nest->capacity * sizeof *items);
        }
        nest->items = items;
        nest->capacity = capacity;
    }
    nest->items[nest->count++] = item;
}

static void open_bracket(Nest *nest, int closer)
{
    push(nest, setl_small((int64_t)nest->innermost << 8 | closer));
    nest->innermost = nest->count;
    nest->depth++;
}

static int expected_closer(const Nest *nest)
{
    return nest->depth ? setl_small_value(nest->items[nest->innermost - 1]) & 0xff : END;
}

static Value close_bracket(Reader *reader, Nest *nest, int closer)
{
    if (closer != expected_closer(nest))
        return unexpected(reader, nest->depth ? "does not match its opening bracket"
                                              : "has no opening bracket");
    reader->unread->next++;
    const Value *items = nest->items + nest->innermost;
    size_t count = nest->count - nest->innermost;
    nest->count = nest->innermost - 1;
    nest->innermost = (size_t)setl_small_value(items[-1]) >> 8;
    nest->depth--;
    return closer == ']' ? setl_tuple_of(count, items) : setl_set_of(count, items);
}

/* Reads any opening brackets, and then a token, a quoted string or a closing bracket. */
static Value read_item(Reader *reader, Nest *nest)
{
    int c = skip_separators(reader, &nest->newlines);
    for (; c == '[' || c == '{'; c = skip_separators(reader, &nest->newlines)) {
        if (nest->depth == READ_DEPTH_MAX)
            return malformed(reader, "brackets are nested more than %d deep", READ_DEPTH_MAX);
        reader->unread->next++;
        open_bracket(nest, c == '[' ? ']' : '}');
    }
    if (c == END) {
        reader->lines_past = nest->newlines;
        return malformed(reader, "the value that starts here lacks a closing %c",
                         expected_closer(nest));
    }
    if (c == ']' || c == '}')
        return close_bracket(reader, nest, c);
    return c == '\'' || c == '"' ? read_quoted(reader, c, nest) : read_token(reader);
}

static Value read_nested(Reader *reader, Nest *nest)
{
    for (;;) {
        Value item = read_item(reader, nest);
        if (!item)
            return 0;
        int c = peek(reader, 0);
        if (!ends_token(c))
            return unexpected(reader, "needs a blank or a comma before it");
        if (!nest->depth)
            return c == ']' || c == '}' ? close_bracket(reader, nest, c) : item;
        push(nest, item);
    }
}

ReadOutcome setl_read_value(Reader *reader, Value *v)
{
    if (setl_read_at_end(reader))
        return READ_END;
    reader->lines_past = 0;
    Nest nest = {0};
    Value value = read_nested(reader, &nest);
    if (nest.items)
        setl_block_free(nest.items, nest.capacity * sizeof *nest.items);
    if (!value)
        return READ_MALFORMED;
    *v = value;
    return READ_VALUE;
}
