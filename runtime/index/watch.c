/* The table of the containers that indexes depend on, by address. */
#include "runtime/core/memory.h"
#include "runtime/index/index.h"
#include "runtime/value/compare.h"

enum { FIRST_SLOTS = 16 };

static Watch *first_slots[FIRST_SLOTS], **slots = first_slots;
static size_t slot_count = FIRST_SLOTS;
size_t setl_watch_count;

static Watch **slot_for(Value container)
{
    return &slots[setl_hash_word(container) >> 32 & (slot_count - 1)];
}

Watch *setl_watch_of(Value container)
{
    Watch *watch = *slot_for(container);
    while (watch && watch->container != container)
        watch = watch->next;
    return watch;
}

bool setl_has_watch(Value container)
{
    return setl_watch_of(container) != NULL;
}

static void link_watch(Watch *watch)
{
    Watch **slot = slot_for(watch->container);
    watch->next = *slot;
    *slot = watch;
}

static void grow(void)
{
    size_t count = 4 * slot_count;
    Watch **larger = (Watch **)setl_block_new(count * sizeof *larger), **old = slots;
    size_t old_count = slot_count;
    memset((void *)larger, 0, count * sizeof *larger);
    slots = larger;
    slot_count = count;
    for (size_t i = 0; i < old_count; i++)
        for (Watch *watch; (watch = old[i]);) {
            old[i] = watch->next;
            link_watch(watch);
        }
}

static void begin(Watch *watch, Value container)
{
    watch->container = setl_retain(container);
    link_watch(watch);
    setl_watch_count++;
}

void setl_watch_suspend(Watch *watch)
{
    Value container = watch->container;
    if (!container)
        return;
    Watch **link = slot_for(container);
    while (*link != watch)
        link = &(*link)->next;
    *link = watch->next;
    setl_watch_count--;
    watch->container = 0;
    setl_release(container);
}

void setl_watch_resume(Watch *watch, Value container)
{
    if (!is_container_object(container) || setl_watch_of(container))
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
    setl_watch_drop_indexes(setl_watch_of(container));
}

static Watch *new_watch(Value container)
{
    if (setl_watch_count >= slot_count)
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
    Watch *watch = setl_watch_of(value);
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
        setl_watch_suspend(tie->watch);
}

void setl_watches_forget(void)
{
    for (size_t i = 0; i < slot_count; i++)
        for (Watch *watch; (watch = slots[i]);) {
            slots[i] = watch->next;
            Object *container = setl_object(watch->container);
            container->holders -= container->holders > 1;
            *watch = (Watch){.object = watch->object};
        }
    setl_watch_count = 0;
}
