#include "codegen/llvm/object/pieces.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>

#include "codegen/ir/ir.h"
#include "codegen/llvm/object/elf_join.h"

enum {
    PIECE_SIZE = 2000,  /* in instructions that are optimised */
    PLAIN_SPEEDUP = 10, /* so many more that are not */
    MOST_PIECES = 2000, /* whose sections an ELF file can number */
    WORKER_STACK = 256 << 20,
};

typedef struct {
    const IrModule *module;
    LIST(Unit) pieces;
    LLVMMemoryBufferRef *objects;
    atomic_uint next;
} Work;

static void add_pieces(Arena *arena, Work *work, Unit model)
{
    const FunctionList *all = &work->module->functions;
    uint64_t limit = 0, size = 0;
    FOR_EACH (function, *all)
        limit += function->inst_count;
    limit = (limit / MOST_PIECES + PIECE_SIZE) * (model.is_plain ? PLAIN_SPEEDUP : 1);
    uint32_t *ids = NEW_ARRAY(arena, uint32_t, all->count), first = work->pieces.count;
    FOR_EACH (function, *all) {
        if (function->is_plain != model.is_plain)
            continue;
        if (work->pieces.count == first || size >= limit) {
            model.functions = ids;
            PUSH(arena, work->pieces, model);
            size = 0;
        }
        *ids++ = function->id;
        work->pieces.items[work->pieces.count - 1].function_count++;
        size += function->inst_count;
    }
}

static void *compile_pieces(void *context)
{
    Work *work = context;
    for (unsigned next = work->next++; next < work->pieces.count; next = work->next++)
        work->objects[next] = unit_compile(work->module, &work->pieces.items[next], OUTPUT_OBJECT);
    return NULL;
}

static uint32_t core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

/* This thread works too, so a worker that cannot be started only costs time. Signals stay with it.
 */
static void share_work(Arena *arena, Work *work)
{
    uint32_t cores = core_count(), count = 0;
    pthread_t *workers = NEW_ARRAY(arena, pthread_t, cores);
    pthread_attr_t attributes;
    sigset_t all, blocked;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, WORKER_STACK);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &blocked);
    while (count + 1 < cores && count + 1 < work->pieces.count &&
           pthread_create(&workers[count], &attributes, compile_pieces, work) == 0)
        count++;
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
    pthread_attr_destroy(&attributes);
    compile_pieces(work);
    while (count)
        pthread_join(workers[--count], NULL);
}

static LLVMMemoryBufferRef compile_and_join(Arena *arena, Work *work)
{
    for (uint32_t i = 0; i < work->pieces.count; i++) {
        Unit *piece = &work->pieces.items[i];
        piece->piece = i;
        piece->further_pieces = work->pieces.count - 1;
        piece->defines_data &= i == 0;
        piece->defines_main &= i == 0;
    }
    work->objects = NEW_ARRAY(arena, LLVMMemoryBufferRef, work->pieces.count);
    share_work(arena, work);
    return elf_join(work->objects, work->pieces.count);
}

static Unit with_all_functions(Arena *arena, const IrModule *module, Unit unit)
{
    uint32_t *ids = NEW_ARRAY(arena, uint32_t, module->functions.count);
    unit.is_plain = true;
    FOR_EACH (function, module->functions) {
        ids[unit.function_count++] = function->id;
        unit.is_plain &= function->is_plain;
    }
    unit.functions = ids;
    return unit;
}

/* Text cannot be joined, and a debugger reads only one set of DWARF sections from the JIT. */
LLVMMemoryBufferRef pieces_compile(const IrModule *module, const Unit *unit, UnitOutput output)
{
    Arena *arena = arena_new();
    Work work = {.module = module};
    Unit model = *unit;
    model.function_count = 0;
    for (int is_plain = 0; is_plain <= 1; is_plain++) {
        model.is_plain = is_plain;
        add_pieces(arena, &work, model);
    }
    Unit whole = with_all_functions(arena, module, model);
    bool is_split = work.pieces.count > 1 && output == OUTPUT_OBJECT && !module->options.debug_info;
    LLVMMemoryBufferRef code =
        is_split ? compile_and_join(arena, &work) : unit_compile(module, &whole, output);
    arena_free(arena);
    return code;
}
