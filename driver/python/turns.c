/* The runtime serves one thread at a time, so Python's threads take turns. A thread never waits for
 * its turn while it has the GIL, which the thread in the runtime needs in order to write. */
#include "driver/python/core.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "runtime/core/c_locale.h"
#include "runtime/core/handler.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/library/library.h"

enum {
    MILLISECOND = 1000000,
    WAIT_NANOSECONDS = 20 * MILLISECOND,
    /* Each write waits for the GIL. So after a burst of them, output gathers between writes. */
    WRITES_IN_BURST = 20,
    NANOSECONDS_PER_WRITE = 50 * MILLISECOND,
};

typedef struct {
    PyThreadState *state;
    bool is_in_python;    /* to write */
    bool is_stray;        /* this process is a child that the SETL code forked */
    PyObject *raised[3];  /* by a write */
    int64_t writes_until; /* the time up to which writes have been paid for */
    setl_outcome outcome;
    int status;
    char *report;
    setl_piece *problem;
    size_t problem_count;
} Turn;

typedef struct Dropped {
    struct Dropped *next;
    setl_value value;
} Dropped;

static pthread_mutex_t runtime = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local Turn *own_turn;
static _Thread_local int is_main; /* 0 until it is known, then 1 or -1 */
static _Atomic(Dropped *) dropped;

static void (*pythons_handler)(int);
static volatile sig_atomic_t main_is_running, was_interrupted;

static int64_t coarse_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return now.tv_sec * 1000 * MILLISECOND + now.tv_nsec;
}

/* Signals */

static void on_interrupt(int number)
{
    was_interrupted = true;
    if (main_is_running)
        setl_interrupted = INTERRUPT_KEY;
    pythons_handler(number);
}

/* Ctrl-C concerns only the main thread. Any call of signal.signal removes our handler, and IPython
 * makes one for each cell, so this must look every time. */
static bool heed_interrupts(void)
{
    if (!is_main)
        is_main = gettid() == getpid() ? 1 : -1;
    struct sigaction action;
    if (is_main < 0 || sigaction(SIGINT, NULL, &action) != 0 || action.sa_flags & SA_SIGINFO ||
        action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN)
        return false;
    was_interrupted = false;
    if (action.sa_handler != on_interrupt) {
        pythons_handler = action.sa_handler;
        action.sa_handler = on_interrupt;
        sigaction(SIGINT, &action, NULL);
    }
    return true;
}

/* faulthandler may have been turned on or off. That is rare, so one look for each tick will do. */
static void guard_stack(void)
{
    static int64_t last_look;
    int64_t now = coarse_time();
    if (now != last_look)
        setl_stack_guard_again();
    last_look = now;
}

/* Output */

typedef struct {
    int fd;
    const char *bytes;
    size_t length;
} Output;

static void write_in_python(void *context)
{
    const Output *output = context;
    Turn *turn = own_turn;
    bool had_c_locale = setl_use_c_locale(false);
    turn->is_in_python = true;
    PyEval_RestoreThread(turn->state);
    PyObject *bytes = PyBytes_FromStringAndSize(output->bytes, (Py_ssize_t)output->length);
    PyObject *result = PyObject_CallFunction(hooks.write, "iN", output->fd, bytes);
    if (!result) {
        PyErr_Fetch(&turn->raised[0], &turn->raised[1], &turn->raised[2]);
        setl_interrupted = INTERRUPT_KEY;
    }
    Py_XDECREF(result);
    turn->state = PyEval_SaveThread();
    turn->is_in_python = false;
    setl_use_c_locale(had_c_locale);
}

static bool take_output(int fd, const char *bytes, size_t length)
{
    if (!own_turn || own_turn->is_stray)
        return false;
    if (!own_turn->raised[0])
        setl_on_outer_stack(write_in_python, &(Output){fd, bytes, length});
    return true;
}

static bool output_is_due(void)
{
    int64_t now = coarse_time(), earliest = now - (int64_t)WRITES_IN_BURST * NANOSECONDS_PER_WRITE;
    if (own_turn->writes_until > now)
        return false;
    if (own_turn->writes_until < earliest)
        own_turn->writes_until = earliest;
    own_turn->writes_until += NANOSECONDS_PER_WRITE;
    return true;
}

/* Forks */

static void note_fork(void)
{
    is_main = 1;
    if (own_turn && !own_turn->is_in_python)
        own_turn->is_stray = true;
}

/* A child must not inherit the runtime in the middle of another thread's call. */
PyObject *before_fork(PyObject *module, PyObject *unused)
{
    (void)module, (void)unused;
    if (!own_turn && pthread_mutex_trylock(&runtime) != 0) {
        PyThreadState *state = PyEval_SaveThread();
        pthread_mutex_lock(&runtime);
        PyEval_RestoreThread(state);
    }
    Py_RETURN_NONE;
}

