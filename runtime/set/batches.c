/* Searching and updating a set for a run of words. Its form is looked at once, and not for each. */
#include "runtime/set/algebra.h"
#include "runtime/set/grids.h"
#include "runtime/set/quick.h"

bool setl_set_lists_words(Value set)
{
    if (!has_form(set, FORM_WIDE) || as_wide(set)->base == CHARACTER_BASE)
        return has_form(set, FORM_WORDS);
    if (!as_wide(set)->head.members)
        setl_wide_list(as_wide(set));
    return true;
}

static ALWAYS_INLINE bool has_word(Value set, Form form, Value word)
{
    const Set *own = as_set(set);
    switch (form) {
    case FORM_WIDE:
        return wide_contains(as_wide(set), word);
    case FORM_BITSET:
        return bitset_contains(&own->bits, word);
    case FORM_HASHED:
        return table_find_word(&own->keyed.table, word, SET_WIDTH) != NULL;
    case FORM_FLAT:
        return set_has_quickly(own->flat.codes, code_of_member(own->flat.layout, word));
    default: /* a search may change such a set's form */
        return set_has_quickly(set, word);
    }
}

static ALWAYS_INLINE uint64_t find_as(Form form, WordRun run, Value set)
{
    uint64_t found = 0;
    for (size_t i = run.count; i--;)
        found = 2 * found + has_word(set, form, run.words[i]);
    return found;
}

/* For packed pairs, and a flat set of pairs whose codes are a bitset. */
static uint64_t find_pairs(WordRun run, const Flat *flat)
{
    const Bitset bits = as_set(flat->codes)->bits;
    const int64_t bias = INT64_C(1) << (PAIR_ITEM_BITS - 1);
    const KeyField rows = flat->layout->digits[0].field, columns = flat->layout->digits[1].field;
    uint64_t first_row = (uint64_t)(setl_small_value(rows.low) + bias);
    uint64_t first_column = (uint64_t)(setl_small_value(columns.low) + bias), found = 0;
    for (size_t i = run.count; i--;) {
        uint64_t row = (run.words[i] >> ROW_SHIFT) - first_row;
        uint64_t column = (run.words[i] << PAIR_ITEM_BITS >> ROW_SHIFT) - first_column;
        uint64_t code = row * columns.span + column, at = code / 64 - (uint64_t)bits.base;
        uint64_t is_inside = (row < rows.span) & (column < columns.span) & (at < bits.size);
        found = 2 * found + (bits.words[at & -is_inside] >> code % 64 & is_inside);
    }
    return found;
}

static bool has_bits_of_pairs(const Flat *flat)
{
    const KeyLayout *layout = flat->layout;
    return layout->signature == PAIR_SIGNATURE && has_form(flat->codes, FORM_BITSET) &&
           setl_is_small(layout->digits[0].field.low & layout->digits[1].field.low);
}

uint64_t setl_words_found(WordRun words, Value set)
{
    switch (setl_is_object(set) ? form_of(as_set(set)) : FORM_COUNT) {
    case FORM_WIDE:
        return find_as(FORM_WIDE, words, set);
    case FORM_BITSET:
        return find_as(FORM_BITSET, words, set);
    case FORM_HASHED:
        return find_as(FORM_HASHED, words, set);
    case FORM_FLAT:
        return (uint8_t)words.words[0] == TAG_PAIR && has_bits_of_pairs(&as_set(set)->flat)
                   ? find_pairs(words, &as_set(set)->flat)
                   : find_as(FORM_FLAT, words, set);
    default:
        return find_as(FORM_COUNT, words, set);
    }
}

/* No store comes between the searches, since each would have to wait for the last one's address. */
size_t setl_words_sieve(WordRun words, Value other, bool wanted, Value *out)
{
    size_t count = 0;
    for (size_t at = 0; at < words.count; at += FOUND_AT_ONCE) {
        WordRun some = part_of_run(words, at, FOUND_AT_ONCE);
        uint64_t kept = setl_words_found(some, other) ^ (wanted ? 0 : UINT64_MAX);
        for (size_t i = 0; i < some.count; i++, kept >>= 1) {
            out[count] = some.words[i];
            count += kept & 1;
        }
    }
    return count;
}

Value setl_set_with_words(Value set, WordRun words)
{
    for (size_t i = 0; i < words.count; i++) {
        bool is_ready = setl_is_object(set) && !is_shared(set) && count_of(set) < SET_COUNT_MAX;
        if (!is_ready || !set_add_quickly(as_set(set), words.words[i]))
            set = setl_set_with(set, words.words[i]);
    }
    return set;
}

/* For a bitset with one holder. */
static Value clear_bits(Set *set, WordRun run)
{
    const Bitset bits = set->bits;
    uint32_t count = set->head.count;
    for (size_t i = 0; i < run.count; i++) {
        int64_t n = setl_small_value(run.words[i]);
        uint64_t at = (uint64_t)((n >> 6) - bits.base);
        if (!setl_is_small(run.words[i]) || at >= bits.size)
            continue;
        count -= (uint32_t)(bits.words[at] >> (n & 63) & 1);
        bits.words[at] &= ~(UINT64_C(1) << (n & 63));
    }
    set->head.count = count;
    set->head.ordered = set->hash = 0;
    return setl_bitset_settle(set);
}

Value setl_set_less_words(Value set, WordRun words)
{
    for (; words.count; words.words++, words.count--) {
        if (has_form(set, FORM_BITSET) && !is_shared(set))
            return clear_bits(as_set(set), words);
        if (has_form(set, FORM_FLAT) && !is_shared(set))
            return setl_flat_less_words(set_for_update(set), words);
        set = setl_set_less(set, words.words[0]);
    }
    return set;
}
