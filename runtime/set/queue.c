/* Queues: the form of worklists and of queues by priority, which keep losing a member at one end.
 * The members are in a tree (tree.h), whose first leaf is the ordered prefix.
 *
 * A table searches faster. So a queue keeps account of the time that it has saved, and becomes an
 * array if it loses too much, or is read beyond that leaf. Like any set, it becomes a map if it is
 * applied. What it has not earned of the two changes becomes a debt, and no set becomes a queue
 * until tables have worked that off. */
#include "runtime/set/abridge.h"
#include "runtime/set/families.h"
#include "runtime/set/rankings.h"

/* In the time that a search of a tree takes beyond one of a table. */
enum { SAVING_AT_END = 4, PATIENCE = 32, CHANGES_PER_MEMBER = 64 };

/* A map is more likely than another set to lose a member or two, and then go on as it was. */
enum { MAP_MEMBERS_PER_SAVING = 8 };

int64_t setl_queue_fund;

/* Keys */

static ALWAYS_INLINE uint64_t key_of_word(Value member)
{
    return member ^ member_bias(member);
}

static ALWAYS_INLINE uint64_t key_of_mask(Value member)
{
    return mask_key(member, setl_is_mask(member) ? MASK_BIAS - 1 : MASK_BIAS);
}

static unsigned lane_for_queue(const Value *members, size_t count)
{
    return members_share_lane(members, count) ? member_lane(members[0])
                                              : family_of(members, count).tag;
}

static bool is_lane_of_masks(unsigned lane)
{
    return lane == TAG_MASK || lane == TAG_LETTERS;
}

/* False if the member is not of the queue's lane. */
static ALWAYS_INLINE bool find_key(const Queue *queue, Value member, uint64_t *key)
{
    unsigned lane = queue->lane;
    if (lane == LANE_NONE) {
        *key = setl_abridged(member);
        return true;
    }
    if (is_lane_of_masks(lane)) {
        *key = key_of_mask(member);
        return is_of_family(member, lane);
    }
    *key = key_of_word(member);
    return member_lane(member) == lane;
}

/* Changing form */

static void show_first_leaf(Set *set)
{
    Rows *leaf = set->queue.tree.first;
    set->head.members = leaf->items;
    set->head.ordered = (uint32_t)leaf->count;
}

static bool is_due(const Set *set)
{
    if (set->head.count <= OWN_MEMBERS || !(is_map(set) || form_of(set) == FORM_FLAT ||
                                            (form_of(set) == FORM_HASHED && !set->keyed.index)))
        return false;
    int64_t price = is_map(set) ? set->head.count / MAP_MEMBERS_PER_SAVING : 0;
    setl_queue_fund += setl_queue_fund < price ? SAVING_AT_END : 0;
    if (setl_queue_fund < price)
        return false;
    setl_queue_fund -= price;
    return true;
}

/* Lists them all in its ordered prefix. */
static const Value *all_members(Set *set)
{
    while (set->head.ordered < set->head.count)
        setl_set_member(setl_from_object(set), set->head.ordered);
    return set->head.members;
}

Value setl_queue_if_due(Value table)
{
    if (!is_due(as_set(table)))
        return table;
    size_t count = count_of(table);
    const Value *members = all_members(as_set(table));
    unsigned lane = lane_for_queue(members, count);
    Tree tree = setl_tree_of(members, count,
                             lane == LANE_NONE        ? setl_abridged
                             : is_lane_of_masks(lane) ? key_of_mask
                                                      : key_of_word);
    Set *set = set_new(FORM_QUEUE);
    set->head.count = (uint32_t)count;
    set->queue = (Queue){.tree = tree, .lane = lane};
    show_first_leaf(set);
    members_retain(members, count);
    setl_release(table);
    return setl_from_object(set);
}

static bool list_leaf(const Rows *leaf, void *context)
{
    Value **next = context;
    memcpy(*next, leaf->items, leaf->count * sizeof(Value));
    *next += leaf->count;
    return true;
}

static void list_in_array(Set *array, Queue queue)
{
    bool are_words = queue.lane != LANE_NONE && !is_lane_of_masks(queue.lane);
    Value *next = setl_array_start(array, are_words ? FORM_WORDS : FORM_ARRAY);
    setl_tree_each_leaf(queue.tree, list_leaf, (void *)&next);
}

void setl_queue_note_change(const Set *set)
{
    int64_t balance = set->queue.saved - (int64_t)set->head.count * CHANGES_PER_MEMBER;
    setl_queue_fund += balance < 0 ? balance : 0;
}

void setl_queue_to_array(Set *set)
{
    setl_queue_note_change(set);
    const Queue queue = set->queue;
    list_in_array(set, queue);
    if (!queue.is_being_read)
        setl_tree_free(queue.tree);
}

/* A search or a walk may meet this very set within a value, and so make it an array. Then the tree
 * is freed by the first reader. */
static ALWAYS_INLINE Queue begin_reading(Set *set)
{
    const Queue queue = set->queue;
    set->queue.is_being_read = true;
    return queue;
}

static ALWAYS_INLINE bool end_reading(Set *set, const Queue *before, bool answer)
{
    if (LIKELY(form_of(set) == FORM_QUEUE))
        set->queue.is_being_read = before->is_being_read;
    else if (!before->is_being_read)
        setl_tree_free(before->tree);
    return answer;
}

