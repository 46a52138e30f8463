/* Line editing with libedit. */
#include "driver/setl/prompt/editor.h"

#include <ctype.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "driver/setl/user_folders.h"
#include "runtime/library/library.h"

enum { HISTORY_ENTRIES = 1000, LISTING_WIDTH = 79, INDENT = 2 };

static struct {
    EditLine *line; /* NULL if the input is not a terminal */
    History *history;
    const char *history_file; /* may be NULL */
    const char *prompt;
    Vocabulary *vocabulary;
    void *context;
} editor;

static volatile sig_atomic_t cancelled;

bool editor_is_at_terminal(void)
{
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
}

/* Sources are UTF-8 whatever the locale. Programs run in the C locale, where strings are bytes. */
static void use_unicode(bool on)
{
    if (!on)
        setlocale(LC_CTYPE, "C");
    else if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        setlocale(LC_CTYPE, "C.UTF-8");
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

static bool input_is_waiting(void)
{
    return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) > 0;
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
    if (start == info->cursor || input_is_waiting())
        el_insertstr(line, arena_format(arena, "%*s", INDENT, ""));
    else
        result = complete_word(arena, start, info->cursor - start);
    arena_free(arena);
    return result;
}

static unsigned char on_cancel(EditLine *line, int key)
{
    (void)line;
    (void)key;
    cancelled = true;
    return CC_EOF;
}

static const char *current_prompt(EditLine *line)
{
    (void)line;
    return editor.prompt;
}

static void start_history(void)
{
    HistEvent event;
    editor.history = history_init();
    history(editor.history, &event, H_SETSIZE, HISTORY_ENTRIES);
    history(editor.history, &event, H_SETUNIQUE, 1);
    el_set(editor.line, EL_HIST, history, editor.history);
    Arena *arena = arena_new();
    const char *folder = user_folder(arena, "XDG_STATE_HOME", ".local/state");
    if (!folder)
        return;
    make_private_folders(arena, folder);
    editor.history_file = arena_format(arena, "%s/history", folder);
    history(editor.history, &event, H_LOAD, editor.history_file);
}

void editor_start(Vocabulary *vocabulary, void *context)
{
    if (!editor_is_at_terminal())
        return;
    editor.vocabulary = vocabulary;
    editor.context = context;
    use_unicode(true);
    editor.line = el_init("setl", stdin, stdout, stderr);
    el_set(editor.line, EL_PROMPT, current_prompt);
    el_set(editor.line, EL_EDITOR, "emacs");
    el_set(editor.line, EL_SIGNAL, 1);
    el_set(editor.line, EL_ADDFN, "setl-complete", "Complete a name", on_tab);
    el_set(editor.line, EL_BIND, "^I", "setl-complete", NULL);
    el_set(editor.line, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(editor.line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(editor.line, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
    el_set(editor.line, EL_ADDFN, "setl-cancel", "Cancel the entry", on_cancel);
    el_set(editor.line, EL_BIND, "^C", "setl-cancel", NULL);
    start_history();
    el_source(editor.line, NULL);
    use_unicode(false);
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

static void on_interrupt(int number)
{
    (void)number;
    cancelled = true;
}

/* As a signal, Ctrl-C would be lost between showing the prompt and waiting for a key. libedit puts
 * the terminal's settings back when the line ends. */
static void make_interrupt_a_key(void)
{
    struct termios settings;
    if (tcgetattr(STDIN_FILENO, &settings) != 0)
        return;
    settings.c_cc[VINTR] = _POSIX_VDISABLE;
    tcsetattr(STDIN_FILENO, TCSANOW, &settings);
}

static LineStatus read_edited(Arena *arena, const char **line)
{
    struct sigaction cancel = {.sa_handler = on_interrupt}, previous;
    cancelled = false;
    sigaction(SIGINT, &cancel, &previous);
    use_unicode(true);
    el_set(editor.line, EL_PREP_TERM, 1); /* before the prompt shows, or keys would echo twice */
    make_interrupt_a_key();
    int length;
    const char *text = el_gets(editor.line, &length);
    if (cancelled)
        text = NULL;
    if (text)
        *line = arena_format(arena, "%s", text);
    else
        puts(cancelled ? "^C" : "");
    fflush(stdout);
    use_unicode(false);
    sigaction(SIGINT, &previous, NULL);
    return text ? LINE_READ : cancelled ? LINE_CANCELLED : LINE_END;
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
    HistEvent event;
    use_unicode(true);
    history(editor.history, &event, H_ENTER, entry);
    if (editor.history_file)
        history(editor.history, &event, H_SAVE, editor.history_file);
    use_unicode(false);
}
