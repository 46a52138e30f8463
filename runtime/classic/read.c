/* Reads values in the classic dialect's notation, from standard input, a stream or a string. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/classic/classic.h"
#include "runtime/core/memory.h"
#include "runtime/library/library.h"
#include "runtime/library/stream/stream.h"
#include "runtime/operators/text.h"
#include "runtime/value/integer.h"

typedef struct {
    size_t offset, line, column; /* all from 0 */
} Place;

/* The unread bytes are `length` at `bytes`, and then perhaps the rest of standard input. That is
 * looked into only as far as it must be, so the library's routines can go on where we stop. */
typedef struct {
    const char *bytes;
    size_t length;
    bool is_stdin;
    char ahead[WIDE_SIGN_BYTES];
    Place place;
    Stream *stream; /* if set, all the bytes come from this, and `place` counts from this value */
} Reader;

static Reader standard_input = {.bytes = standard_input.ahead, .is_stdin = true};

static int peek_in_stream(Stream *stream, size_t distance)
{
    while (window_length(&stream->unread) <= distance)
        if (!setl_stream_fill(stream))
            return EOF;
    return (unsigned char)stream->unread.next[distance];
}

static int peek(Reader *reader, size_t distance)
{
    if (reader->stream)
        return peek_in_stream(reader->stream, distance);
    while (reader->is_stdin && reader->length < distance && setl_stdin_peek() != EOF)
        reader->ahead[reader->length++] = (char)setl_stdin_get();
    if (distance < reader->length)
        return (unsigned char)reader->bytes[distance];
    return reader->is_stdin ? setl_stdin_peek() : EOF;
}

static char take(Reader *reader)
{
    int c = peek(reader, 0);
    if (reader->stream)
        reader->stream->unread.next += c != EOF;
    else if (!reader->length)
        setl_stdin_get();
    else if (reader->is_stdin)
        memmove(reader->ahead, reader->ahead + 1, --reader->length);
    else
        reader->bytes++, reader->length--;

    Place *place = &reader->place;
    place->offset++;
    place->line += c == '\n';
    place->column = c == '\n' ? 0 : place->column + ((c & 0xc0) != 0x80);
    return (char)c;
}

static bool sees(Reader *reader, const char *sign)
{
    for (size_t i = 0; sign[i]; i++) {
        if (peek(reader, i) != (unsigned char)sign[i])
            return false;
    }
    return true;
}

static bool takes(Reader *reader, const char *sign)
{
    if (!sees(reader, sign))
        return false;
    for (; *sign; sign++)
        take(reader);
    return true;
}

SETL_FAULTS static void malformed(const Reader *reader, Place place, const char *what,
                                  const char *complaint)
{
    size_t line = reader->stream ? setl_stream_line(reader->stream) : 0;
    if (line)
        setl_fault("%s at line %zu of %s %s", what, line - (reader->place.line - place.line),
                   setl_stream_title(reader->stream), complaint);
    if (reader->stream)
        setl_fault("%s in %s %s", what, setl_stream_title(reader->stream), complaint);
    if (reader->is_stdin)
        setl_fault("%s at line %zu, column %zu of the input %s", what, place.line + 1,
                   place.column + 1, complaint);
    setl_fault("%s at character %zu of the string %s", what, place.offset + 1, complaint);
}

static bool is_separator(int c)
{
    return c == ',' || (c != EOF && isspace(c));
}

static void skip_separators(Reader *reader)
{
    do {
        while (is_separator(peek(reader, 0)))
            take(reader);
    } while (takes(reader, BYTE_ORDER_MARK));
}

static Value take_into(Reader *reader, Value string)
{
    char c = take(reader);
    return setl_string_append(string, &c, 1);
}

static Value read_quoted(Reader *reader, Place opening)
{
    Value string = SETL_EMPTY_STRING;
    for (;;) {
        if (peek(reader, 0) == EOF)
            malformed(reader, opening, "the quote", "is never closed");
        if (takes(reader, "'") && peek(reader, 0) != '\'')
            return string;
        string = take_into(reader, string);
    }
}

static bool at_word_end(Reader *reader)
{
    int c = peek(reader, 0);
    return c == EOF || is_separator(c) || (c && strchr("{}<>'", c)) || sees(reader, LEFT_ANGLE) ||
           sees(reader, RIGHT_ANGLE);
}

static Value signed_integer(const StringView *word)
{
    size_t sign = !isdigit((unsigned char)word->bytes[0]);
    Value magnitude = setl_integer_from_digits(word->bytes + sign, word->length - sign, 10);
    return word->bytes[0] == '-' ? setl_negate(magnitude) : magnitude;
}

