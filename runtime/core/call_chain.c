/* Walking the stack. A frame pointer points at the caller's, with the return address after it.
 * Generated code and the runtime keep such frames, but the C library, GMP, the collector and small
 * leaf functions may not. Where the links fail we search the stack for a return address instead. */
#include "runtime/core/call_chain.h"

#include "runtime/arch/processor.h"
#include "runtime/core/bundled.h"
#include "runtime/core/stack.h"

enum { SEARCH_WORDS = 1 << 15 };

const uintptr_t *setl_outermost_frame;

static const uintptr_t *caller_of(const uintptr_t *frame)
{
    return (const uintptr_t *)frame[0];
}

static bool is_frame(const CallChain *chain, const uintptr_t *frame)
{
    return frame >= chain->visited && frame <= chain->end && (uintptr_t)frame % sizeof *frame == 0;
}

/* The first word from `from` that is the return address of a call with a place, or NULL. */
__attribute__((no_sanitize_address)) static const uintptr_t *find_return(const CallChain *chain,
                                                                         const uintptr_t *from)
{
    for (const uintptr_t *word = from; word < chain->end && word < from + SEARCH_WORDS; word++) {
        const SetlCodeMap *map = setl_code_map_at(*word);
        if (map && setl_place_of_call(map, *word).site)
            return word;
    }
    return NULL;
}

__attribute__((no_sanitize_address)) static const uintptr_t *find_frame(const CallChain *chain)
{
    const uintptr_t *word = find_return(chain, chain->visited + 1);
    while (word && !(caller_of(word - 1) > word && is_frame(chain, caller_of(word - 1))))
        word = find_return(chain, word + 1);
    return word ? word - 1 : chain->end;
}

/* A place in a bundled package gives way to the call that it was inlined at, or else to none. */
static Place outside_bundled(Place place)
{
    while (place.site && setl_is_bundled(setl_place_source(place)->name))
        place.site = place.site->caller ? &place.module->sites[place.site->caller] : NULL;
    return place;
}

__attribute__((no_sanitize_address)) static void step_to_next_frame(CallChain *chain)
{
    chain->place.site = NULL;
    while (!chain->place.site && chain->frame != chain->end) {
        const uintptr_t *frame = chain->frame;
        if (!is_frame(chain, frame) || caller_of(frame) <= frame) {
            chain->frame = find_frame(chain);
            continue;
        }
        const SetlCodeMap *map = setl_code_map_at(frame[1]);
        chain->frame = caller_of(frame);
        if (map) {
            chain->place = outside_bundled(setl_place_of_call(map, frame[1]));
            chain->visited = frame + 2;
        }
    }
}

static void step(CallChain *chain)
{
    uint32_t inlined_at = chain->place.site->caller;
    chain->place.site = inlined_at ? &chain->place.module->sites[inlined_at] : NULL;
    chain->place = outside_bundled(chain->place);
    if (!chain->place.site)
        step_to_next_frame(chain);
}

void setl_chain_step(CallChain *chain)
{
    do
        step(chain);
    while (chain->place.site && chain->place.site->kind == SITE_TRIAL);
}

/* Outside setl_try, or on another stack, the chain is empty. */
static CallChain chain_from(const uintptr_t *frame, const uintptr_t *top)
{
    if (!setl_outermost_frame || !setl_stack_holds(top))
        return (CallChain){0};
    return (CallChain){.frame = frame, .visited = top, .end = setl_outermost_frame};
}

__attribute__((noinline)) CallChain setl_chain_here(void)
{
    const uintptr_t *frame = __builtin_frame_address(0);
    CallChain chain = chain_from(frame, frame);
    step_to_next_frame(&chain);
    return chain;
}

/* Whether the instruction before `address` calls something other than generated code: directly,
 * through a stub, or through the global offset table. */
static bool follows_runtime_call(const SetlCodeMap *map, uintptr_t address)
{
    uintptr_t target;
    return setl_follows_call(map->code, (const uint8_t *)address, &target) &&
           !setl_code_map_at(target);
}

/* Whether the frame pointer is still that of the generated code which called the runtime. */
__attribute__((no_sanitize_address)) static bool is_in_frameless_callee(const CallChain *chain)
{
    if (!is_frame(chain, chain->frame))
        return false;
    const SetlCodeMap *map = setl_code_map_at(chain->frame[1]);
    return map && !follows_runtime_call(map, chain->frame[1]);
}

__attribute__((no_sanitize_address)) CallChain setl_chain_interrupted(const ucontext_t *registers)
{
    Registers saved = setl_registers_of(registers);
    CallChain chain = chain_from(saved.frame, saved.top);
    if (!chain.end)
        return chain;
    const SetlCodeMap *map = setl_code_map_at(saved.instruction);
    if (map) {
        chain.place = setl_place_near(map, saved.instruction);
        if (chain.place.site && setl_is_bundled(setl_place_source(chain.place)->name))
            setl_chain_step(&chain);
        return chain;
    }
    CallChain linked = chain;
    step_to_next_frame(&linked);
    if (linked.place.site && !is_in_frameless_callee(&chain))
        return linked;
    const uintptr_t *word = find_return(&chain, saved.top);
    if (!word || word > chain.frame)
        return linked;
    chain.place = setl_place_of_call(setl_code_map_at(*word), *word);
    return chain;
}

__attribute__((no_sanitize_address)) CallChain setl_chain_overflowed(const ucontext_t *registers)
{
    CallChain chain = chain_from(setl_registers_of(registers).frame, setl_stack_floor());
    step_to_next_frame(&chain);
    return chain;
}
