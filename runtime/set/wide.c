/* Wide masks. Their size is fixed, so that two with one base combine with no loop and no branch. */
#include "runtime/set/wide.h"

#include "runtime/value/widening.h"

const WideMask setl_blank_mask = {.head.object = {.kind = KIND_SET, .flags = FORM_WIDE}};

const Spelling setl_integer_spelling = {.step = 2,
                                        .place_factor = UINT64_C(1) << (PLACE_SHIFT - 1)};

static const Spelling square_spelling = {
    .step = 1 << COLUMN_SHIFT,
    .row_step = ROW_STEP,
    .row_reciprocal = BOARD_ROW_RECIPROCAL,
    .place_factor = PLACE_FACTOR,
};

/* The last base that had to be chosen. The sets of a program tend to come from one range, and they
 * line up if they share a base. */
static int32_t recent_base;

static bool covers(int64_t base, int64_t first, int64_t last)
{
    return first >= base && last < base + WIDE_WORDS;
}

/* Finds a base for the words from `first` to `last`. A new one leaves room on both sides. */
static bool choose_base(int64_t first, int64_t last, int32_t *base)
{
    *base = covers(0, first, last) ? 0 : recent_base;
    if (covers(*base, first, last))
        return true;
    int64_t spare = WIDE_WORDS - 1 - (last - first), centred = first - spare / 2;
    if (spare < 0 || centred < LEAST_INTEGER_BASE || centred >= NO_BASE)
        return false;
    *base = recent_base = (int32_t)centred;
    return true;
}

static uint64_t word_numbered(const uint64_t *words, int64_t first, size_t size, int64_t number)
{
    return (uint64_t)(number - first) < size ? words[number - first] : 0;
}

/* The mask with just these members, or 0. */
static Value mask_of_words(const uint64_t *words, int64_t first, size_t size)
{
    uint64_t others = 0;
    for (size_t at = 0; at < size; at++)
        others |= (uint64_t)(first + (int64_t)at + 1) > 1 ? words[at] : 0;
    return others ? 0
                  : mask_from_window((Window)word_numbered(words, first, size, 0) << 64 |
                                     word_numbered(words, first, size, -1));
}

Value setl_wide_narrowed(const uint64_t *words, int32_t base)
{
    if (base != 0 && base >= LEAST_INTEGER_BASE)
        return mask_of_words(words, base, WIDE_WORDS);
    uint64_t beyond = base == BOARD_BASE ? words[0] : words[0] >> MASK_WIDTH;
    for (int at = 1; at < WIDE_WORDS; at++)
        beyond |= words[at];
    return beyond ? 0 : mask_from_bits(base ? TAG_LETTERS : TAG_MASK, words[0] << MASK_BIAS);
}

/* Finds a base for words that are not all empty. */
static bool base_for_words(const uint64_t *words, int64_t first, size_t size, int32_t *base)
{
    size_t start = 0;
    while (!words[start])
        start++;
    while (!words[size - 1])
        size--;
    return choose_base(first + (int64_t)start, first + (int64_t)size - 1, base);
}

static void fill(WideMask *wide, const uint64_t *words, int64_t first, size_t size)
{
    for (int at = 0; at < WIDE_WORDS; at++)
        wide->words[at] = word_numbered(words, first, size, (int64_t)wide->base + at);
}

Value setl_wide_from_words(const uint64_t *words, int64_t first, size_t size, size_t count)
{
    Value mask = count <= MASK_WIDTH ? mask_of_words(words, first, size) : 0;
    int32_t base;
    if (mask || !base_for_words(words, first, size, &base))
        return mask;
    WideMask *wide = wide_new(base);
    fill(wide, words, first, size);
    wide->head.count = (uint32_t)count;
    return setl_from_object(wide);
}

void setl_wide_adopt(Set *bitset)
{
    Set old = *bitset;
    int32_t base;
    if (old.bits.size > WIDE_WORDS ||
        !base_for_words(old.bits.words, old.bits.base, old.bits.size, &base))
        return;
    set_form(bitset, FORM_WIDE);
    WideMask *wide = (WideMask *)bitset;
    wide->base = base;
    fill(wide, old.bits.words, old.bits.base, old.bits.size);
    setl_bitset_form.clear(&old);
}

static void mark(WideMask *wide, uint64_t place)
{
    uint64_t bit = UINT64_C(1) << place % 64;
    wide->head.count += !(wide->words[place / 64] & bit);
    wide->words[place / 64] |= bit;
}

Value setl_wide_of(size_t count, const Value *integers)
{
    WideMask *wide = wide_new(0);
    wide->head.count = (uint32_t)setl_bits_mark(&setl_integer_spelling, setl_small(0), integers,
                                                count, wide->words);
    return setl_from_object(wide);
}

/* As square_place has it, but for all at once. */
static ALWAYS_INLINE bool are_squares(size_t count, const Value *members)
{
    return count && square_place(members[count - 1]) < WIDE_BITS &&
           !((words_spread(members, count, FIRST_SQUARE) |
              words_spread(members, count, FIRST_SQUARE - SQUARE_EXCESS)) &
             ~SQUARE_FIELDS);
}

