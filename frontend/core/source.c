/* Reads and decodes source texts, and turns offsets into lines and columns. */
#include "frontend/core/source.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CONTROL_Z = 0x1a, READ_STEP = 16 * 1024 };

static bool starts_with(Chars text, const char *prefix, size_t length)
{
    return text.length >= length && !memcmp(text.bytes, prefix, length);
}

/* Without a byte order mark, the zeros around the first character, which is ASCII, tell. */
static const char *wide_encoding(Chars text)
{
    if (starts_with(text, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(text, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (starts_with(text, "\xff\xfe", 2))
        return "UTF-16LE";
    if (starts_with(text, "\xfe\xff", 2))
        return "UTF-16BE";
    const char *b = text.bytes;
    if (text.length >= 4 && b[0] && !b[1] && b[2] && !b[3])
        return "UTF-16LE";
    if (text.length >= 4 && !b[0] && b[1] && !b[2] && b[3])
        return "UTF-16BE";
    return NULL;
}

/* Text that does not convert is left as it is, for the lexer to refuse. */
static Chars convert(Arena *arena, Chars text, const char *from, const char *to)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return text;
    size_t left = text.length, room = 4 * text.length;
    char *in = (char *)text.bytes, *start = arena_allocate(arena, room), *out = start;
    if (iconv(converter, &in, &left, &out, &room) != (size_t)-1)
        text = (Chars){start, (size_t)(out - start)};
    iconv_close(converter);
    return text;
}

/* The bytes in the line end at `at`: LF, or CR, or any run of CRs and an LF. */
static size_t line_end_length(Chars text, size_t at)
{
    if (text.bytes[at] != '\r')
        return text.bytes[at] == '\n';
    for (size_t next = at + 1; next < text.length && next <= at + 2; next++) {
        if (text.bytes[next] != '\r')
            return text.bytes[next] == '\n' ? next + 1 - at : 1;
    }
    return 1;
}

static void copy_lines(Arena *arena, Source *source, Chars text)
{
    char *out = arena_allocate(arena, text.length + 2);
    uint32_t length = 0;
    PUSH(arena, source->line_starts, 0);
    for (size_t at = 0; at < text.length;) {
        size_t ending = line_end_length(text, at);
        if (!ending) {
            out[length++] = text.bytes[at++];
            continue;
        }
        out[length++] = '\n';
        at += ending;
        if (at < text.length)
            PUSH(arena, source->line_starts, length);
    }
    if (!length || out[length - 1] != '\n')
        out[length++] = '\n';
    source->text = out;
    source->length = length;
}

/* DOS ended a file with Ctrl-Z, and some tools add a line end after it. */
static Chars without_end_mark(Chars text)
{
    for (size_t at = text.length; at && strchr("\r\n\x1a", text.bytes[at - 1]); at--) {
        if (text.bytes[at - 1] == CONTROL_Z)
            text.length = at - 1;
    }
    return text;
}

static Chars without_order_marks(Chars text)
{
    while (starts_with(text, "\xef\xbb\xbf", 3))
        text = (Chars){text.bytes + 3, text.length - 3};
    return text;
}

static Chars first_line_end(Chars text)
{
    for (size_t at = 0; at < text.length; at++) {
        size_t length = line_end_length(text, at);
        if (length)
            return (Chars){text.bytes + at, length};
    }
    return (Chars){"\n", 1};
}

Chars source_encode_like(Arena *arena, Chars text, Chars saved)
{
    const char *encoding = wide_encoding(saved);
    Chars whole = encoding ? convert(arena, saved, encoding, "UTF-8") : saved;
    Chars lines = without_end_mark(without_order_marks(whole)), line_end = first_line_end(lines);
    size_t before = (size_t)(lines.bytes - whole.bytes);
    char *start = arena_allocate(arena, whole.length + text.length * line_end.length + 1);
    char *out = mempcpy(start, whole.bytes, before);
    for (const char *at = text.bytes; at < text.bytes + text.length; at++)
        out = *at == '\n' ? mempcpy(out, line_end.bytes, line_end.length) : mempcpy(out, at, 1);
    out = mempcpy(out, lines.bytes + lines.length, whole.length - before - lines.length);
    text = (Chars){start, (size_t)(out - start)};
    return whole.bytes == saved.bytes ? text : convert(arena, text, "UTF-8", encoding);
}

static uint32_t add(Sources *sources, Source *source)
{
    PUSH(sources->arena, sources->all, source);
    return sources->all.count - 1;
}

uint32_t source_add(Sources *sources, const char *name, const char *bytes, size_t length)
{
    Arena *arena = sources->arena;
    Chars text = {bytes, length};
    const char *encoding = wide_encoding(text);
    if (encoding)
        text = convert(arena, text, encoding, "UTF-8");

    Source *source = NEW(arena, Source);
    source->name = arena_copy(arena, name, strlen(name));
    source->first_line = 1;
    copy_lines(arena, source, without_end_mark(without_order_marks(text)));
    return add(sources, source);
}

/* Gives 0 or an error number. The size is not asked for, since the file may be a pipe. */
static int read_all(FILE *file, char **bytes, size_t *length)
{
    for (size_t room = READ_STEP; room <= LARGEST_SOURCE; room *= 2) {
        char *larger = realloc(*bytes, room);
        if (!larger)
            return ENOMEM;
        *bytes = larger;
        *length += fread(larger + *length, 1, room - *length, file);
        if (ferror(file))
            return errno;
        if (feof(file))
            return 0;
    }
    return EFBIG;
}

bool source_load(Sources *sources, const char *path, uint32_t *index)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    char *bytes = NULL;
    size_t length = 0;
    int error = read_all(file, &bytes, &length);
    fclose(file);
    if (!error) {
        *index = source_add(sources, path, bytes, length);
        sources->all.items[*index]->is_file = true;
    }
    free(bytes);
    errno = error;
    return !error;
}

static uint32_t line_index(const Source *source, uint32_t offset)
{
    uint32_t low = 0, high = source->line_starts.count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (source->line_starts.items[middle] <= offset)
            low = middle;
        else
            high = middle;
    }
    return low;
}

