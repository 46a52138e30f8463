/* Line editing with libedit. */
#include "driver/setl/prompt/editor.h"

#include <ctype.h>
#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/setl/prompt/history.h"
#include "driver/setl/prompt/keys.h"
#include "runtime/library/library.h"

enum { LISTING_WIDTH = 79, INDENT = 2 };

static struct {
    EditLine *line; /* NULL if the input is not a terminal */
    locale_t unicode;
    const char *prompt;
    WordSource *vocabulary;
    void *context;
} editor;

bool editor_is_at_terminal(void)
{
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
}

/* Sources are UTF-8 whatever the locale. Programs run in the C locale, where strings are bytes. */
static locale_t unicode_locale(void)
{
    locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    return locale ? locale : newlocale(LC_CTYPE_MASK, "", NULL);
}

static int compare_words(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Sorted, and each only once. */
static Words words_starting(Arena *arena, const char *start, size_t length)
{
    Words all = {0}, matches = {0};
    editor.vocabulary(editor.context, arena, &all);
    qsort((void *)all.items, all.count, sizeof *all.items, compare_words);
    FOR_EACH (word, all)
        if (strncasecmp(word, start, length) == 0 &&
            (!matches.count || strcmp(word, matches.items[matches.count - 1]) != 0))
            PUSH(arena, matches, word);
    return matches;
}

static size_t shared_length(Words words)
{
    size_t length = strlen(words.items[0]);
    FOR_EACH (word, words)
        while (strncasecmp(word, words.items[0], length) != 0)
            length--;
    return length;
}

static void list_words(Words words)
{
    size_t column = LISTING_WIDTH;
    FOR_EACH (word, words) {
        if (column + strlen(word) >= LISTING_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%s  ", word);
    }
    putchar('\n');
}

static unsigned char complete_word(Arena *arena, const char *start, size_t length)
{
    Words matches = words_starting(arena, start, length);
    if (!matches.count)
        return CC_ERROR;
    size_t shared = shared_length(matches);
    if (shared > length) {
        el_insertstr(editor.line, arena_copy(arena, matches.items[0] + length, shared - length));
        return CC_REFRESH;
    }
    if (matches.count > 1)
        list_words(matches);
    return matches.count > 1 ? CC_REDISPLAY : CC_NORM;
}

/* Tab completes the name before the cursor. After anything else, or when pasted, it indents. */
static unsigned char on_tab(EditLine *line, int key)
{
    (void)key;
    const LineInfo *info = el_line(line);
    const char *start = info->cursor;
    while (start > info->buffer && (isalnum((unsigned char)start[-1]) || start[-1] == '_'))
        start--;
    Arena *arena = arena_new();
    unsigned char result = CC_REFRESH;
    if (start == info->cursor || keys_are_waiting())
        el_insertstr(line, arena_format(arena, "%*s", INDENT, ""));
    else
        result = complete_word(arena, start, info->cursor - start);
    arena_free(arena);
    return result;
}

static const char *current_prompt(EditLine *line)
{
    (void)line;
    return editor.prompt;
}

void editor_start(WordSource *vocabulary, void *context)
{
    if (!editor_is_at_terminal())
        return;
    editor.vocabulary = vocabulary;
    editor.context = context;
    editor.unicode = unicode_locale();
    locale_t outer = uselocale(editor.unicode);
    editor.line = el_init("setl", stdin, stdout, stderr);
    el_set(editor.line, EL_PROMPT, current_prompt);
    el_set(editor.line, EL_EDITOR, "emacs");
    keys_start(editor.line);
    el_set(editor.line, EL_ADDFN, "setl-complete", "Complete a name", on_tab);
    el_set(editor.line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor.line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(editor.line, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    history_start(editor.line);
    el_source(editor.line, NULL);
    /* Only now, since `bind -v` or `bind -e` in that file resets every key. */
    el_set(editor.line, EL_BIND, "^I", "setl-complete", NULL);
    uselocale(outer);
}

/* Goes through the runtime's buffer, which the program's own reads share. */
static LineStatus read_plain(Arena *arena, const char **line)
{
    LIST(char) text = {0};
    for (int byte = 0; byte != '\n' && (byte = setl_stdin_get()) >= 0;)
        PUSH(arena, text, (char)byte);
    if (!text.count)
        return LINE_END;
    *line = arena_copy(arena, text.items, text.count);
    return LINE_READ;
}

static LineStatus read_edited(Arena *arena, const char **line)
{
    locale_t outer = uselocale(editor.unicode);
    keys_begin_line(editor.line);
    int length, is_editing;
    const char *text = el_gets(editor.line, &length);
    bool is_cancelled = keys_end_line();
    el_get(editor.line, EL_EDITMODE, &is_editing); /* if not, the terminal has shown the ^C */
    if (text && !is_cancelled)
        *line = arena_format(arena, "%s", text);
    else
        puts(is_cancelled && is_editing ? "^C" : "");
    fflush(stdout);
    uselocale(outer);
    return is_cancelled ? LINE_CANCELLED : text ? LINE_READ : LINE_END;
}

LineStatus editor_read(Arena *arena, const char *prompt, const char **line)
{
    editor.prompt = prompt;
    return editor.line ? read_edited(arena, line) : read_plain(arena, line);
}

void editor_remember(const char *entry)
{
    if (!editor.line)
        return;
    locale_t outer = uselocale(editor.unicode);
    history_add(entry);
    uselocale(outer);
}