static void fill_board(WideMask *board, size_t count, const Value *squares)
{
    board->base = BOARD_BASE;
    board->head.count =
        (uint32_t)setl_bits_mark(&square_spelling, FIRST_SQUARE, squares, count, board->words);
}

Value setl_board_of(size_t count, const Value *members)
{
    if (!are_squares(count, members))
        return 0;
    WideMask *board = wide_new(BOARD_BASE);
    fill_board(board, count, members);
    return setl_from_object(board);
}

bool setl_board_adopt(Set *array)
{
    if (!are_squares(array->head.count, array->head.members))
        return false;
    WideMask board;
    fill_board(&board, array->head.count, array->head.members);
    setl_array_form.clear(array);
    set_form(array, FORM_WIDE);
    ((WideMask *)array)->base = BOARD_BASE;
    memcpy(((WideMask *)array)->words, board.words, sizeof board.words);
    return true;
}

Value setl_board_of_one(Value square)
{
    WideMask *board = wide_new(BOARD_BASE);
    board->head.count = 0;
    memset(board->words, 0, sizeof board->words);
    mark(board, square_place(square));
    return setl_from_object(board);
}

/* A lone large integer is likely to be joined by distant ones, so it starts no wide mask. */
static bool base_for_mask(Value mask, Value member, int32_t *base)
{
    *base = CHARACTER_BASE;
    if (is_character(member))
        return mask == SETL_EMPTY_SET || is_of_characters(mask);
    if (!setl_is_small(member) || !setl_is_mask(mask))
        return false;
    int64_t word = setl_small_value(member) >> 6, first = mask & MASK_SIGNED ? -1 : 0;
    if (mask == SETL_EMPTY_SET && !covers(0, word, word))
        return false;
    return choose_base(word < first ? word : first, word > 0 ? word : 0, base);
}

Value setl_wide_from_mask(Value mask, Value member)
{
    int32_t base;
    if (setl_is_packed_tuple(member))
        return mask == SETL_EMPTY_SET && square_place(member) < WIDE_BITS
                   ? setl_board_of_one(member)
                   : 0;
    if (!base_for_mask(mask, member, &base))
        return 0;
    if (mask != SETL_EMPTY_SET)
        setl_note_widening("mask to wide mask");
    WideMask *wide = wide_new(base);
    if (lines_up_with(mask, wide)) {
        memset(wide->words, 0, sizeof wide->words);
        wide->words[0] = mask >> MASK_BIAS;
    } else {
        Window window = mask_window(mask);
        fill(wide, (uint64_t[]){(uint64_t)window, (uint64_t)(window >> 64)}, -1, 2);
    }
    wide->head.count = (uint32_t)mask_count(mask);
    mark(wide, base == CHARACTER_BASE ? character_place(member) : wide_place(base, member));
    return setl_from_object(wide);
}

static Value member_in_place(const WideMask *wide, int place)
{
    if (wide->base >= LEAST_INTEGER_BASE)
        return setl_small((int64_t)wide->base * 64 + place);
    return wide->base == BOARD_BASE ? square_in_place((uint16_t)place)
                                    : letter_in_place((size_t)place);
}

static ALWAYS_INLINE void spell_in_order(const WideMask *wide, Value *members, bool are_squares)
{
    BitCursor at = bit_cursor(wide->words);
    Value first = setl_small((int64_t)wide->base * 64);
    for (const Value *end = members + wide->head.count; members < end;) {
        uint64_t place = next_bit(&at);
        *members++ = are_squares ? square_in_place((uint16_t)place) : first + 2 * place;
    }
}

/* Vectors take longer to give their first word. */
static void spell(const WideMask *wide, Value *members)
{
    enum { FEW = 8 };
    bool is_board = wide->base == BOARD_BASE;
    if (wide->base == CHARACTER_BASE)
        setl_alphabet_spell(wide->words, WIDE_WORDS, members);
    else if (wide->head.count > FEW)
        setl_bits_spell(is_board ? &square_spelling : &setl_integer_spelling,
                        is_board ? FIRST_SQUARE : setl_small((int64_t)wide->base * 64), wide->words,
                        WIDE_WORDS, members, wide->head.count);
    else if (is_board)
        spell_in_order(wide, members, true);
    else
        spell_in_order(wide, members, false);
}

static bool wide_has(Set *set, Value member)
{
    return wide_contains((WideMask *)set, member);
}

static void wide_clear(Set *set)
{
    wide_forget_order((WideMask *)set);
}