static Value meaning_of(const Reader *reader, Place place, Value word)
{
    StringView view;
    setl_string_view(word, &view);
    switch (setl_classify_word(view.bytes, view.length)) {
    case BARE_STRING:
        return setl_retain(word);
    case BARE_INTEGER:
        return signed_integer(&view);
    case BARE_REAL:
        return setl_real(strtod(setl_string_to_c(word), NULL));
    case BARE_BITS:
        return setl_classic_bits(setl_string(view.bytes, view.length - 1));
    case BARE_OM:
        return SETL_OM;
    case BARE_TRUE:
        return SETL_TRUE;
    case BARE_FALSE:
        return SETL_FALSE;
    case BARE_EMPTY_SET:
        return SETL_EMPTY_SET;
    case BARE_EMPTY_TUPLE:
        return setl_tuple_new(0);
    case BARE_EMPTY_STRING:
        return SETL_EMPTY_STRING;
    case BARE_EMPTY_BITS:
        return setl_classic_bits(SETL_EMPTY_STRING);
    case BARE_ATOM:
        break;
    }
    malformed(reader, place, "the atom or routine",
              "cannot be read; a string that begins with # needs quotes");
}

static Value read_word(Reader *reader)
{
    Place place = reader->place;
    Value word = SETL_EMPTY_STRING;
    while (!at_word_end(reader))
        word = take_into(reader, word);
    Value meaning = meaning_of(reader, place, word);
    setl_release(word);
    return meaning;
}

/* An open bracket. They are stacked, since values nest without limit. */
typedef struct Bracket {
    struct Bracket *outer;
    Value items;
    Place place;
    bool is_set;
} Bracket;

static Bracket *open_bracket(Bracket *outer, Place place, bool is_set)
{
    Bracket *bracket = setl_block_new(sizeof *bracket);
    *bracket = (Bracket){outer, is_set ? SETL_EMPTY_SET : setl_tuple_new(0), place, is_set};
    return bracket;
}

static Value close_bracket(const Reader *reader, Bracket **top, Place place, bool is_set)
{
    const char *closer = is_set ? "the }" : "the >";
    if (!*top)
        malformed(reader, place, closer, "closes nothing");
    Bracket closed = **top;
    if (closed.is_set != is_set)
        malformed(reader, place, closer, is_set ? "does not match a <" : "does not match a {");
    setl_block_free(*top, sizeof closed);
    *top = closed.outer;
    return is_set ? closed.items : setl_tuple_trim(closed.items);
}

static void add_item(const Reader *reader, Bracket *bracket, Place place, Value item)
{
    if (!bracket->is_set)
        bracket->items = setl_tuple_push(bracket->items, item);
    else if (item == SETL_OM)
        malformed(reader, place, "the om", "cannot be a member of a set");
    else
        bracket->items = setl_set_with(bracket->items, item);
}

/* Takes one bracket, word or quoted string. Gives the value that it completes, or 0. */
static Value read_piece(Reader *reader, Bracket **top)
{
    Place place = reader->place;
    bool is_brace = sees(reader, "{") || sees(reader, "}");
    if (takes(reader, "{") || takes(reader, "<") || takes(reader, LEFT_ANGLE)) {
        *top = open_bracket(*top, place, is_brace);
        return 0;
    }
    if (takes(reader, "}") || takes(reader, ">") || takes(reader, RIGHT_ANGLE))
        return close_bracket(reader, top, place, is_brace);
    return takes(reader, "'") ? read_quoted(reader, place) : read_word(reader);
}

static Value read_value(Reader *reader)
{
    Bracket *top = NULL;
    for (skip_separators(reader); peek(reader, 0) != EOF; skip_separators(reader)) {
        Place place = reader->place;
        Value value = read_piece(reader, &top);
        if (!top)
            return value;
        if (value)
            add_item(reader, top, place, value);
    }
    if (top)
        malformed(reader, top->place, top->is_set ? "the {" : "the <", "is never closed");
    return SETL_OM;
}

Value setl_classic_read(void)
{
    return read_value(&standard_input);
}

Value setl_classic_read_on(Value f)
{
    setl_refuse_in_check("read from");
    Reader reader = {.stream = setl_input_begin("read", f)};
    skip_separators(&reader);
    bool has_value = peek(&reader, 0) != EOF;
    Value value = has_value ? read_value(&reader) : SETL_OM;
    setl_input_end(reader.stream, has_value);
    return value;
}

Value setl_classic_read_from(Value buffer)
{
    setl_check_buffer(buffer, "read");
    TupleView pair;
    setl_tuple_view(buffer, &pair);
    Value pointer = pair.items[0];
    if (setl_number_value(pointer) < 1)
        setl_fault("the pointer is %s, but characters count from 1", setl_brief(pointer));

    StringView text;
    setl_string_view(pair.items[1], &text);
    bool is_past_end = setl_number_value(pointer) > (double)text.length;
    size_t start = is_past_end ? text.length : (size_t)setl_small_value(pointer) - 1;
    Reader reader = {text.bytes + start, text.length - start, .place.offset = start};
    Value value = read_value(&reader);
    return setl_pair(setl_small((int64_t)reader.place.offset + 1), value);
}
