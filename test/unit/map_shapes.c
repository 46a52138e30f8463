/* When maps are shaped, and when they are tables. */
#include <stdio.h>

#include "runtime/builtins.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/set/small_maps.h"
#include "runtime/value/string.h"

/* Each stands for a line of a program. */
static const char lines[4];

static Value word(size_t number)
{
    char text[32];
    snprintf(text, sizeof text, number % 3 ? "w%zu" : "a long word %zu", number);
    return setl_string_from_c(text);
}

static Value map_of_words(const void *line, size_t first, size_t count)
{
    Value map = setl_map_of_first(word(first), SETL_TRUE, line);
    for (size_t i = 1; i < count; i++)
        map = setl_map_put(map, word(first + i), SETL_TRUE);
    return map;
}

static void report(const char *what, Value map)
{
    if (is_shaped(map))
        printf("%s: %zu in %d slots\n", what, count_of(map), as_shaped(map)->shape->count);
    else
        printf("%s: %s\n", what, is_map(as_set(map)) ? "table" : "no map");
}

static size_t shaped_starts(const void *line, size_t maps, size_t keys)
{
    size_t shaped = 0;
    while (maps--) {
        Value map = map_of_words(line, 0, 1);
        shaped += is_shaped(map);
        for (size_t i = 1; i < keys; i++)
            map = setl_map_put(map, word(i), SETL_TRUE);
        setl_release(map);
    }
    return shaped;
}

static void chains(void)
{
    report("first", map_of_words(lines, 0, 5));
    report("next", map_of_words(lines, 1, 1));
    report("other line", map_of_words(lines + 1, 1, 1));
    report("most", map_of_words(lines, 0, SHAPE_GROWN_KEYS_MAX));
    report("too many", map_of_words(lines, 0, SHAPE_GROWN_KEYS_MAX + 1));
    printf("of 6400 that outgrow it: %zu\n", shaped_starts(lines + 2, 6400, 40));
    shaped_starts(lines + 2, 400, 3);
    printf("of 100 once they fit: %zu\n", shaped_starts(lines + 2, 100, 3));
}

static void data_for_keys(void)
{
    size_t shaped = 0;
    for (size_t i = 0; i < 100000; i++)
        shaped += setl_shaped_by_keys(1, (Value[]){word(i), SETL_TRUE}) != 0;
    printf("of 100000 with new keys: %zu\n", shaped);
}

static void changes_of_form(void)
{
    Value map = setl_map_of_first(setl_character('x'), SETL_TRUE, lines + 3);
    report("character", map);
    report("and a word", map = setl_map_put(map, word(1), SETL_TRUE));
    report("second value", setl_shaped_add(setl_retain(map), word(1), SETL_FALSE));
    report("integer", setl_map_put(setl_retain(map), setl_small(1), SETL_TRUE));
    report("their original", map);

    Value set = SETL_EMPTY_SET;
    for (size_t i = 0; i < OWN_MEMBERS - 1; i++)
        set = setl_set_with(set, setl_pair(word(i), SETL_TRUE));
    report("seven pairs", set);
    report("eight", setl_set_with(setl_retain(set), setl_pair(word(7), SETL_TRUE)));
    setl_map_get(set, word(1));
    report("seven applied", set);
}

static void kept_ranges(void)
{
    Value map = setl_map_put(SETL_EMPTY_SET, setl_small(1), setl_small(5));
    Value range = setl_range(map);
    Value more = setl_image_with(setl_retain(map), setl_small(2), setl_small(7));
    printf("ranges: %d %d", kept_range(as_set(map)) == range,
           kept_range(as_set(more)) == setl_set_with(range, setl_small(7)));
    map = setl_map_put(map, setl_small(1), setl_small(6));
    printf(" %d\n", kept_range(as_set(map)) != 0);
}

int main(void)
{
    setl_memory_start();
    chains();
    changes_of_form();
    kept_ranges();
    data_for_keys();
    return 0;
}
