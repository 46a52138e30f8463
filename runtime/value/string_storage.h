/* What the files that make and edit strings share. storage.h says where bytes live. */
#ifndef SETL_STRING_STORAGE_H
#define SETL_STRING_STORAGE_H

#include "runtime/core/fault.h"
#include "runtime/value/storage.h"

#define STRING_LENGTH_MAX ((size_t)1 << 40)

enum { CELL_TEXT_MAX = FREE_LIST_MAX * GRANULE_BYTES - (int)sizeof(StringHead) };

static inline String *as_string(Value v)
{
    return (String *)setl_object(v);
}

static inline Value short_from_bytes(const char *bytes, size_t length)
{
    uint64_t text = 0;
    if (length >= 4) {
        uint32_t first;
        uint32_t last;
        memcpy(&first, bytes, sizeof first);
        memcpy(&last, bytes + length - sizeof last, sizeof last);
        text = __builtin_bswap64(first | (uint64_t)last << (8 * (length - sizeof last)));
    } else if (length) {
        const unsigned char *codes = (const unsigned char *)bytes;
        text = (uint64_t)codes[0] << 56 | (uint64_t)codes[length / 2] << 48 |
               (uint64_t)codes[length - 1] << 40;
    }
    return setl_short_string(text, length);
}

/* The two have at most SHORT_STRING_MAX bytes between them. */
static inline Value join_short(Value front, Value back)
{
    const Value tag = 0xff;
    size_t length = setl_string_length(front);
    return setl_short_string((front & ~tag) | back >> (8 * length),
                             length + setl_string_length(back));
}

SETL_FAULTS void setl_string_too_long(void);
String *setl_string_new_in_block(size_t capacity);

/* The caller sets the length. */
static inline String *new_string(size_t capacity)
{
    if (capacity > CELL_TEXT_MAX)
        return setl_string_new_in_block(capacity);
    StringHead *head = setl_object_new(KIND_STRING, sizeof(StringHead) + capacity);
    head->bytes = (char *)(head + 1);
    return (String *)head;
}

static inline bool is_dying(Value string)
{
    return setl_is_object(string) && setl_object(string)->holders == 1;
}

static inline bool is_updatable(Value string)
{
    return is_dying(string) && setl_object(string)->flags != IS_WINDOW;
}

static inline Spare spare_room(const String *string)
{
    const StringHead *head = &string->head;
    const char *first = (const char *)(head + 1);
    const char *end = (const char *)head + (size_t)head->object.granules * GRANULE_BYTES;
    if (head->object.flags == STRING_IN_BLOCK) {
        first = string->block;
        end = first + string->block_size;
    }
    return (Spare){(size_t)(head->bytes - first), (size_t)(end - head->bytes) - head->length};
}

/* For at least a word of bytes. Up to four are two moves that may overlap, and need no call. */
static inline void copy_text(char *to, const char *from, size_t length)
{
    enum { WORD = sizeof(Value), PAIR = 2 * WORD };
    if (length <= PAIR) {
        memcpy(to, from, WORD);
        memcpy(to + length - WORD, from + length - WORD, WORD);
    } else if (length <= 2 * PAIR) {
        memcpy(to, from, PAIR);
        memcpy(to + length - PAIR, from + length - PAIR, PAIR);
    } else {
        memcpy(to, from, length);
    }
}

/* Can a string that dies become its own part? */
static inline bool suits_narrowing(const String *string, size_t length)
{
    if (string->head.object.flags == IS_WINDOW)
        return setl_suits_window(length, setl_string_length(string->parent));
    return setl_suits_storage(length, string->head.object.flags ? string->block_size : 0);
}

#endif
