/* The table of the containers that indexes depend on, by address. */
#include "runtime/core/memory.h"
#include "runtime/index/index.h"
#include "runtime/value/compare.h"

enum { FIRST_SLOTS = 16 };

static Watch *first_slots[FIRST_SLOTS];
WatchTable setl_watches = {first_slots, FIRST_SLOTS};
size_t setl_watch_count;

bool setl_has_watch(Value container)
{
    return watch_of(container) != NULL;
}

static void link_watch(Watch *watch)
{
    Watch **slot = watch_slot(watch->home);
    watch->next = *slot;
    *slot = watch;
}

static void grow(void)
{
    WatchTable old = setl_watches;
    size_t count = 4 * old.slot_count;
    Watch **larger = (Watch **)setl_block_new(count * sizeof *larger);
    memset((void *)larger, 0, count * sizeof *larger);
    setl_watches = (WatchTable){larger, count};
    for (size_t i = 0; i < old.slot_count; i++)
        for (Watch *watch; (watch = old.slots[i]);) {
            old.slots[i] = watch->next;
            link_watch(watch);
        }
}

static void begin(Watch *watch, Value container)
{
    watch->container = watch->home = setl_retain(container);
    link_watch(watch);
    setl_watch_count++;
}

static void end(Watch *watch)
{
    if (!watch->home)
        return;
    Watch **link = watch_slot(watch->home);
    while (*link != watch)
        link = &(*link)->next;
    *link = watch->next;
    setl_watch_count--;
    watch->home = 0;
    watch_suspend(watch);
}

void setl_watch_move(Watch *watch, Value container)
{
    end(watch);
    if (!is_container_object(container) || watch_of(container))
        setl_watch_drop_indexes(watch);
    else if (watch->as_source || watch->as_capture)
        begin(watch, container);
}

void setl_watch_drop_indexes(Watch *watch)
{
    while (watch->as_source)
        setl_index_drop(watch->as_source->index);
    while (watch->as_capture)
        setl_index_drop(watch->as_capture->index);
}

void setl_drop_indexes_of(Value container)
{
    setl_watch_drop_indexes(watch_of(container));
}

static Watch *new_watch(Value container)
{
    if (setl_watch_count >= setl_watches.slot_count)
        grow();
    Watch *watch = setl_object_new(KIND_ROUTINE, sizeof *watch);
    *watch = (Watch){.object = watch->object};
    watch->object.holders = HOLDERS_UNCOUNTED;
    begin(watch, container);
    return watch;
}

void setl_index_tie(Tie *tie, Index *index, Value value)
{
    if (!is_container_object(value)) {
        *tie = (Tie){index, .value = setl_retain(value)};
        return;
    }
    Watch *watch = watch_of(value);
    watch = watch ? watch : new_watch(value);
    Tie **list = tie == &index->source ? &watch->as_source : &watch->as_capture;
    *tie = (Tie){index, watch, .next = *list, .link = list};
    if (*list)
        (*list)->link = &tie->next;
    *list = tie;
}

void setl_index_untie(Tie *tie)
{
    if (tie->value)
        setl_release(tie->value);
    tie->value = 0;
    if (!tie->link)
        return;
    *tie->link = tie->next;
    if (tie->next)
        tie->next->link = tie->link;
    tie->link = NULL;
    if (!tie->watch->as_source && !tie->watch->as_capture)
        end(tie->watch);
}

void setl_watches_forget(void)
{
    for (size_t i = 0; i < setl_watches.slot_count; i++)
        for (Watch *watch; (watch = setl_watches.slots[i]);) {
            setl_watches.slots[i] = watch->next;
            if (watch->container && setl_object(watch->container)->holders > 1)
                setl_object(watch->container)->holders--;
            *watch = (Watch){.object = watch->object};
        }
    setl_watch_count = 0;
}
