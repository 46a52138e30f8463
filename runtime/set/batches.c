/* Searching and updating a set for a run of words. Its form is looked at once, and not for each. */
#include "runtime/set/algebra.h"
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
        return set_has_quickly(own->flat.codes, setl_key_encode(own->flat.layout, word));
    default: /* a search may change such a set's form */
        return set_has_quickly(set, word);
    }
}

static ALWAYS_INLINE size_t sieve_as(Form form, WordRun run, Value other, bool wanted, Value *out)
{
    size_t count = 0;
    for (size_t i = 0; i < run.count; i++) {
        Value word = out[count] = run.words[i];
        count += has_word(other, form, word) == wanted;
    }
    return count;
}

size_t setl_words_sieve(WordRun words, Value other, bool wanted, Value *out)
{
    switch (setl_is_object(other) ? form_of(as_set(other)) : FORM_COUNT) {
    case FORM_WIDE:
        return sieve_as(FORM_WIDE, words, other, wanted, out);
    case FORM_BITSET:
        return sieve_as(FORM_BITSET, words, other, wanted, out);
    case FORM_HASHED:
        return sieve_as(FORM_HASHED, words, other, wanted, out);
    case FORM_FLAT:
        return sieve_as(FORM_FLAT, words, other, wanted, out);
    default:
        return sieve_as(FORM_COUNT, words, other, wanted, out);
    }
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
        set = setl_set_less(set, words.words[0]);
    }
    return set;
}
