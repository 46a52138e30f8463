/* Strings being put together. */
#include "runtime/library/draft.h"

#include "runtime/core/memory.h"
#include "runtime/library/arguments.h"

void setl_draft_grow(Draft *draft, size_t extra)
{
    size_t capacity = draft->capacity + (extra > draft->capacity ? extra : draft->capacity);
    char *bytes = memcpy(setl_bytes_new(capacity), draft->bytes, draft->length);
    setl_draft_discard(draft);
    draft->bytes = bytes;
    draft->capacity = capacity;
}

void setl_draft_add_value(Draft *draft, Value v)
{
    Value text = setl_holds_string(v) ? setl_retain(v) : setl_str(v);
    setl_draft_add_string(draft, text);
    setl_release(text);
}

void setl_draft_pad(Draft *draft, int64_t width)
{
    size_t length = draft->length, wanted = (size_t)(width < 0 ? -width : width);
    if (wanted <= length)
        return;
    char *blanks = setl_draft_extend(draft, wanted - length);
    if (width > 0) {
        blanks = draft->bytes;
        memmove(blanks + wanted - length, blanks, length);
    }
    memset(blanks, ' ', wanted - length);
}

Value setl_draft_finish(Draft *draft)
{
    Value string = setl_string(draft->bytes, draft->length);
    setl_draft_discard(draft);
    return string;
}

void setl_draft_discard(Draft *draft)
{
    if (draft->bytes != draft->local)
        setl_bytes_free(draft->bytes, draft->capacity);
}
