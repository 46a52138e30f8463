#include "driver/setl/lsp/positions.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "frontend/core/source.h"

Lines lines_of(Arena *arena, const char *text, size_t length, Units units)
{
    Lines lines = {text, length, .units = units};
    PUSH(arena, lines.starts, 0);
    for (size_t at = 0; at < length; at++)
        if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n'))
            PUSH(arena, lines.starts, (uint32_t)at + 1);
    return lines;
}

static uint32_t width_of(size_t bytes, Units units)
{
    return units == UNITS_UTF8 ? (uint32_t)bytes : 1U + (units == UNITS_UTF16 && bytes == 4);
}

uint32_t units_in(const char *text, size_t length, Units units)
{
    uint32_t count = 0;
    for (size_t at = 0, size; at < length; at += size) {
        size = source_character_length(text + at);
        count += width_of(size, units);
    }
    return count;
}

static uint32_t first_column(const Lines *lines, size_t line)
{
    return line ? 0 : lines->marks * width_of(strlen("\uFEFF"), lines->units);
}

bool offset_of_position(const Lines *lines, const json_t *position, uint32_t *offset)
{
    json_int_t line, character;
    if (json_unpack((json_t *)position, "{sIsI}", "line", &line, "character", &character) ||
        line < 0 || character < 0)
        return false;
    size_t at = line < lines->starts.count ? lines->starts.items[line] : lines->length;
    character -= first_column(lines, (size_t)line);
    while (at < lines->length && lines->text[at] != '\n' && lines->text[at] != '\r') {
        size_t size = source_character_length(lines->text + at);
        character -= width_of(size, lines->units);
        if (character < 0)
            break;
        at += size;
    }
    *offset = (uint32_t)at;
    return true;
}

json_t *position_of_offset(const Lines *lines, uint32_t offset)
{
    if (offset > lines->length)
        offset = (uint32_t)lines->length;
    uint32_t line = 0, high = lines->starts.count;
    while (high - line > 1) {
        uint32_t middle = line + (high - line) / 2;
        *(lines->starts.items[middle] <= offset ? &line : &high) = middle;
    }
    uint32_t start = lines->starts.items[line];
    uint32_t character =
        first_column(lines, line) + units_in(lines->text + start, offset - start, lines->units);
    return json_pack("{sIsI}", "line", (json_int_t)line, "character", (json_int_t)character);
}

json_t *range_of_offsets(const Lines *lines, uint32_t begin, uint32_t end)
{
    return json_pack("{soso}", "start", position_of_offset(lines, begin), "end",
                     position_of_offset(lines, end > begin ? end : begin));
}

static const char *after(const char *text, const char *prefix)
{
    return strncasecmp(text, prefix, strlen(prefix)) ? text : text + strlen(prefix);
}

const char *path_of_uri(Arena *arena, const char *uri)
{
    const char *at = after(uri, "file:");
    if (at == uri)
        return NULL;
    if (after(at, "//") != at)
        at = after(at + 2, "localhost");
    if (*at != '/')
        return NULL;
    char *path = arena_allocate(arena, strlen(at) + 1);
    for (char *out = path; *at; out++) {
        bool is_escape =
            *at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2]);
        *out = *at;
        if (is_escape)
            *out = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
        if (!*out)
            return NULL;
        at += is_escape ? 3 : 1;
    }
    return path;
}

const char *uri_of_path(Arena *arena, const char *path)
{
    char *uri = arena_allocate(arena, sizeof "file://" + 3 * strlen(path));
    for (char *out = stpcpy(uri, "file://"); *path; path++) {
        if (isalnum((unsigned char)*path) || strchr("/-._~", *path))
            *out++ = *path;
        else
            out += snprintf(out, sizeof "%00", "%%%02X", (unsigned char)*path);
    }
    return uri;
}
