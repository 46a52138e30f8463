/* `select`: waiting until one of several streams is ready. */
#include <errno.h>
#include <limits.h>
#include <poll.h>

#include "runtime/core/memory.h"
#include "runtime/core/shrink.h"
#include "runtime/library/arguments.h"
#include "runtime/library/clock.h"
#include "runtime/library/stream/stream.h"
#include "runtime/set/set.h"

enum { SET_COUNT = 3, FOREVER = -1 };

static const struct {
    Ability purpose; /* for which a stream is opened, if any */
    short events;
    short answers; /* the results of poll(2) that select(2) would count */
} conditions[SET_COUNT] = {{CAN_READ, POLLIN, POLLIN | POLLHUP | POLLERR | POLLNVAL},
                           {CAN_WRITE, POLLOUT, POLLOUT | POLLERR | POLLNVAL},
                           {0, POLLPRI, POLLPRI | POLLNVAL}};

/* One member of one of the sets. */
typedef struct {
    Value member;
    Stream *stream;
    size_t set;
} Watch;

typedef struct {
    Watch *watches;
    struct pollfd *polls;
    size_t count;
} Watches;

static bool has_input_at_hand(const Watch *watch)
{
    return conditions[watch->set].purpose == CAN_READ &&
           (window_length(&watch->stream->unread) || watch->stream->end_is_pending);
}

static void add_watch(Watches *all, Value member, size_t set)
{
    Ability purpose = conditions[set].purpose;
    Stream *stream = setl_stream_find("select", member, purpose);
    if (!stream)
        stream = purpose ? setl_stream_for("select", member, purpose)
                         : setl_stream_require("select", member);
    if (purpose == CAN_READ)
        setl_input_announce(stream);
    all->watches[all->count] = (Watch){member, stream, set};
    all->polls[all->count++] = (struct pollfd){.fd = stream->fd, .events = conditions[set].events};
}

static Watches watches_for(Value tuple)
{
    TupleView sets = {0};
    if (tuple != SETL_OM)
        setl_need_tuple("select", 0, tuple, &sets);
    size_t room = 1;
    for (size_t i = 0; i < sets.length; i++) {
        if (sets.items[i] == SETL_OM)
            continue;
        if (i >= SET_COUNT || setl_kind(sets.items[i]) != KIND_SET)
            setl_fault_operand(0, tuple, "select needs a tuple of up to three sets of streams");
        room += setl_set_count(sets.items[i]);
    }
    Watches all = {setl_block_new(room * sizeof(Watch)), setl_bytes_new(room * sizeof *all.polls),
                   0};
    for (size_t i = 0; i < sets.length; i++)
        for (size_t k = 0; sets.items[i] != SETL_OM && k < setl_set_count(sets.items[i]); k++)
            add_watch(&all, setl_set_member(sets.items[i], k), i);
    return all;
}

/* poll(2) reports a hang-up even unasked. It would do so again, so that descriptor is dropped. */
static bool keep_answers(const Watches *all)
{
    bool has_answer = false;
    for (size_t i = 0; i < all->count; i++) {
        struct pollfd *result = &all->polls[i];
        if (result->revents & conditions[all->watches[i].set].answers)
            has_answer = true;
        else if (result->revents)
            *result = (struct pollfd){.fd = -1};
    }
    return has_answer;
}

static void wait_for_any(const Watches *all, int64_t timeout)
{
    for (size_t i = 0; i < all->count; i++)
        if (has_input_at_hand(&all->watches[i]))
            timeout = 0;
    int64_t start = setl_milliseconds(CLOCK_MONOTONIC);
    setl_shrink_before_wait(all->polls, all->count, timeout);
    for (;;) {
        setl_heed_interrupt();
        int64_t left = timeout;
        if (timeout != FOREVER) {
            left = timeout - (setl_milliseconds(CLOCK_MONOTONIC) - start);
            left = left > 0 ? left : 0;
        }
        int ready = poll(all->polls, all->count, left < INT_MAX ? (int)left : INT_MAX);
        if (ready < 0 && errno != EINTR)
            setl_fault("select failed: %s", strerror(errno));
        if ((ready > 0 && keep_answers(all)) || (ready == 0 && left < INT_MAX))
            return;
    }
}

/* Of those that are ready, the one that has waited longest, so that none is starved. */
static const Watch *choose(const Watches *all)
{
    static uint64_t turns;
    const Watch *chosen = NULL;
    for (size_t i = 0; i < all->count; i++) {
        const Watch *watch = &all->watches[i];
        bool is_ready = all->polls[i].revents || has_input_at_hand(watch);
        if (is_ready && (!chosen || watch->stream->turn < chosen->stream->turn))
            chosen = watch;
    }
    if (chosen)
        chosen->stream->turn = ++turns;
    return chosen;
}

Value setl_select(Value sets, Value milliseconds)
{
    bool has_timeout = milliseconds != SETL_ABSENT;
    int64_t timeout = has_timeout ? (int64_t)setl_need_count("select", 1, milliseconds) : FOREVER;
    Watches all = watches_for(sets);
    wait_for_any(&all, timeout);
    Value ready[SET_COUNT] = {SETL_EMPTY_SET, SETL_EMPTY_SET, SETL_EMPTY_SET};
    const Watch *chosen = choose(&all);
    if (chosen)
        ready[chosen->set] = setl_set_with(SETL_EMPTY_SET, setl_retain(chosen->member));
    return setl_tuple_of(SET_COUNT, ready);
}