PyObject *after_fork(PyObject *module, PyObject *unused)
{
    (void)module, (void)unused;
    if (!own_turn)
        pthread_mutex_unlock(&runtime);
    Py_RETURN_NONE;
}

/* Turns */

bool turns_start(void)
{
    static const Diversion to_python = {output_is_due, take_output};
    if (setl_diversion)
        return true;
    setl_diversion = &to_python;
    pthread_atfork(NULL, NULL, note_fork);
    if (setl_start(0, NULL) == SETL_OK && setl_hand_over() == SETL_OK)
        return true;
    PyErr_SetString(PyExc_ImportError, setl_error());
    return false;
}

static void drop_what_waits(void)
{
    Dropped *next = dropped ? atomic_exchange(&dropped, NULL) : NULL;
    for (Dropped *each; (each = next); free(each)) {
        next = each->next;
        setl_drop(each->value);
    }
}

void drop_soon(setl_value value)
{
    if (!setl_is_object(value))
        return;
    if (pthread_mutex_trylock(&runtime) == 0) {
        setl_drop(value);
        setl_hand_over();
        pthread_mutex_unlock(&runtime);
        return;
    }
    Dropped *node = malloc(sizeof *node);
    if (!node)
        return;
    *node = (Dropped){dropped, value};
    while (!atomic_compare_exchange_weak(&dropped, &node->next, node))
        continue;
}

/* False after Ctrl-C. */
static bool wait_for_runtime(bool heeds_interrupts)
{
    if (!heeds_interrupts)
        return pthread_mutex_lock(&runtime) == 0;
    for (int error = pthread_mutex_trylock(&runtime); error;) {
        if (was_interrupted)
            return false;
        int64_t end = coarse_time() + WAIT_NANOSECONDS;
        struct timespec limit = {end / MILLISECOND / 1000, end % (1000L * MILLISECOND)};
        error = pthread_mutex_clocklock(&runtime, CLOCK_MONOTONIC, &limit);
    }
    return true;
}

static void note_failure(Turn *turn)
{
    turn->status = setl_stop_status();
    turn->report = strdup(setl_error());
    setl_value problem = setl_problem();
    turn->problem = setl_disassemble(problem, &turn->problem_count);
    setl_drop(problem);
}

static void run_turn(Turn *turn, bool heeds_interrupts, setl_outcome (*job)(void *), void *context)
{
    own_turn = turn;
    guard_stack();
    drop_what_waits();
    main_is_running = heeds_interrupts;
    setl_interrupted = heeds_interrupts && was_interrupted ? INTERRUPT_KEY : INTERRUPT_NONE;
    turn->outcome = job(context);
    if (turn->is_stray)
        _exit(setl_finish(0));
    main_is_running = false;
    setl_interrupted = INTERRUPT_NONE;
    if (turn->outcome != SETL_OK)
        note_failure(turn);
    setl_hand_over();
    own_turn = NULL;
}

static void raise_failure(Turn *turn)
{
    PyObject *problem = turn->problem ? decode(turn->problem, turn->problem_count, false) : NULL;
    turn->problem = NULL;
    PyErr_Clear();
    PyObject *error =
        PyObject_CallFunction(hooks.failure, "yOOi", turn->report ? turn->report : "out of memory",
                              problem ? problem : Py_None,
                              turn->outcome == SETL_STOPPED ? Py_True : Py_False, turn->status);
    if (error)
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(problem);
    Py_XDECREF(error);
}

/* The call cannot go on after Ctrl-C, even if Python's handler raises nothing. */
static void raise_from(Turn *turn, bool is_interrupted)
{
    if (turn->raised[0])
        PyErr_Restore(turn->raised[0], turn->raised[1], turn->raised[2]);
    else if (!is_interrupted)
        raise_failure(turn);
    else if (PyErr_CheckSignals() == 0)
        PyErr_SetNone(PyExc_KeyboardInterrupt);
    discard_pieces(turn->problem, turn->problem_count);
    free(turn->report);
}

bool take_turn(setl_outcome (*job)(void *), void *context)
{
    if (own_turn) {
        PyErr_SetString(PyExc_RuntimeError, "SETL cannot be called while it writes its output");
        return false;
    }
    bool heeds_interrupts = heed_interrupts();
    if (heeds_interrupts && PyErr_CheckSignals() < 0)
        return false;
    Turn turn = {PyEval_SaveThread(), .outcome = SETL_FAULT};
    if (wait_for_runtime(heeds_interrupts)) {
        run_turn(&turn, heeds_interrupts, job, context);
        pthread_mutex_unlock(&runtime);
    }
    PyEval_RestoreThread(turn.state);
    if (turn.outcome == SETL_OK && !turn.raised[0])
        return true;
    raise_from(&turn, heeds_interrupts && was_interrupted);
    return false;
}
