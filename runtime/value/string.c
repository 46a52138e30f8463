/* Making, editing and slicing strings. storage.h says where their bytes live. */
#include "runtime/value/string.h"

#include "runtime/core/fault.h"
#include "runtime/value/storage.h"
#include "runtime/value/text_hash.h"

#define STRING_LENGTH_MAX ((size_t)1 << 40)

enum { CELL_TEXT_MAX = FREE_LIST_MAX * GRANULE_BYTES - (int)sizeof(StringHead) };

static inline String *as_string(Value v)
{
    return (String *)setl_object(v);
}

/* `text` has the first byte on top, and anything below the first `length`. */
static inline Value short_string(uint64_t text, size_t length)
{
    return (text & ~(UINT64_MAX >> (8 * length))) | length << 5 | TAG_SHORT_STRING;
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
    return short_string(text, length);
}

/* The two have at most SHORT_STRING_MAX bytes between them. */
static inline Value join_short(Value front, Value back)
{
    const Value tag = 0xff;
    size_t length = setl_string_length(front);
    return short_string((front & ~tag) | back >> (8 * length), length + setl_string_length(back));
}

SETL_FAULTS static void fault_too_long(void)
{
    setl_fault("the string would be too long: the limit is %zu bytes", STRING_LENGTH_MAX);
}

static String *new_in_block(size_t capacity)
{
    size_t room = setl_block_room(capacity);
    char *block = setl_bytes_new(room);
    String *string = setl_object_new(KIND_STRING, sizeof(String));
    string->head.object.flags = STRING_IN_BLOCK;
    string->head.bytes = string->block = block;
    string->block_size = room;
    return string;
}

/* The caller sets the length. */
static inline String *new_string(size_t capacity)
{
    if (capacity > CELL_TEXT_MAX)
        return new_in_block(capacity);
    StringHead *head = setl_object_new(KIND_STRING, sizeof(StringHead) + capacity);
    head->bytes = (char *)(head + 1);
    return (String *)head;
}

