/* On a terminal the bar is redrawn in place, and steps aside for the program's own output.
 * Elsewhere, as in a batch job's log, it is a new line now and then. */
#include "runtime/parallel/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "runtime/core/code_map.h"
#include "runtime/parallel/heartbeat.h"

enum {
    FIRST_DELAY = 500 * MILLISECOND,
    REDRAW_DELAY = 100 * MILLISECOND,
    LONGEST_LINE_SECONDS = 60,
    BAR_CELLS = 20,
    USUAL_COLUMNS = 80,
};

typedef struct {
    int64_t time;
    uint64_t done;
} Reading;

static struct {
    SetlTask *task; /* NULL unless a loop is being followed */
    int64_t began;
    const void *frame;
    int64_t start, due;
    Reading older, newer; /* the rate is taken since the older: the last half or more of the time */
    bool is_on_screen;
    bool is_in_mid_line; /* the program has begun a line on the terminal */
} bar;

static void put(const char *text, size_t length)
{
    (void)!write(STDERR_FILENO, text, length);
}

void setl_progress_clear(void)
{
    static const char erase[] = "\r\033[K";
    if (bar.is_on_screen)
        put(erase, sizeof erase - 1);
    bar.is_on_screen = false;
}

void setl_progress_before_output(int fd, const char *bytes, size_t length)
{
    if (!length || (fd != STDOUT_FILENO && fd != STDERR_FILENO) || !isatty(fd))
        return;
    setl_progress_clear();
    bar.is_in_mid_line = bytes[length - 1] != '\n';
}

static void spell_time(char *text, size_t room, double seconds)
{
    long whole = lround(fmin(seconds, 1e9));
    if (whole < 3600)
        (void)snprintf(text, room, "%ld:%02ld", whole / 60, whole % 60);
    else
        (void)snprintf(text, room, "%ld:%02ld:%02ld", whole / 3600, whole / 60 % 60, whole % 60);
}

/* A name is the user's text, so it may hold what a terminal would obey. */
static int spell_place(char *text, size_t room)
{
    Place place = {bar.task->module, &bar.task->module->sites[bar.task->site]};
    const SetlSource *source = setl_place_source(place);
    const char *slash = strrchr(source->name, '/');
    int length = snprintf(text, room, "%.40s:%ld", slash ? slash + 1 : source->name,
                          setl_source_line(source, place.site->whole.begin));
    for (int i = 0; i < length; i++)
        text[i] = (unsigned char)text[i] < ' ' ? '?' : text[i];
    return length;
}

static size_t spell_line(char *line, size_t room, Reading now, uint64_t total)
{
    char cells[BAR_CELLS + 1] = "", left[32] = "?";
    double share = (double)now.done / (double)total;
    for (int i = 0; i < BAR_CELLS; i++)
        cells[i] = i < (int)(share * BAR_CELLS) ? '#' : '-';
    if (now.done > bar.older.done)
        spell_time(left, sizeof left,
                   (double)(total - now.done) / (double)(now.done - bar.older.done) *
                       (double)(now.time - bar.older.time) / SECOND);
    int length = spell_place(line, room);
    return (size_t)length + (size_t)snprintf(line + length, room - (size_t)length,
                                             " [%s] %3d%% %s%s left, %" PRIu64 " of %" PRIu64,
                                             cells, (int)(share * 100),
                                             bar.task->flags & TASK_MAY_LEAVE ? "up to " : "", left,
                                             now.done, total);
}

static size_t terminal_columns(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col
                                                                       : USUAL_COLUMNS;
}

static void draw(Reading now, uint64_t total)
{
    char line[256];
    size_t length = spell_line(line, sizeof line - 1, now, total);
    if (!isatty(STDERR_FILENO)) {
        line[length] = '\n';
        put(line, length + 1);
        bar.due = now.time + (int64_t)fmin((double)(now.time - bar.start),
                                           (double)LONGEST_LINE_SECONDS * SECOND);
        return;
    }
    bar.due = now.time + REDRAW_DELAY;
    if (bar.is_in_mid_line)
        return;
    setl_progress_clear();
    put(line, length < terminal_columns() ? length : terminal_columns() - 1);
    bar.is_on_screen = true;
}

static void show(uint64_t done, uint64_t total)
{
    Reading now = {setl_wall_time(), done};
    if (now.time - bar.start > 2 * (bar.newer.time - bar.start) && done > bar.newer.done) {
        bar.older = bar.newer;
        bar.newer = now;
    }
    if (now.time >= bar.due)
        draw(now, total);
}

static void stop_following(void)
{
    setl_progress_clear();
    bar.task = NULL;
}

static bool is_followed(const SetlTask *task, SetlPace run)
{
    return task == bar.task && run.began == bar.began;
}

/* Inner loops offer first. One that began no later than they did, or in a caller, is around them.
 */
void setl_progress_note(SetlTask *task, SetlPace run, const void *frame)
{
    bool is_further_out = !bar.task || run.began < bar.began || frame > bar.frame;
    if (is_further_out && !is_followed(task, run)) {
        bar.task = task;
        bar.began = run.began;
        bar.frame = frame;
        bar.start = setl_moment_after(run.began).wall;
        bar.due = bar.start + FIRST_DELAY;
        bar.older = bar.newer = (Reading){bar.start, 0};
    }
    setl_progress_advance(task, run, 0);
}

void setl_progress_advance(SetlTask *task, SetlPace run, uint64_t rounds)
{
    if (is_followed(task, run))
        show(run.done + rounds, run.done + run.left);
}

/* Another run of the same loop, deeper in a recursion, has a lower frame. */
void setl_progress_end(const SetlTask *task, const void *frame)
{
    if (task == bar.task && frame >= bar.frame)
        stop_following();
}

void setl_progress_unwind(const void *frame)
{
    if (bar.task && bar.frame < frame)
        stop_following();
}

void setl_progress_forget(void)
{
    bar.task = NULL;
    bar.is_on_screen = false;
}