uint32_t source_renumber(Sources *sources, uint32_t index, const char *name, uint32_t offset,
                         int32_t line)
{
    Source *copy = arena_copy(sources->arena, sources->all.items[index], sizeof(Source));
    copy->first_line = line - (int32_t)line_index(copy, offset);
    copy->is_file = false;
    copy->name = name;
    return add(sources, copy);
}

size_t source_blank_length(const char *text)
{
    const unsigned char *b = (const unsigned char *)text;
    if (b[0] < 0x80)
        return b[0] == ' ' || (b[0] >= '\t' && b[0] <= '\r');
    if (b[0] == 0xa0) /* Latin-1's no-break space */
        return 1;
    size_t length = source_character_length(text);
    if (length == 2)
        return b[0] == 0xc2 && b[1] == 0xa0 ? 2 : 0;
    if (length != 3)
        return 0;
    unsigned code = (b[0] & 0xfU) << 12 | (b[1] & 0x3fU) << 6 | (b[2] & 0x3fU);
    bool is_blank = (code >= 0x2000 && code <= 0x200f) || code == 0x202f || code == 0x205f ||
                    code == 0x2060 || code == 0x3000 || code == 0xfeff;
    return is_blank ? 3 : 0;
}

size_t source_character_length(const char *text)
{
    const unsigned char *b = (const unsigned char *)text;
    if (b[0] < 0xc2 || b[0] > 0xf4)
        return 1;
    size_t length = 2 + (b[0] >= 0xe0) + (b[0] >= 0xf0);
    for (size_t i = 1; i < length; i++) {
        if ((b[i] & 0xc0) != 0x80)
            return 1;
    }
    return length;
}

Span source_line_span(const Sources *sources, Span span)
{
    const Source *source = sources->all.items[span.source];
    uint32_t line = line_index(source, span.begin);
    bool is_last = line + 1 == source->line_starts.count;
    uint32_t next = is_last ? source->length : source->line_starts.items[line + 1];
    return (Span){span.source, source->line_starts.items[line], next - 1};
}

uint32_t source_line(const Sources *sources, Span span)
{
    const Source *source = sources->all.items[span.source];
    return (uint32_t)source->first_line + line_index(source, span.begin);
}

Position source_position(const Sources *sources, Span span)
{
    const char *text = sources->all.items[span.source]->text;
    Position position = {source_line(sources, span), 1};
    for (size_t at = source_line_span(sources, span).begin; at < span.begin; position.column++)
        at += source_character_length(text + at);
    return position;
}

Span span_join(Span first, Span last)
{
    if (first.source == last.source && last.end > first.end)
        first.end = last.end;
    return first;
}
