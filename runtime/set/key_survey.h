/* How a container learns the layout of its keys, from those that it has and one that it is given.
 *
 * It looks when it has to grow, which pays for the look, and when the new key does not fit. Then a
 * snug layout stretches by a fixed fraction, and a loose one is replaced only so many times. So
 * widening costs a constant for each key added. */
#ifndef SETL_SET_KEY_SURVEY_H
#define SETL_SET_KEY_SURVEY_H

#include "runtime/set/key_layout.h"
#include "runtime/set/member.h"
#include "runtime/set/symbol_keys.h"

/* Keys that are words already gain from a layout only if there are enough to repay its stretching.
 */
enum { PACKED_KEYS_MIN = 100 };

/* From this many slots or codes, room to spare costs more than growing again would. */
enum { HUGE_SPAN = 1 << 18 };

/* What has been seen of the words in one position. */
typedef struct {
    Value first;
    uint64_t least, most; /* with member_bias applied */
    uint64_t differences; /* the bits in which any differs from the first */
} WordSurvey;

static inline WordSurvey word_survey(Value first)
{
    return (WordSurvey){first, first ^ member_bias(first), first ^ member_bias(first), 0};
}

static inline void word_survey_add(WordSurvey *survey, Value word)
{
    uint64_t rank = word ^ member_bias(survey->first);
    survey->least = rank < survey->least ? rank : survey->least;
    survey->most = rank > survey->most ? rank : survey->most;
    survey->differences |= word ^ survey->first;
}

KeyField setl_field_for_any(const WordSurvey *survey);

/* The narrowest field for the words. If there is none, its span is 0. */
static ALWAYS_INLINE KeyField setl_field_for(const WordSurvey *survey)
{
    if (!setl_is_small(survey->first & ~survey->differences))
        return setl_field_for_any(survey);
    return (KeyField){survey->least ^ member_bias(survey->first),
                      (survey->most - survey->least) / 2 + 1, 1};
}

static inline bool is_boolean_field(Value low)
{
    return (uint8_t)low == (uint8_t)SETL_FALSE;
}

/* How many words of its spacing lie below the field, and how many there are in all. Booleans share
 * their tag with om, which is no key. */
static inline uint64_t words_below(KeyField field)
{
    Value lowest = is_symbol_field(field.low)    ? field.low
                   : is_boolean_field(field.low) ? SETL_FALSE
                                                 : 0;
    return ((field.low ^ member_bias(field.low)) - lowest) >> field.shift;
}

static inline uint64_t widest_span(KeyField field)
{
    if (is_symbol_field(field.low))
        return field.span;
    return is_boolean_field(field.low) ? 2 : (UINT64_MAX >> field.shift) + 1;
}

/* The field with up to so many more words at each end. */
static ALWAYS_INLINE KeyField setl_field_extend(KeyField field, uint64_t below, uint64_t above)
{
    uint64_t most_below = words_below(field),
             most_above = widest_span(field) - most_below - field.span;
    above = above < most_above ? above : most_above;
    below = below < most_below ? below : most_below;
    return (KeyField){field.low - (below << field.shift), field.span + below + above, field.shift};
}

typedef struct {
    KeyLayout *old;    /* of the keys that will be added, or NULL */
    uint64_t limit;    /* on the codes that a snug layout may span */
    bool may_be_loose; /* there is no gain in that unless some keys are Objects */
    bool old_fits, has_failed;
    size_t seen;
    KeyShape shape;
    Region region; /* each of its leaves is surveyed as all the integers that it could be */
    uint64_t all_seeded, some_symbol; /* a bit for each leaf of whose words that is true */
    WordSurvey leaves[KEY_FIELDS_MAX];
} KeySurvey;

/* Might a container of so many keys that has no layout gain by one that takes in this key? */
bool setl_key_is_worth_surveying(Value key, size_t count);

/* The first starts from the new key, and the second is a Visit for the stored ones. Once either is
 * false, further keys would make no difference. */
bool setl_survey_start(KeySurvey *survey, Value key, KeyLayout *old, bool has_objects,
                       uint64_t limit);
bool setl_survey_add(Value stored, void *survey);

/* The layout to use, owned, which may be the old one; or NULL. */
KeyLayout *setl_survey_finish(const KeySurvey *survey);

/* A snug layout for `key` and the codes from `low` to `high` of another, with room to spare where
 * the key lies; or NULL if it would span more codes than `limit`. */
KeyLayout *setl_key_layout_stretch(KeyLayout *old, Value key, int64_t low, int64_t high,
                                   uint64_t limit);

#endif
