#include "runtime/set/board_keys.h"

#include "runtime/set/wide.h"

#define OUTSIDE UINT64_MAX

void setl_region_measure(Region *region)
{
    region->size = region->first = region->length = 0;
    for (unsigned at = 0; at < WIDE_WORDS; at++) {
        if (!region->words[at])
            continue;
        region->first = region->size ? region->first : (uint16_t)at;
        region->length = (uint16_t)(at + 1 - region->first);
        region->size += (uint16_t)__builtin_popcountll(region->words[at]);
    }
}

static void mark_place(uint64_t *words, uint64_t place)
{
    words[place / 64] |= UINT64_C(1) << place % 64;
}

static bool mark_square(Value member, void *words)
{
    uint64_t place = square_place(member_packed(member));
    if (place < WIDE_BITS)
        mark_place(words, place);
    return place < WIDE_BITS;
}

/* A map of small integers is a set of squares too, but would have to be made anew for each use. */
bool setl_region_add(Region *region, Value set)
{
    if (!setl_is_object_of(set, KIND_SET))
        return set == SETL_EMPTY_SET;
    if (count_of(set) > region->most)
        region->most = count_of(set) < WIDE_BITS ? (uint16_t)count_of(set) : WIDE_BITS;
    if (!is_board(set))
        return has_form(set, FORM_WORDS) && setl_set_each(set, mark_square, region->words);
    for (int at = 0; at < WIDE_WORDS; at++)
        region->words[at] |= as_wide(set)->words[at];
    return true;
}

Region setl_region_squared_off(const Region *region)
{
    uint32_t rows = 0, columns = 0;
    for (unsigned at = 0; at < WIDE_WORDS; at++)
        for (uint64_t word = region->words[at]; word; word &= word - 1) {
            unsigned place = at * 64 + (unsigned)__builtin_ctzll(word);
            rows |= 1U << place / BOARD_COLUMNS;
            columns |= 1U << place % BOARD_COLUMNS;
        }
    Region square = *region;
    for (int row = __builtin_ctz(rows); rows >> row; row++)
        for (int column = __builtin_ctz(columns); columns >> column; column++)
            mark_place(square.words, (uint64_t)row * BOARD_COLUMNS + (uint64_t)column);
    return square;
}

/* Each is one more than its place, so that none is 0. */
static OUT_OF_LINE uint64_t list_places(const uint64_t *words, size_t count)
{
    uint64_t list = 0;
    for (BitCursor at = bit_cursor(words); count; count--)
        list = list << PLACE_BITS | (next_bit(&at) + 1);
    return list;
}

/* The squares are within the region if each has left a bit. */
static ALWAYS_INLINE uint64_t bits_of_words(const Region *region, const uint64_t *words,
                                            size_t count)
{
    if (region->lists_places)
        return count <= region->most ? list_places(words, count) : OUTSIDE;
    uint64_t bits = region_bits(region, words);
    return (size_t)__builtin_popcountll(bits) == count ? bits : OUTSIDE;
}

static OUT_OF_LINE uint64_t bits_of_any(const Region *region, Value set)
{
    uint64_t words[WIDE_WORDS] = {0};
    return setl_kind(set) == KIND_SET && setl_set_each(set, mark_square, words)
               ? bits_of_words(region, words, count_of(set))
               : OUTSIDE;
}

static ALWAYS_INLINE uint64_t bits_of(const Region *region, Value set)
{
    return setl_is_object_of(set, KIND_SET) && is_board(set)
               ? bits_of_words(region, as_wide(set)->words, count_of(set))
               : bits_of_any(region, set);
}

Value setl_board_as_integer(const Region *region, Value set)
{
    if (!setl_is_object_of(set, KIND_SET) || !is_board(set))
        return set == SETL_EMPTY_SET ? setl_small(0) : SETL_OM;
    uint64_t bits = bits_of(region, set);
    return bits == OUTSIDE ? SETL_OM : setl_small((int64_t)bits);
}

bool setl_boards_to_integers(const Region *region, Value *leaves)
{
    for (uint64_t left = region->leaves; left; left &= left - 1) {
        Value *leaf = leaves + __builtin_ctzll(left);
        uint64_t bits = bits_of(region, *leaf);
        if (bits == OUTSIDE)
            return false;
        *leaf = setl_small((int64_t)bits);
    }
    return true;
}

/* Adds to the code what the leaf at this index counts for. False if it does not fit. */
static ALWAYS_INLINE bool add_digit(uint64_t *code, const KeyLayout *layout, size_t index,
                                    Value leaf)
{
    const KeyDigit *digit = &layout->digits[index];
    uint64_t place = key_digit(leaf, digit->field.low, (unsigned)digit->field.shift);
    *code += place * digit->weight;
    return place < digit->field.span;
}

static ALWAYS_INLINE bool add_leaf(uint64_t *code, const KeyLayout *layout, size_t index,
                                   Value leaf)
{
    if (!(layout->region.leaves >> index & 1))
        return add_digit(code, layout, index, leaf);
    uint64_t bits = bits_of(&layout->region, leaf);
    return bits != OUTSIDE && add_digit(code, layout, index, setl_small((int64_t)bits));
}

Value setl_code_of_state(const KeyLayout *layout, Value key)
{
    const uint8_t *node = layout->shape.nodes;
    size_t length = *node++, index = 0;
    uint64_t code = 0;
    if (!length)
        return add_leaf(&code, layout, 0, key) ? setl_small((int64_t)code) : 0;
    const Tuple *tuple = setl_is_object(key) ? as_record(key) : NULL;
    if (!tuple || tuple->length != length)
        return 0;
    for (const Value *item = tuple->items; item < tuple->items + length; item++) {
        bool fits = !*node ? add_leaf(&code, layout, index, *item)
                           : node[0] == 2 && !node[1] && !node[2] && (uint8_t)*item == TAG_PAIR &&
                                 !(layout->region.leaves >> index & 3) &&
                                 add_digit(&code, layout, index, pair_item(*item, 0)) &&
                                 add_digit(&code, layout, index + 1, pair_item(*item, 1));
        if (!fits)
            return 0;
        index += *node ? 2 : 1;
        node += *node ? 3 : 1;
    }
    return setl_small((int64_t)code);
}

static Value board_of_bits(const Region *region, uint64_t bits)
{
    if (!bits)
        return SETL_EMPTY_SET;
    WideMask *board = wide_new(BOARD_BASE);
    memset(board->words, 0, sizeof board->words);
    if (region->lists_places) {
        for (board->head.count = 0; bits; bits >>= PLACE_BITS, board->head.count++)
            mark_place(board->words, bits % (1 << PLACE_BITS) - 1);
    } else {
        board->head.count = (uint32_t)__builtin_popcountll(bits);
        setl_bits_unsqueeze(bits, region->words + region->first, region->length,
                            board->words + region->first);
    }
    return setl_from_object(board);
}

void setl_boards_from_integers(const Region *region, Value *leaves)
{
    for (uint64_t left = region->leaves; left; left &= left - 1) {
        Value *leaf = leaves + __builtin_ctzll(left);
        *leaf = board_of_bits(region, (uint64_t)setl_small_value(*leaf));
    }
}
