/* Running a main program. */
#include "runtime/embed/main.h"

#include "runtime/core/c_locale.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/debug/debugger.h"
#include "runtime/library/library.h"
#include "runtime/parallel/settings.h"
#include "runtime/set/alphabet.h"

KEEP_FOR_DEBUGGERS;

typedef struct {
    int argc;
    char **argv;
    const SetlRoutine *program;
} Invocation;

static bool is_fault_printed;

static void stop_for_debugger(void)
{
    is_fault_printed = setl_debug_stop_at_fault();
}

static void run_program(void *context)
{
    const Invocation *invocation = context;
    setl_memory_start();
    setl_library_start(invocation->argc, invocation->argv);
    setl_alphabet.may_seed = true;
    setl_release(invocation->program->entry(0, NULL));
}

int setl_main(int argc, char **argv, const SetlRoutine *program)
{
    setl_use_c_locale(true);
    setl_interrupts_end();
    setl_parallel.owns_process = true;
    setl_at_last_fault = stop_for_debugger;
    Outcome outcome = setl_try(run_program, &(Invocation){argc, argv, program});
    if (outcome == OUTCOME_FAULTED) {
        if (!is_fault_printed)
            setl_fault_print();
        return setl_finish(1);
    }
    return setl_finish(outcome == OUTCOME_STOPPED ? setl_stop_status() : 0);
}