/* A bitset may well come back as a wide mask with another base. */
static OUT_OF_LINE Value with_outsider(WideMask *wide, Value member)
{
    size_t count = wide->head.count;
    Set *set;
    if (wide->base < LEAST_INTEGER_BASE) {
        set = setl_array_new(count);
        spell(wide, set->head.members);
        set->head.object.flags = FORM_WORDS;
        set->head.ordered = (uint32_t)count;
    } else {
        unsigned occupied = occupied_words(wide->words);
        int start = __builtin_ctz(occupied), size = 32 - __builtin_clz(occupied) - start;
        set = setl_bitset_new((int64_t)wide->base + start, (size_t)size);
        memcpy(set->bits.words, wide->words + start, (size_t)size * sizeof *wide->words);
    }
    set->head.count = (uint32_t)count;
    setl_object_free(&wide->head.object);
    Value result = setl_set_with(setl_from_object(set), member);
    if (has_form(result, FORM_BITSET))
        setl_wide_adopt(as_set(result));
    if (!has_form(result, FORM_WIDE))
        setl_note_widening("wide mask to general set");
    return result;
}

static Value wide_with(Set *set, Value member)
{
    WideMask *wide = (WideMask *)set;
    uint64_t place = wide->base == CHARACTER_BASE && is_character(member)
                         ? character_place(member)
                         : wide_place(wide->base, member);
    wide_forget_order(wide);
    if (UNLIKELY(place >= WIDE_BITS))
        return with_outsider(wide, member);
    mark(wide, place);
    return setl_from_object(wide);
}

/* For one with one holder, that has this bit. */
static ALWAYS_INLINE Value without_bit(WideMask *wide, uint64_t place)
{
    uint64_t rest = wide->words[place / 64] &= ~(UINT64_C(1) << place % 64);
    uint32_t count = --wide->head.count;
    bool may_narrow =
        wide->base == BOARD_BASE
            ? !count
            : count <= MASK_WIDTH && (!rest || (int64_t)wide->base + (int64_t)(place / 64) <= 0);
    Value mask = may_narrow ? setl_wide_narrowed(wide->words, wide->base) : 0;
    if (!mask)
        return setl_from_object(wide);
    setl_object_free(&wide->head.object);
    return mask;
}

static Value wide_less(Set *set, Value member)
{
    WideMask *wide = (WideMask *)set;
    if (!wide_contains(wide, member))
        return setl_from_object(wide);
    wide_forget_order(wide);
    return without_bit(wide, wide_place(wide->base, member));
}

Value setl_wide_changed_copy(Value set, Value member, bool is_added)
{
    WideMask *old = as_wide(set);
    uint64_t place = wide_place(old->base, member);
    if (place >= WIDE_BITS || old->base == CHARACTER_BASE)
        return 0;
    if ((old->words[place / 64] >> place % 64 & 1) == is_added)
        return set;
    WideMask *copy = wide_new(old->base);
    memcpy(copy->words, old->words, sizeof copy->words);
    copy->head.count = old->head.count;
    old->head.object.holders--;
    setl_note_copy(KIND_SET, old->head.count);
    if (!is_added)
        return without_bit(copy, place);
    mark(copy, place);
    return setl_from_object(copy);
}

void setl_wide_list(WideMask *wide)
{
    wide->head.members = setl_block_new(wide->head.count * sizeof(Value));
    wide->head.ordered = wide->head.count;
    spell(wide, wide->head.members);
}

/* The first member alone is what `arb` and `from` ask for between updates. */
static Value wide_reach(Set *set, size_t index)
{
    WideMask *wide = (WideMask *)set;
    if (index == 0 && wide->base != CHARACTER_BASE) {
        bool is_early = wide->words[0] | wide->words[1];
        int at = is_early ? !wide->words[0] : __builtin_ctz(occupied_words(wide->words));
        return member_in_place(wide, at * 64 + __builtin_ctzll(wide->words[at]));
    }
    setl_wide_list(wide);
    return wide->head.members[index];
}

Value setl_wide_last(Value set)
{
    const WideMask *wide = as_wide(set);
    if (wide->base == CHARACTER_BASE)
        return setl_set_member(set, wide->head.count - 1);
    int at = 31 - __builtin_clz(occupied_words(wide->words));
    return member_in_place(wide, at * 64 + 63 - __builtin_clzll(wide->words[at]));
}

/* It reads a copy, since a visit may apply a board and so make it a map. */
static bool wide_each(Set *set, Visit *visit, void *context)
{
    const WideMask wide = *(WideMask *)set;
    for (unsigned left = occupied_words(wide.words); left; left &= left - 1) {
        int at = __builtin_ctz(left);
        for (uint64_t word = wide.words[at]; word; word &= word - 1)
            if (!visit(member_in_place(&wide, at * 64 + __builtin_ctzll(word)), context))
                return false;
    }
    return true;
}

static void wide_copy(Set *copy, const Set *set)
{
    ((WideMask *)copy)->base = ((const WideMask *)set)->base;
    memcpy(((WideMask *)copy)->words, ((const WideMask *)set)->words, sizeof setl_blank_mask.words);
}

const FormOperations setl_wide_form = {
    .has = wide_has,
    .with = wide_with,
    .less = wide_less,
    .reach = wide_reach,
    .each = wide_each,
    .copy = wide_copy,
    .clear = wide_clear,
};