/* Accounts for a search. True if that has made it an array. */
static ALWAYS_INLINE bool wears_out(Set *set)
{
    if (LIKELY(--set->queue.saved > -(int64_t)set->head.count - PATIENCE))
        return false;
    setl_queue_to_array(set);
    return true;
}

/* Ends */

typedef struct {
    Queue *queue;
    RankingSort sort;
} Ranker;

/* False once the members have no ranking in common. */
static bool share_ranking(Value member, void *context)
{
    const Ranker *ranker = context;
    uint64_t *ranking = &ranker->queue->rankings[ranker->sort];
    *ranking = setl_ranking_with(*ranking, member, ranker->sort);
    return *ranking != RANKING_NONE;
}

bool setl_queue_is_ranked(Set *set, RankingSort sort)
{
    uint64_t *ranking = &set->queue.rankings[sort];
    if (*ranking == RANKING_NOT_ASKED)
        setl_set_each(setl_from_object(set), share_ranking, &(Ranker){&set->queue, sort});
    return *ranking != RANKING_NONE;
}

void setl_queue_read_end(Set *set, bool is_last, Visit *visit, void *context)
{
    set->queue.saved += SAVING_AT_END + 1;
    if (is_last)
        setl_tree_each_backwards(&set->queue.tree, visit, context);
    else
        setl_set_each(setl_from_object(set), visit, context);
}

/* Operations */

static bool queue_has(Set *set, Value member)
{
    if (wears_out(set))
        return setl_array_form.has(set, member);
    const Queue queue = begin_reading(set);
    uint64_t key;
    return end_reading(set, &queue,
                       find_key(&queue, member, &key) && setl_tree_has(queue.tree, key, member));
}

static Value queue_with(Set *set, Value member)
{
    uint64_t key;
    if (UNLIKELY(!find_key(&set->queue, member, &key))) {
        setl_queue_to_array(set);
        return setl_array_form.with(set, member);
    }
    if (setl_tree_add(&set->queue.tree, key, member)) {
        set->head.count++;
        show_first_leaf(set);
        for (RankingSort sort = 0; set->queue.lane == LANE_NONE && sort < RANKING_SORTS; sort++)
            if (set->queue.rankings[sort] > RANKING_NONE)
                share_ranking(member, &(Ranker){&set->queue, sort});
    } else {
        setl_release(member);
        wears_out(set);
    }
    return setl_from_object(set);
}

static bool add_leaf_to_mask(const Rows *leaf, void *context)
{
    Value *mask = context;
    for (size_t i = leaf->count; *mask && i-- > 0;)
        *mask = mask_with(*mask, leaf->items[i]);
    return *mask;
}

/* The canonical set, for one that has just lost this member. */
static ALWAYS_INLINE Value settle(Set *set, Value removed)
{
    set->head.count--;
    show_first_leaf(set);
    setl_release(removed);
    Value first = set->head.members[0], mask = SETL_EMPTY_SET;
    bool may_fit =
        set->head.count <= MASK_WIDTH && (setl_is_small(first) || setl_kind(first) == KIND_STRING);
    return may_fit && setl_tree_each_leaf(set->queue.tree, add_leaf_to_mask, &mask)
               ? set_replace(set, mask)
               : setl_from_object(set);
}

Value setl_queue_less_first(Set *set)
{
    if (set->head.count == 1)
        return set_replace(set, SETL_EMPTY_SET);
    set->queue.saved += SAVING_AT_END;
    return settle(set, setl_tree_remove_first(&set->queue.tree));
}

static Value queue_less(Set *set, Value member)
{
    if (member_same(set->head.members[0], member))
        return setl_queue_less_first(set);
    if (wears_out(set))
        return setl_array_form.less(set, member);
    uint64_t key;
    Value removed =
        find_key(&set->queue, member, &key) ? setl_tree_remove(&set->queue.tree, key, member) : 0;
    return removed ? settle(set, removed) : setl_from_object(set);
}

static Value queue_reach(Set *set, size_t index)
{
    setl_queue_to_array(set);
    return set->head.members[index];
}

typedef struct {
    Visit *visit;
    void *context;
} Visitor;

static bool visit_leaf(const Rows *leaf, void *context)
{
    const Visitor *visitor = context;
    for (size_t i = 0; i < leaf->count; i++)
        if (!visitor->visit(leaf->items[i], visitor->context))
            return false;
    return true;
}

static bool queue_each(Set *set, Visit *visit, void *context)
{
    const Queue queue = begin_reading(set);
    return end_reading(set, &queue,
                       setl_tree_each_leaf(queue.tree, visit_leaf, &(Visitor){visit, context}));
}

static void queue_copy(Set *copy, const Set *set)
{
    list_in_array(copy, set->queue);
    members_retain(copy->head.members, copy->head.count);
}

static bool release_leaf(const Rows *leaf, void *unused)
{
    (void)unused;
    members_release(leaf->items, leaf->count);
    return true;
}

static void queue_clear(Set *set)
{
    if (set->queue.lane == LANE_NONE)
        setl_tree_each_leaf(set->queue.tree, release_leaf, NULL);
    setl_tree_free(set->queue.tree);
}

const FormOperations setl_queue_form = {
    .has = queue_has,
    .with = queue_with,
    .less = queue_less,
    .reach = queue_reach,
    .each = queue_each,
    .copy = queue_copy,
    .clear = queue_clear,
};
