/* A host that uses the collector itself, in the way that its argument names. */
#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "guest.h"

static atomic_bool is_done;

static void call(setl_outcome routine(setl_value, setl_value *), int64_t argument)
{
    if (routine(setl_make_integer(argument), NULL) != SETL_OK)
        puts(setl_error());
}

static void *work(void *unused)
{
    call(guest_churn, 300000);
    for (int i = 0; i < 200000; i++)
        setl_drop(setl_make_string("in and out of the deep stack", 28));
    call(guest_forever, 0);
    is_done = true;
    return unused;
}

static void incremental(void)
{
    GC_enable_incremental();
    work(NULL);
}

static void incremental_later(void)
{
    setl_start(0, NULL);
    incremental();
}

static void manual(void)
{
    GC_set_manual_vdb_allowed(1);
    incremental();
}

static void thread(void)
{
    pthread_t worker;
    pthread_create(&worker, NULL, work, NULL);
    pthread_join(worker, NULL);
    GC_gcollect();
}

static void rival(void)
{
    pthread_t worker;
    GC_allow_register_threads();
    pthread_create(&worker, NULL, work, NULL);
    for (; !is_done; nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL))
        GC_gcollect();
    pthread_join(worker, NULL);
}

static void limit(void)
{
    GC_set_max_heap_size(32 << 20);
    setl_start(0, NULL);
    puts(GC_malloc_atomic(100 << 20) ? "granted" : "refused");
    call(guest_grow, 1000000);
    call(guest_grow, 1000);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } ways[] = {{"incremental", incremental},
                {"later", incremental_later},
                {"manual", manual},
                {"thread", thread},
                {"rival", rival},
                {"limit", limit}};
    GC_INIT();
    GC_set_warn_proc(GC_ignore_warn_proc);
    for (size_t i = 0; argc == 2 && i < sizeof ways / sizeof *ways; i++)
        if (strcmp(argv[1], ways[i].name) == 0)
            ways[i].run();
    return 0;
}
