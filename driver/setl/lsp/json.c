#include "driver/setl/lsp/json.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/core/source.h"

enum { ESCAPE_LENGTH = 6 };

static Arena *home;

static void *allocate(size_t size)
{
    return arena_allocate(home, size);
}

static void keep(void *memory)
{
    (void)memory;
}

void json_live_in(Arena *arena)
{
    home = arena;
    json_set_alloc_funcs(allocate, keep);
}

/* Neither written longer than it need be, nor a surrogate, nor beyond Unicode. */
static bool is_well_formed(const unsigned char *b, size_t length)
{
    if (length == 1)
        return b[0] < 0x80;
    return !(b[0] == 0xe0 && b[1] < 0xa0) && !(b[0] == 0xed && b[1] >= 0xa0) &&
           !(b[0] == 0xf0 && b[1] < 0x90) && !(b[0] == 0xf4 && b[1] >= 0x90);
}

static char *as_utf8(const char *bytes, size_t length)
{
    char *copy = arena_copy(home, bytes, length);
    for (size_t at = 0, size; at < length; at += size) {
        size = (unsigned char)copy[at] < 0x80 ? 1 : source_character_length(copy + at);
        if (!is_well_formed((const unsigned char *)copy + at, size))
            memset(copy + at, '?', size);
    }
    return copy;
}

/* Whether `text` starts with `\uD`, one of `digits`, and two more. */
static bool is_surrogate(const char *text, const char *digits)
{
    return text[0] == '\\' && text[1] == 'u' && tolower((unsigned char)text[2]) == 'd' && text[3] &&
           strchr(digits, text[3]) && isxdigit((unsigned char)text[4]) &&
           isxdigit((unsigned char)text[5]);
}

static void replace_lone_surrogates(char *text)
{
    while ((text = strchr(text, '\\')) && text[1]) {
        if (is_surrogate(text, "89abAB") && is_surrogate(text + ESCAPE_LENGTH, "cdefCDEF"))
            text += ESCAPE_LENGTH;
        else if (is_surrogate(text, "89abcdefABCDEF"))
            text[2] = text[3] = text[4] = 'f', text[5] = 'd';
        text += 2;
    }
}

json_t *json_parse(const char *bytes, size_t length, json_error_t *error)
{
    char *text = as_utf8(bytes, length);
    replace_lone_surrogates(text);
    return json_loadb(text, length, JSON_DECODE_ANY | JSON_ALLOW_NUL, error);
}

json_t *json_text(const char *text)
{
    return json_string_nocheck(as_utf8(text, strlen(text)));
}

json_t *json_at(const json_t *value, const char *path)
{
    size_t length = strcspn(path, ".");
    json_t *member = json_object_getn(value, path, length);
    return path[length] ? json_at(member, path + length + 1) : member;
}

const char *json_string_at(const json_t *value, const char *path)
{
    return json_string_value(json_at(value, path));
}

bool json_lists(const json_t *array, const char *text)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *item = json_string_value(json_array_get(array, i));
        if (item && !strcmp(item, text))
            return true;
    }
    return false;
}
