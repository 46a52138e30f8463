/* Recognises a request for help, and answers it from the manual. */
#include "driver/setl/prompt/help.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "driver/common/reference.h"
#include "frontend/core/suggestions.h"
#include "frontend/standard/bundled/bundled.h"

static const char blanks[] = " \t\r\n";

static const char overview[] =
    "Type statements, routines or an expression. Tab completes a name, and Ctrl-D leaves.\n"
    "  help NAME      describes a built-in, an operator, a package or one of its routines\n"
    "  help builtins  lists the built-ins\n"
    "The packages, each loaded by `use NAME;`, are";

static char *trimmed(Arena *arena, const char *text, size_t length)
{
    for (; length && strchr(blanks, *text); text++)
        length--;
    while (length && strchr(blanks, text[length - 1]))
        length--;
    return arena_copy(arena, text, length);
}

static char *without(Arena *arena, char *text, char first, char last)
{
    size_t length = strlen(text);
    bool is_enclosed = length >= 2 && *text == first && text[length - 1] == last;
    return is_enclosed ? trimmed(arena, text + 1, length - 2) : text;
}

static bool is_name_character(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '.';
}

/* One word, or one sign. */
static bool is_topic(const char *text)
{
    for (const char *at = text; *at; at++) {
        if (strchr(blanks, *at) || is_name_character(*at) != is_name_character(*text))
            return false;
    }
    return !strstr(text, ":=");
}

/* Of `help`, `help sqrt`, `help(sqrt);` or `help('sqrt')`, in lower case. */
static const char *topic_of(const Workspace *workspace, Arena *arena, const char *entry)
{
    char *text = trimmed(arena, entry, strlen(entry));
    for (char *letter = text; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    if (strncmp(text, "help", strlen("help")) != 0 || is_name_character(text[strlen("help")]))
        return NULL;
    text += strlen("help");
    size_t length = strlen(text);
    text = trimmed(arena, text, length - (length && text[length - 1] == ';'));
    if (table_get(&workspace->names, "help") && !isalpha((unsigned char)*text))
        return NULL;
    text = without(arena, without(arena, without(arena, text, '(', ')'), '\'', '\''), '"', '"');
    return is_topic(text) ? text : NULL;
}

static const char *describe_prompt(Arena *arena)
{
    const char *text = overview;
    for (size_t i = 0; bundled_name(i); i++)
        text = arena_format(arena, "%s%s %s", text, i ? "," : "", bundled_name(i));
    return arena_format(arena, "%s.", text);
}

static int compare_words(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Without those that are only reserved. */
static Words builtin_words(Arena *arena)
{
    Words words = {0};
    for (BuiltinId id = BI_NONE + 1; id < BI_COUNT; id++) {
        const char *name = builtins[id].name;
        if (builtins[id].syntax != SYNTAX_HIDDEN && isalpha((unsigned char)*name) &&
            reference_usages(arena, name).count)
            PUSH(arena, words, name);
    }
    if (words.count)
        qsort((void *)words.items, words.count, sizeof *words.items, compare_words);
    return words;
}

static const char *list_builtins(Arena *arena)
{
    enum { WIDTH = 79 };
    const char *text = "", *line = "";
    Words words = builtin_words(arena);
    FOR_EACH (name, words) {
        if (strlen(line) + strlen(name) >= WIDTH)
            text = arena_format(arena, "%s%s\n", text, line), line = "";
        line = arena_format(arena, "%s%s%s", line, *line ? " " : "", name);
    }
    return arena_format(arena, "%s%s", text, line);
}

static const char *describe_unknown(Workspace *workspace, Arena *arena, const char *topic)
{
    if (table_get(&workspace->names, topic))
        return arena_format(arena, "'%s' is a name of your own.", topic);
    Words words = {0};
    workspace_words(workspace, arena, &words);
    Spelling spelling = {.typed = topic};
    FOR_EACH (word, words) {
        if (!strcmp(word, topic))
            return arena_format(arena, "'%s' is a word of the language, which %s.md describes.",
                                topic,
                                workspace->dialect == DIALECT_CLASSIC ? "classic" : "standard");
    }
    for (size_t i = 0; bundled_name(i); i++)
        spelling_offer(&spelling, bundled_name(i));
    return arena_format(arena, "There is no help on '%s'%s", topic,
                        suggest_builtin(arena, &spelling));
}

const char *help_for_entry(Workspace *workspace, Arena *arena, const char *entry)
{
    const char *topic = topic_of(workspace, arena, entry);
    if (!topic || !*topic)
        return topic ? describe_prompt(arena) : NULL;
    if (!strcmp(topic, "builtins"))
        return list_builtins(arena);
    const char *text = NULL;
    if (workspace->dialect == DIALECT_CLASSIC) {
        size_t length = strlen(topic);
        topic = arena_copy(arena, topic, length - (topic[length - 1] == '.'));
        text = reference_of_classic_word(arena, topic);
    }
    text = text ? text : reference_of(arena, topic);
    return text ? text : describe_unknown(workspace, arena, topic);
}
