#include "runtime/set/board_keys.h"

#include "runtime/set/wide.h"

unsigned setl_region_size(const Region *region)
{
    unsigned size = 0;
    for (int at = 0; at < WIDE_WORDS; at++)
        size += (unsigned)__builtin_popcountll(region->words[at]);
    return size;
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

static OUT_OF_LINE uint64_t bits_of_any(const Region *region, Value set)
{
    uint64_t words[WIDE_WORDS] = {0};
    return setl_kind(set) == KIND_SET && setl_set_each(set, mark_square, words)
               ? setl_bits_squeeze(words, region->words)
               : BITS_OUTSIDE;
}

bool setl_boards_to_integers(const Region *region, Value *leaves)
{
    for (uint64_t left = region->leaves; left; left &= left - 1) {
        Value *leaf = leaves + __builtin_ctzll(left);
        uint64_t bits = setl_is_object_of(*leaf, KIND_SET) && is_board(*leaf)
                            ? setl_bits_squeeze(as_wide(*leaf)->words, region->words)
                            : bits_of_any(region, *leaf);
        if (bits == BITS_OUTSIDE)
            return false;
        *leaf = setl_small((int64_t)bits);
    }
    return true;
}

static Value board_of_bits(const Region *region, uint64_t bits)
{
    if (!bits)
        return SETL_EMPTY_SET;
    WideMask *board = wide_new(BOARD_BASE);
    board->head.count = (uint32_t)__builtin_popcountll(bits);
    setl_bits_unsqueeze(bits, region->words, board->words);
    return setl_from_object(board);
}

void setl_boards_from_integers(const Region *region, Value *leaves)
{
    for (uint64_t left = region->leaves; left; left &= left - 1) {
        Value *leaf = leaves + __builtin_ctzll(left);
        *leaf = board_of_bits(region, (uint64_t)setl_small_value(*leaf));
    }
}
