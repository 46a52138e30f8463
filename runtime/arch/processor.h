/* What the runtime must know of a processor: its registers, its calls and its stack. A port
 * implements this; the other files here have portable fallbacks. */
#ifndef SETL_ARCH_PROCESSOR_H
#define SETL_ARCH_PROCESSOR_H

#include <stdbool.h>
#include <stdint.h>
#include <ucontext.h>

/* Where a signal found the program. */
typedef struct {
    uintptr_t instruction;
    const uintptr_t *top; /* of the stack */
    const uintptr_t *frame;
} Registers;

Registers setl_registers_of(const ucontext_t *context);

/* Whether the instruction that ends at `next`, in the code that starts at `code`, is a call that is
 * direct or goes through the global offset table. `target` is where it goes, or 0 for the latter.
 */
bool setl_follows_call(const uint8_t *code, const uint8_t *next, uintptr_t *target);

/* Calls body(context) with the stack pointer at `end`, in a way that debuggers follow. */
__attribute__((visibility("hidden"))) void
setl_switch_stack(void *context, void (*body)(void *context), char *end);

/* Finds out which instructions it has. That is otherwise done by a constructor, and until then the
 * runtime takes its portable ways. */
void setl_processor_survey(void);

/* Raises SIGTRAP right here, as a breakpoint does. */
#define SETL_BREAKPOINT() __asm__ volatile("int3")

#endif
