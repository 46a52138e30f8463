/* A draft is a string being put together. It starts on the stack, and must stay where it is. */
#ifndef SETL_LIBRARY_DRAFT_H
#define SETL_LIBRARY_DRAFT_H

#include "runtime/value/string.h"

typedef struct {
    char *bytes;
    size_t length;
    size_t capacity;
    char local[512];
} Draft;

static inline void setl_draft_start(Draft *draft)
{
    draft->bytes = draft->local;
    draft->length = 0;
    draft->capacity = sizeof draft->local;
}

void setl_draft_grow(Draft *draft, size_t extra);

/* Adds `length` bytes for the caller to fill in. */
static inline char *setl_draft_extend(Draft *draft, size_t length)
{
    if (UNLIKELY(length > draft->capacity - draft->length))
        setl_draft_grow(draft, length);
    draft->length += length;
    return draft->bytes + draft->length - length;
}

static inline void setl_draft_add(Draft *draft, const char *bytes, size_t length)
{
    memcpy(setl_draft_extend(draft, length), bytes, length);
}

static inline void setl_draft_add_byte(Draft *draft, char byte)
{
    *setl_draft_extend(draft, 1) = byte;
}

/* A short one is stored as a whole word, whose surplus falls in spare room. */
static inline void setl_draft_add_string(Draft *draft, Value string)
{
    if (setl_is_object(string)) {
        const StringHead *head = (const StringHead *)setl_object(string);
        setl_draft_add(draft, head->bytes, head->length);
        return;
    }
    setl_draft_add(draft, (const char *)&(uint64_t){__builtin_bswap64(string)}, sizeof string);
    draft->length -= sizeof string - setl_string_length(string);
}

/* Adds a string as it is, and any other value as `str` gives it. */
void setl_draft_add_value(Draft *draft, Value v);

/* Pads with blanks to the size of `width`: on the left if that is positive, else on the right. */
void setl_draft_pad(Draft *draft, int64_t width);

/* Each ends the draft. */
Value setl_draft_finish(Draft *draft);
void setl_draft_discard(Draft *draft);

#endif
