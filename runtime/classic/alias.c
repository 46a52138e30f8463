/* User-varied operations: finds the routine that alias1 or alias2 puts in a function's place.
 *
 * Answers are cached for as long as the alias set is the same Object. The cache is one of that
 * set's holders, so no update is made in place: any change gives another Object. */
#include <strings.h>

#include "runtime/classic/classic.h"
#include "runtime/operators/text.h"
#include "runtime/value/compare.h"
#include "runtime/value/routine.h"

enum { CACHE_BITS = 9, CACHE_SLOTS = 1 << CACHE_BITS, CACHE_FULL = CACHE_SLOTS / 2 };

/* A function is a constant of the program, so its word identifies it. */
typedef struct {
    Value function; /* 0 in a free slot */
    Value kinds[2]; /* the second is SETL_ABSENT for one operand */
    Value routine;
} Answer;

typedef struct {
    Value aliases;
    size_t count;
    Answer answers[CACHE_SLOTS];
} Cache;

static bool is_varying;
static Cache caches[2] = {{.aliases = SETL_OM}, {.aliases = SETL_OM}};

Value setl_classic_vardef(Value truth)
{
    if (setl_kind(truth) != KIND_BOOLEAN)
        setl_fault_operand(0, truth, "vardef needs t or f");
    is_varying = truth == SETL_TRUE;
    return SETL_OM;
}

static bool lists_name(const char *names, const StringView *name)
{
    for (const char *end; *names; names = end + (*end == ' ')) {
        end = strchrnul(names, ' ');
        if ((size_t)(end - names) == name->length &&
            strncasecmp(names, name->bytes, name->length) == 0)
            return true;
    }
    return false;
}

static bool designates(Value key, Value function, const char *names)
{
    if (setl_kind(key) != KIND_STRING)
        return key == function;
    StringView name;
    setl_string_view(key, &name);
    return lists_name(names, &name);
}

/* All that follows `function` in `aliases`, under any of its designations. */
static Value entries_for(Value aliases, Value function)
{
    const char *names = setl_kind(function) == KIND_ROUTINE
                            ? ((const SetlRoutine *)setl_object(function))->name
                            : setl_string_to_c(function);
    Value entries = SETL_EMPTY_SET;
    for (size_t i = 0; i < setl_set_count(aliases); i++) {
        Value member = setl_set_member(aliases, i);
        if (setl_kind(member) != KIND_TUPLE)
            continue;
        Value key = setl_classic_head(member);
        if (designates(key, function, names))
            entries = setl_with(entries, setl_classic_negate(setl_retain(member)));
        setl_release(key);
    }
    return entries;
}

static Value search(Value aliases, const Answer *question)
{
    Value image = entries_for(aliases, question->function);
    for (size_t i = 0; i < 2 && question->kinds[i] != SETL_ABSENT; i++) {
        Value narrower = setl_classic_image(image, question->kinds[i]);
        setl_release(image);
        image = narrower;
    }
    Value routine = setl_classic_only(image);
    setl_release(image);
    if (routine != SETL_OM && setl_kind(routine) != KIND_ROUTINE)
        setl_fault("the alias of this operation is %s, which is not a routine",
                   setl_brief(routine));
    return routine;
}

static void restart(Cache *cache, Value aliases)
{
    Value previous = cache->aliases;
    *cache = (Cache){.aliases = setl_retain(aliases)};
    setl_release(previous);
}

static Answer *slot_for(Cache *cache, const Answer *question)
{
    Value mixed = question->function ^ question->kinds[0] << 20 ^ question->kinds[1] << 40;
    for (size_t i = setl_hash_word(mixed) >> (64 - CACHE_BITS);; i = (i + 1) % CACHE_SLOTS) {
        Answer *slot = &cache->answers[i];
        if (!slot->function ||
            (slot->function == question->function && slot->kinds[0] == question->kinds[0] &&
             slot->kinds[1] == question->kinds[1]))
            return slot;
    }
}

Value setl_classic_alias(Value aliases, Value function, Value first, Value second)
{
    if (!is_varying || aliases == SETL_EMPTY_SET)
        return SETL_OM;
    bool is_binary = second != SETL_ABSENT;
    Cache *cache = &caches[is_binary];
    if (setl_kind(aliases) != KIND_SET)
        setl_fault("alias%d is %s, but it must be a set", 1 + is_binary, setl_brief(aliases));
    if (cache->aliases != aliases || cache->count == CACHE_FULL)
        restart(cache, aliases);

    Answer question = {
        .function = function,
        .kinds = {setl_classic_type(first), is_binary ? setl_classic_type(second) : SETL_ABSENT},
    };
    Answer *slot = slot_for(cache, &question);
    if (!slot->function) {
        question.routine = search(aliases, &question);
        *slot = question;
        cache->count++;
    }
    return setl_retain(slot->routine);
}
