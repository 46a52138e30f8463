/* Joining two strings, or the pieces of several. */
#include "runtime/value/pieces.h"
#include "runtime/value/string_storage.h"

/* A short string is stored as a whole word, whose surplus needs room too. */
static inline void put_text(char *to, Value string)
{
    uint64_t text = __builtin_bswap64(string);
    if (setl_is_object(string))
        copy_text(to, as_string(string)->head.bytes, as_string(string)->head.length);
    else
        memcpy(to, &text, sizeof text);
}

/* Consumes both, which make a string for a cell, by copying. */
static inline Value join_afresh(Value front, Value back)
{
    size_t length = setl_string_length(front), total = length + setl_string_length(back);
    if (setl_is_object(front))
        setl_note_copy(KIND_STRING, length);
    String *string = new_string(setl_is_object(back) ? total : length + sizeof back);
    put_text(string->head.bytes, front);
    put_text(string->head.bytes + length, back);
    string->head.length = total;
    setl_release(front);
    setl_release(back);
    return setl_from_object(string);
}

/* Consumes both. The short string is stored with what follows it, as a whole word. */
static inline Value prepended(Value front, Value back)
{
    StringHead *head = &as_string(back)->head;
    size_t length = setl_string_length(front);
    uint64_t text = (front & ~(Value)UINT8_MAX) | setl_text_at(back, 0) >> 8 * length;
    head->bytes -= length;
    head->length += length;
    memcpy(head->bytes, &(uint64_t){__builtin_bswap64(text)}, sizeof text);
    return back;
}

__attribute__((noinline)) static Value join_any(Value front, Value back)
{
    enum { CHEAP_TO_COPY = 32 };
    if (front == SETL_EMPTY_STRING || back == SETL_EMPTY_STRING)
        return front == SETL_EMPTY_STRING ? back : front;
    size_t length = setl_string_length(front), more = setl_string_length(back);
    if (is_updatable(front) && more > SHORT_STRING_MAX &&
        more <= spare_room(as_string(front)).back) {
        put_text(as_string(front)->head.bytes + length, back);
        as_string(front)->head.length += more;
        setl_release(back);
        return front;
    }
    if (!setl_is_object(front) && is_updatable(back) && length <= spare_room(as_string(back)).front)
        return prepended(front, back);
    if (!is_dying(front) && length + more <= (is_dying(back) ? CHEAP_TO_COPY : CELL_TEXT_MAX))
        return join_afresh(front, back);
    bool prepends = is_dying(back) && more > length;
    Value added = prepends ? front : back;
    StringView view;
    setl_string_view(added, &view);
    Value result = prepends ? setl_string_splice(back, 0, 0, front)
                            : setl_string_append(front, view.bytes, view.length);
    setl_release(added);
    return result;
}

/* For an updatable string with less than a word to spare. It grows now, so that the next short
 * strings can be stored as words again. One in a cell doubles by the shortest way. */
__attribute__((noinline)) static Value join_with_growth(Value front, Value back)
{
    StringHead *full = &as_string(front)->head;
    size_t room = 2 * (full->length + sizeof back);
    if (!full->object.flags && room <= CELL_TEXT_MAX) {
        StringHead *head = &new_string(room)->head;
        copy_text(head->bytes, full->bytes, full->length);
        put_text(head->bytes + full->length, back);
        head->length = full->length + setl_string_length(back);
        setl_object_free(&full->object);
        return setl_from_object(head);
    }
    Value longer =
        setl_string_append(front, (const char *)&(uint64_t){__builtin_bswap64(back)}, sizeof back);
    as_string(longer)->head.length -= sizeof back - setl_string_length(back);
    return longer;
}

Value setl_string_join(Value front, Value back)
{
    if (setl_is_object(back))
        return join_any(front, back);
    /* A short string is stored as a whole word, whose surplus falls in spare room. */
    uint64_t text = __builtin_bswap64(back);
    size_t length = setl_string_length(front);
    size_t total = length + setl_string_length(back);
    StringHead *head = (StringHead *)setl_object(front);
    if (!setl_is_object(front)) {
        if (total <= SHORT_STRING_MAX)
            return join_short(front, back);
        uint64_t front_text = __builtin_bswap64(front);
        head = &new_string(2 * sizeof text)->head;
        memcpy(head->bytes, &front_text, sizeof front_text);
    } else if (!is_updatable(front)) {
        return join_any(front, back);
    } else if (spare_room(as_string(front)).back < sizeof text) {
        return back == SETL_EMPTY_STRING ? front : join_with_growth(front, back);
    }
    memcpy(head->bytes + length, &text, sizeof text);
    head->length = total;
    return setl_from_object(head);
}

Value setl_string_to_fill(size_t length)
{
    if (UNLIKELY(length > STRING_LENGTH_MAX))
        setl_string_too_long();
    String *string = new_string(length + sizeof(uint64_t));
    string->head.length = length;
    return setl_from_object(string);
}

void setl_put_text(void *to, Value source, size_t start, size_t count)
{
    if (count <= sizeof(uint64_t))
        memcpy(to, &(uint64_t){__builtin_bswap64(setl_text_at(source, start))}, sizeof(uint64_t));
    else
        copy_text(to, as_string(source)->head.bytes + start, count);
}
