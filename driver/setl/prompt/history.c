/* An entry is added to the file as it then stands, under a lock. */
#include "driver/setl/prompt/history.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "driver/common/user_folders.h"

enum { HISTORY_ENTRIES = 1000 };

static History *session;
static const char *path; /* NULL if the user has no folder for it */

/* Closing the result unlocks. */
static int lock_file(void)
{
    int file = path ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;
    TEMP_FAILURE_RETRY(flock(file, LOCK_EX));
    return file;
}

static History *load(void)
{
    HistEvent event;
    History *entries = history_init();
    history(entries, &event, H_SETSIZE, HISTORY_ENTRIES);
    history(entries, &event, H_SETUNIQUE, 1);
    if (path)
        history(entries, &event, H_LOAD, path);
    return entries;
}

void history_start(EditLine *line)
{
    Arena *arena = arena_new();
    const char *folder = user_folder(arena, "XDG_STATE_HOME", ".local/state");
    if (folder) {
        make_private_folders(arena, folder);
        path = arena_format(arena, "%s/history", folder);
    }
    int lock = lock_file();
    session = load();
    close(lock);
    el_set(line, EL_HIST, history, session);
}

void history_add(const char *entry)
{
    HistEvent event;
    history(session, &event, H_ENTER, entry);
    int lock = lock_file();
    if (lock < 0)
        return;
    History *all = load();
    history(all, &event, H_ENTER, entry);
    history(all, &event, H_SAVE, path);
    history_end(all);
    close(lock);
}
