#include "runtime/set/frames.h"

#include "runtime/builtins.h"
#include "runtime/set/wide.h"

static Value member_at(SetFrame frame, unsigned place)
{
    if (!frame.columns)
        return setl_small(frame.first + (int)place);
    return member_join(setl_small(frame.first + (int)(place / frame.columns)),
                       setl_small(frame.first_column + (int)(place % frame.columns)));
}

/* At least the frame's size if it has none. */
static uint64_t place_of(SetFrame frame, Value member)
{
    if (!frame.columns)
        return setl_is_small(member) ? (uint64_t)(setl_small_value(member) - frame.first)
                                     : frame.size;
    member = member_packed(member);
    if ((uint8_t)member != TAG_PAIR)
        return frame.size;
    uint64_t row = (uint64_t)(setl_small_value(pair_item(member, 0)) - frame.first);
    uint64_t column = (uint64_t)(setl_small_value(pair_item(member, 1)) - frame.first_column);
    return row < frame.size && column < frame.columns ? row * frame.columns + column : frame.size;
}

/* The 64 bits from a position on, among `size` words that have zeros on both sides. */
static uint64_t bits_from(const uint64_t *words, size_t size, int64_t position)
{
    uint64_t at = (uint64_t)(position >> 6);
    Window both = (Window)(at + 1 < size ? words[at + 1] : 0) << 64 | (at < size ? words[at] : 0);
    return (uint64_t)(both >> (position & 63));
}

static Value set_of_integers(SetFrame frame, const uint64_t *words)
{
    uint64_t aligned[FRAME_WORDS + 1];
    size_t size = frame_words(frame) + 1, count = 0;
    for (size_t i = 0; i < size; i++) {
        aligned[i] = bits_from(words, size - 1, 64 * (int64_t)i - (frame.first & 63));
        count += setl_bit_count(aligned[i]);
    }
    return setl_wide_from_words(aligned, frame.first >> 6, size, count);
}

Value setl_set_of_bits(uint64_t frame_word, const uint64_t *words)
{
    SetFrame frame = {.word = frame_word};
    if (!frame.columns)
        return set_of_integers(frame, words);
    Value squares[FRAME_PLACES];
    size_t count = 0;
    for (unsigned at = 0; at < frame_words(frame); at++)
        for (uint64_t bits = words[at]; bits; bits &= bits - 1)
            squares[count++] = member_at(frame, at * 64 + (unsigned)__builtin_ctzll(bits));
    Value board = setl_board_of(count, squares);
    return board ? board : setl_set_of(count, squares);
}

typedef struct {
    SetFrame frame;
    uint64_t *words;
} Marking;

static bool mark_member(Value member, void *context)
{
    const Marking *marking = context;
    uint64_t place = place_of(marking->frame, member);
    if (place < marking->frame.size)
        marking->words[place / 64] |= UINT64_C(1) << place % 64;
    return true;
}

static void copy_bits(Marking to, const uint64_t *words, int64_t base, size_t size)
{
    for (unsigned i = 0; i < frame_words(to.frame); i++)
        to.words[i] = bits_from(words, size, to.frame.first + 64 * (i - base));
}

void setl_bits_of_set(uint64_t frame, Value set, uint64_t *words)
{
    Marking marking = {{.word = frame}, words};
    bool has_integers = !marking.frame.columns;
    memset(words, 0, frame_words(marking.frame) * sizeof *words);
    if (has_integers && setl_is_mask(set)) {
        Window window = mask_window(set);
        copy_bits(marking, (uint64_t[]){(uint64_t)window, (uint64_t)(window >> 64)}, -1, 2);
    } else if (!setl_is_object_of(set, KIND_SET)) {
        return;
    } else if (has_integers && is_wide_of_integers(set)) {
        copy_bits(marking, as_wide(set)->words, as_wide(set)->base, WIDE_WORDS);
    } else if (has_integers && has_form(set, FORM_BITSET)) {
        copy_bits(marking, as_set(set)->bits.words, as_set(set)->bits.base, as_set(set)->bits.size);
    } else {
        setl_set_each(set, mark_member, &marking);
    }
}

Value setl_packed_member(Value value)
{
    return member_packed(value);
}

uint64_t setl_bit_count(uint64_t word)
{
    return (uint64_t)__builtin_popcountll(word);
}

uint64_t setl_lowest_bit(uint64_t word)
{
    return (uint64_t)__builtin_ctzll(word | UINT64_C(1) << 63);
}

uint64_t setl_highest_bit(uint64_t word)
{
    return 63 - (uint64_t)__builtin_clzll(word | 1);
}

/* The cursor of a mask is the bits that are left, and that of any other set their count. */
Value setl_cursor_before(Value set, Value rest)
{
    size_t left = setl_is_object(rest) ? count_of(rest) : mask_count(rest);
    if (setl_is_object(set))
        return left;
    uint64_t bits = mask_bits(set);
    while (setl_bit_count(bits) > left)
        bits &= bits - 1;
    return bits;
}

Value setl_rest_at_cursor(Value set, Value cursor)
{
    if (!setl_is_object(set))
        return mask_from_bits(mask_tag(set), cursor);
    Value rest = SETL_EMPTY_SET;
    for (size_t at = count_of(set) - cursor; at < count_of(set); at++)
        rest = setl_set_with(rest, setl_retain(setl_set_member(set, at)));
    return rest;
}
