/* Making, editing and slicing strings. storage.h says where their bytes live. */
#include "runtime/value/string.h"

#include "runtime/value/string_storage.h"
#include "runtime/value/text_hash.h"

void setl_string_too_long(void)
{
    setl_fault("the string would be too long: the limit is %zu bytes", STRING_LENGTH_MAX);
}

String *setl_string_new_in_block(size_t capacity)
{
    size_t room = setl_block_room(capacity);
    char *block = setl_bytes_new(room);
    String *string = setl_object_new(KIND_STRING, sizeof(String));
    string->head.object.flags = STRING_IN_BLOCK;
    string->head.bytes = string->block = block;
    string->block_size = room;
    return string;
}

void setl_string_free(String *string)
{
    if (string->head.object.flags == STRING_IN_BLOCK)
        setl_bytes_free(string->block, string->block_size);
    else if (string->head.object.flags == IS_WINDOW)
        setl_release(string->parent);
    setl_object_free(&string->head.object);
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
        setl_string_too_long();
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

Value setl_string(const char *bytes, size_t length)
{
    if (length <= SHORT_STRING_MAX)
        return short_from_bytes(bytes, length);
    String *string = new_string(length);
    string->head.length = length;
    copy_text(string->head.bytes, bytes, length);
    return setl_from_object(string);
}

/* The first word of bytes, with zeros after a short string's end. */
static inline uint64_t first_word(Value string)
{
    return setl_is_object(string) ? setl_text_at(string, 0) : string & ~(Value)UINT8_MAX;
}

__attribute__((noinline)) static int64_t order_after_first_word(Value a, Value b)
{
    size_t left = setl_string_length(a), right = setl_string_length(b);
    size_t common = left < right ? left : right;
    int order = common > sizeof(Value)
                    ? memcmp(as_string(a)->head.bytes + sizeof(Value),
                             as_string(b)->head.bytes + sizeof(Value), common - sizeof(Value))
                    : 0;
    return order ? order : (left > right) - (left < right);
}

int64_t setl_string_order(Value a, Value b)
{
    uint64_t left = first_word(a), right = first_word(b);
    return left == right ? order_after_first_word(a, b) : left < right ? -1 : 1;
}

bool setl_string_same(Value a, Value b)
{
    const StringHead *left = &as_string(a)->head, *right = &as_string(b)->head;
    return left->length == right->length && same_text(left->bytes, right->bytes, left->length);
}

size_t setl_string_offset_among(Value string, const Value *values, size_t count)
{
    const StringHead *wanted = &as_string(string)->head;
    uint64_t first = text_word(wanted->bytes);
    size_t offset = 0;
    for (; offset < count; offset++)
        if (setl_is_object_of(values[offset], KIND_STRING) &&
            text_word(as_string(values[offset])->head.bytes) == first &&
            setl_string_same(values[offset], string))
            break;
    return offset;
}

bool setl_string_parts_agree(Value a, size_t a_start, Value b, size_t b_start, size_t length)
{
    if (length <= SHORT_STRING_MAX)
        return setl_substring(a, a_start, length) == setl_substring(b, b_start, length);
    return same_text(as_string(a)->head.bytes + a_start, as_string(b)->head.bytes + b_start,
                     length);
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
        setl_string_too_long();
    if (added <= SHORT_STRING_MAX) {
        uint64_t text = added ? short_from_bytes(bytes, length) & ~(Value)UINT8_MAX : 0;
        for (size_t done = length; text && done < SHORT_STRING_MAX; done *= 2)
            text |= text >> (8 * done);
        return setl_string_join(string, setl_short_string(text, added));
    }
    size_t start = setl_string_length(string);
    String *result = edited(string, (Edit){start, start, 0, added}, NULL);
    char *copies = result->head.bytes + start;
    memcpy(copies, bytes, length);
    setl_fill_with_copies(copies, length, added);
    return setl_from_object(result);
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
        return setl_short_string(string << (8 * start), length);
    string = inherit(string);
    String *object = as_string(string);
    StringHead *head = &object->head;
    if (length == head->length)
        return string;
    if (!is_dying(string)) {
        Value parent = head->object.flags == IS_WINDOW ? object->parent : string;
        if (setl_suits_window(length, setl_string_length(parent)))
            return new_window(string, parent, head->bytes + start, length);
    } else if (length > SHORT_STRING_MAX && suits_narrowing(object, length)) {
        head->bytes += start;
        head->length = length;
        return string;
    }
    Value part = setl_substring(string, start, length);
    setl_release(string);
    return part;
}

Value setl_string_put(Value string, size_t offset, uint64_t byte)
{
    if (!setl_is_object(string)) {
        size_t shift = 56 - 8 * offset;
        return (string & ~((Value)UINT8_MAX << shift)) | byte << shift;
    }
    string = inherit(string);
    if (!is_updatable(string)) {
        const StringHead *shared = &as_string(string)->head;
        setl_note_copy(KIND_STRING, shared->length);
        Value copy = setl_string(shared->bytes, shared->length);
        setl_release(string);
        string = copy;
    }
    as_string(string)->head.bytes[offset] = (char)byte;
    return string;
}

Value setl_string_splice(Value string, size_t start, size_t length, Value replacement)
{
    if (length == 1 && setl_string_length(replacement) == 1)
        return setl_string_put(string, start, replacement >> 56);
    StringView added;
    setl_string_view(replacement, &added);
    if (length == added.length && is_updatable(string) && string != replacement) {
        memcpy(as_string(string)->head.bytes + start, added.bytes, length);
        return string;
    }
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

static inline void put_reversed(char *to, uint64_t word)
{
    memcpy(to, &(uint64_t){__builtin_bswap64(word)}, sizeof word);
}

/* Words change places from both ends, so `to` may be `from`. There is at least one. The middle is
 * read first and written last, as three words that may overlap. */
static void reverse_bytes(char *to, const char *from, size_t length)
{
    enum { WORD = sizeof(uint64_t) };
    size_t pairs = (length - WORD) / (2 * WORD);
    size_t middle = length - 2 * WORD * pairs, start = WORD * pairs;
    uint64_t first = text_word(from + start), last = text_word(from + start + middle - WORD);
    uint64_t centre = text_word(from + (length - WORD) / 2);
    for (size_t low = 0; low < start; low += WORD) {
        uint64_t front = text_word(from + low), back = text_word(from + length - WORD - low);
        put_reversed(to + low, back);
        put_reversed(to + length - WORD - low, front);
    }
    put_reversed(to + length - WORD - (length - WORD) / 2, centre);
    put_reversed(to + start, last);
    put_reversed(to + start + middle - WORD, first);
}

Value setl_string_reverse(Value string)
{
    size_t length = setl_string_length(string);
    if (!setl_is_object(string))
        return length ? setl_short_string(__builtin_bswap64(string) << (64 - 8 * length), length)
                      : string;
    String *result = is_updatable(string) ? as_string(string) : new_string(length);
    reverse_bytes(result->head.bytes, as_string(string)->head.bytes, length);
    if (result != as_string(string)) {
        result->head.length = length;
        setl_note_copy(KIND_STRING, length);
        setl_release(string);
    }
    return setl_from_object(result);
}