void setl_string_free(String *string)
{
    if (string->head.object.flags == STRING_IN_BLOCK)
        setl_bytes_free(string->block, string->block_size);
    else if (string->head.object.flags == IS_WINDOW)
        setl_release(string->parent);
    setl_object_free(&string->head.object);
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

/* Consumes a string. If it is a dying window and all that holds its parent, gives the parent cut
 * down to match. */
static inline Value inherit(Value string)
{
    String *window = as_string(string);
    if (!is_dying(string) || window->head.object.flags != IS_WINDOW || !is_dying(window->parent))
        return string;
    Value parent = window->parent;
    as_string(parent)->head.bytes = window->head.bytes;
    as_string(parent)->head.length = window->head.length;
    setl_object_free(&window->head.object);
    return parent;
}

/* A new string with the edit made but for its gap. `string` is left as it was. */
static String *edited_copy(Value string, Edit edit)
{
    Spare spare = {0, 0};
    if (is_updatable(string))
        spare = setl_edit_growth(edit, spare_room(as_string(string)));
    else if (setl_is_object(string))
        setl_note_copy(KIND_STRING, edit.length);
    String *copy = new_string(spare.front + setl_edit_result(edit) + spare.back);
    copy->head.bytes += spare.front;
    StringView view;
    setl_string_view(string, &view);
    setl_edit_copy(edit, copy->head.bytes, view.bytes, 1);
    return copy;
}

/* Consumes `string`, and gives an updatable one, too long for a word, with the gap filled from
 * `bytes` unless that is NULL. The bytes may lie in the string itself if they are appended. */
static String *edited(Value string, Edit edit, const char *bytes)
{
    if (UNLIKELY(edit.inserted > STRING_LENGTH_MAX || setl_edit_result(edit) > STRING_LENGTH_MAX))
        fault_too_long();
    string = inherit(string);
    String *result = as_string(string);
    bool is_in_place = is_updatable(string) && setl_edit_fits(edit, spare_room(result));
    if (is_in_place)
        result->head.bytes = setl_edit_in_place(edit, result->head.bytes, 1);
    else
        result = edited_copy(string, edit);
    result->head.length = setl_edit_result(edit);
    if (bytes)
        memcpy(result->head.bytes + edit.start, bytes, edit.inserted);
    if (!is_in_place)
        setl_release(string);
    return result;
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

Value setl_string(const char *bytes, size_t length)
{
    if (length <= SHORT_STRING_MAX)
        return short_from_bytes(bytes, length);
    String *string = new_string(length);
    string->head.length = length;
    copy_text(string->head.bytes, bytes, length);
    return setl_from_object(string);
}

bool setl_string_has_byte(Value string, uint64_t byte)
{
    const uint64_t ones = UINT64_MAX / UINT8_MAX;
    size_t length = setl_string_length(string);
    if (setl_is_object(string))
        return memchr(as_string(string)->head.bytes, (int)byte, length) != NULL;
    /* The bytes that match become zero, and those past the end cannot. */
    uint64_t differences = (string ^ byte * ones) | UINT64_MAX >> (8 * length);
    return (differences - ones) & ~differences & ones << 7;
}

bool setl_string_same(Value a, Value b)
{
    const StringHead *left = &as_string(a)->head, *right = &as_string(b)->head;
    return left->length == right->length && same_text(left->bytes, right->bytes, left->length);
}

bool setl_string_part_is(Value string, size_t start, size_t length, Value other)
{
    if (!setl_is_object(string))
        return short_string(string << (8 * start), length) == other;
    const char *bytes = as_string(string)->head.bytes + start;
    if (length <= SHORT_STRING_MAX)
        return short_from_bytes(bytes, length) == other;
    return setl_is_object_of(other, KIND_STRING) && as_string(other)->head.length == length &&
           same_text(bytes, as_string(other)->head.bytes, length);
}

Value setl_string_from_c(const char *text)
{
    return setl_string(text, strlen(text));
}

char *setl_string_to_c(Value string)
{
    StringView view;
    setl_string_view(string, &view);
    char *text = setl_bytes_new(view.length + 1);
    memcpy(text, view.bytes, view.length);
    text[view.length] = '\0';
    return text;
}

Value setl_string_append(Value string, const char *bytes, size_t length)
{
    if (is_updatable(string) && length <= spare_room(as_string(string)).back) {
        StringHead *head = &as_string(string)->head;
        char *end = head->bytes + head->length;
        head->length += length;
        if (length)
            memcpy(end, bytes, length);
        return string;
    }
    if (!length)
        return string;
    size_t old_length = setl_string_length(string);
    if (old_length + length <= SHORT_STRING_MAX)
        return join_short(string, short_from_bytes(bytes, length));
    return setl_from_object(edited(string, (Edit){old_length, old_length, 0, length}, bytes));
}

Value setl_string_append_copies(Value string, const char *bytes, size_t length, size_t count)
{
    size_t added;
    if (__builtin_mul_overflow(length, count, &added))
        fault_too_long();
    if (added <= SHORT_STRING_MAX) {
        uint64_t text = added ? short_from_bytes(bytes, length) & ~(Value)UINT8_MAX : 0;
        for (size_t done = length; text && done < SHORT_STRING_MAX; done *= 2)
            text |= text >> (8 * done);
        return setl_string_join(string, short_string(text, added));
    }
    size_t start = setl_string_length(string);
    String *result = edited(string, (Edit){start, start, 0, added}, NULL);
    char *copies = result->head.bytes + start;
    memcpy(copies, bytes, length);
    setl_fill_with_copies(copies, length, added);
    return setl_from_object(result);
}

/* A short string is stored as a whole word, whose surplus needs room too. */
static inline void put_text(char *to, Value string)
{
    uint64_t text = __builtin_bswap64(string);
    if (setl_is_object(string))
        copy_text(to, as_string(string)->head.bytes, as_string(string)->head.length);
    else
        memcpy(to, &text, sizeof text);
}

/* Consumes both, which make a string for a cell, and of which neither can be updated. */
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

__attribute__((noinline)) static Value join_any(Value front, Value back)
{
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
    if (!is_dying(front) && !is_dying(back) && length + more <= CELL_TEXT_MAX)
        return join_afresh(front, back);
    bool prepends = is_dying(back) && setl_string_length(back) > setl_string_length(front);
    Value added = prepends ? front : back;
    StringView view;
    setl_string_view(added, &view);
    Value result = prepends ? setl_string_splice(back, 0, 0, front)
                            : setl_string_append(front, view.bytes, view.length);
    setl_release(added);
    return result;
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
    } else if (!is_updatable(front) || spare_room(as_string(front)).back < sizeof text) {
        return join_any(front, back);
    }
    memcpy(head->bytes + length, &text, sizeof text);
    head->length = total;
    return setl_from_object(head);
}

/* Consumes `string`, whose bytes from `first` on are those of `parent`. */
static Value new_window(Value string, Value parent, char *first, size_t length)
{
    String *window = setl_object_new(KIND_STRING, sizeof(String));
    window->head.object.flags = IS_WINDOW;
    window->head.length = length;
    window->head.bytes = first;
    window->parent = setl_retain(parent);
    setl_release(string);
    return setl_from_object(window);
}

Value setl_string_part(Value string, size_t start, size_t length)
{
    if (!setl_is_object(string))
        return short_string(string << (8 * start), length);
    string = inherit(string);
    String *object = as_string(string);
    StringHead *head = &object->head;
    if (length == head->length)
        return string;
    if (is_updatable(string)) {
        size_t storage = head->object.flags ? object->block_size : 0;
        if (length > SHORT_STRING_MAX && setl_suits_storage(length, storage)) {
            head->bytes += start;
            head->length = length;
            return string;
        }
    } else {
        Value parent = head->object.flags == IS_WINDOW ? object->parent : string;
        if (setl_suits_window(length, setl_string_length(parent)))
            return new_window(string, parent, head->bytes + start, length);
    }
    Value part = setl_string(head->bytes + start, length);
    setl_release(string);
    return part;
}

Value setl_string_splice(Value string, size_t start, size_t length, Value replacement)
{
    if (length == 1 && setl_string_length(replacement) == 1 && is_updatable(string)) {
        as_string(string)->head.bytes[start] = (char)(replacement >> 56);
        return string;
    }
    StringView added;
    setl_string_view(replacement, &added);
    Edit edit = {setl_string_length(string), start, length, added.length};
    if (setl_edit_result(edit) > SHORT_STRING_MAX)
        return setl_from_object(edited(string, edit, added.bytes));
    StringView old;
    setl_string_view(string, &old);
    Value front = join_short(short_from_bytes(old.bytes, start), replacement);
    Value tail = short_from_bytes(old.bytes + start + length, setl_edit_tail(edit));
    setl_release(string);
    return join_short(front, tail);
}

Value setl_string_reverse(Value string)
{
    size_t length = setl_string_length(string);
    if (!setl_is_object(string))
        return length ? short_string(__builtin_bswap64(string) << (64 - 8 * length), length)
                      : string;
    String *result = as_string(string);
    if (!is_updatable(string))
        result = edited(string, (Edit){length, length, 0, 0}, NULL);
    /* Words change places from both ends. The last two may overlap, and agree where they do. */
    char *low = result->head.bytes, *high = low + length;
    for (uint64_t first, last; high - low >= (ptrdiff_t)sizeof first; low += sizeof first) {
        high -= sizeof last;
        memcpy(&first, low, sizeof first);
        memcpy(&last, high, sizeof last);
        memcpy(low, &(uint64_t){__builtin_bswap64(last)}, sizeof last);
        memcpy(high, &(uint64_t){__builtin_bswap64(first)}, sizeof first);
    }
    for (; high - low > 1; low++) {
        char byte = *--high;
        *high = *low;
        *low = byte;
    }
    return setl_from_object(result);
}
