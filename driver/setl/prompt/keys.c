/* While a line is edited, the signals that concern the terminal are blocked and read from a
 * descriptor, so none is lost between showing the prompt and waiting for a key. libedit's own
 * handling would end the input at a signal that the program catches. */
#include "driver/setl/prompt/keys.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <unistd.h>
#include <wchar.h>

#include "runtime/core/fault.h"
#include "runtime/library/library.h"

enum { NO_KEY = -1 };

static struct {
    sigset_t watched, mask_before;
    int signals; /* the descriptor */
    bool is_cancelled;
} keys;

/* The signal has its usual effect, on a terminal in its usual state. */
static void pass_on(EditLine *line, int number)
{
    el_set(line, EL_PREP_TERM, 0);
    raise(number);
    sigprocmask(SIG_SETMASK, &keys.mask_before, NULL);
    setl_heed_ending();
    sigprocmask(SIG_BLOCK, &keys.watched, NULL);
    el_set(line, EL_PREP_TERM, 1);
    if (number == SIGWINCH)
        el_resize(line);
    if (number == SIGTSTP || number == SIGCONT) {
        putchar('\r');
        el_set(line, EL_REFRESH);
    }
}

/* False if Ctrl-C comes first. */
static bool wait_for_key(EditLine *line)
{
    while (!keys.is_cancelled) {
        struct pollfd sources[] = {{.fd = keys.signals, .events = POLLIN},
                                   {.fd = STDIN_FILENO, .events = POLLIN}};
        if (poll(sources, 2, -1) < 0)
            continue;
        struct signalfd_siginfo signal;
        if (!sources[0].revents || read(keys.signals, &signal, sizeof signal) < 0)
            return true;
        keys.is_cancelled = signal.ssi_signo == SIGINT;
        if (!keys.is_cancelled)
            pass_on(line, (int)signal.ssi_signo);
    }
    return false;
}

/* An entry's `read` may have taken in more of a paste than it needed. We never read ahead. */
static int next_byte(EditLine *line)
{
    if (setl_stdin_has_unread())
        return setl_stdin_get();
    while (wait_for_key(line)) {
        unsigned char byte;
        ssize_t count = read(STDIN_FILENO, &byte, 1);
        if (count >= 0 || (errno != EINTR && errno != EAGAIN))
            return count > 0 ? byte : NO_KEY;
    }
    return NO_KEY;
}

/* Gives 1, or 0 for the end of the input. Skips bytes that form no character. */
static int next_character(EditLine *line, wchar_t *character)
{
    mbstate_t state = {0};
    for (int byte; (byte = next_byte(line)) != NO_KEY;) {
        char text = (char)byte;
        size_t length = mbrtowc(character, &text, 1, &state);
        if (length == (size_t)-1) {
            state = (mbstate_t){0};
            length = mbrtowc(character, &text, 1, &state); /* it may start the next one */
        }
        if (length <= 1)
            return 1;
    }
    return 0;
}

void keys_start(EditLine *line)
{
    static const int watched[] = {SIGINT, SIGQUIT, SIGHUP, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH};
    sigemptyset(&keys.watched);
    for (size_t i = 0; i < sizeof watched / sizeof *watched; i++)
        sigaddset(&keys.watched, watched[i]);
    el_set(line, EL_GETCFN, next_character);
    /* Or the pasted lines that an entry reads would end in carriage returns. */
    el_set(line, EL_SETTY, "-d", "-inlcr", NULL);
}

void keys_begin_line(EditLine *line)
{
    keys.is_cancelled = false;
    keys.signals = signalfd(-1, &keys.watched, SFD_CLOEXEC);
    sigprocmask(SIG_BLOCK, keys.signals < 0 ? NULL : &keys.watched, &keys.mask_before);
    el_set(line, EL_PREP_TERM, 1); /* before the prompt shows, or keys would echo twice */
}

bool keys_end_line(void)
{
    close(keys.signals);
    sigprocmask(SIG_SETMASK, &keys.mask_before, NULL);
    return keys.is_cancelled;
}

bool keys_are_waiting(void)
{
    return setl_stdin_has_unread() ||
           poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) > 0;
}
