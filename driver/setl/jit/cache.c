/* What a cache entry is named and what it holds: notes, each after its size, and a record for each
 * unit. */
#include "driver/setl/jit/cache.h"

#include <link.h>
#include <llvm-c/TargetMachine.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

#include "driver/setl/jit/cache_store.h"
#include "frontend/core/hosting.h"

/* Followed by the function numbers and then the object file, each padded to ALIGNMENT. */
typedef struct {
    uint64_t object_size;
    uint32_t tier;
    uint32_t function_count;
    uint32_t enters_loop;
    uint32_t loop_function;
    uint32_t loop;
    uint32_t defines_data;
} Record;

enum { ALIGNMENT = 16 };

struct Cache {
    Arena *arena;
    CacheSlot slot;
    LIST(Bytes) pieces; /* the entry that was read, then the records added */
    Bytes unread;
    bool changed;
    pid_t owner; /* a forked child leaves the saving to its parent */
};

static Cache *open_cache;

static void hash_number(llvm_blake3_hasher *hasher, uint64_t number)
{
    llvm_blake3_hasher_update(hasher, &number, sizeof number);
}

static void hash_bytes(llvm_blake3_hasher *hasher, const void *bytes, size_t length)
{
    hash_number(hasher, length);
    llvm_blake3_hasher_update(hasher, bytes, length);
}

static void hash_text(llvm_blake3_hasher *hasher, const char *text)
{
    hash_number(hasher, text != NULL);
    if (text)
        hash_bytes(hasher, text, strlen(text));
}

/* The executable's notes include its build ID, the linker's hash of all the compiler's code. */
static void hash_compiler(llvm_blake3_hasher *hasher)
{
    const ElfW(Phdr) *segments = (const void *)getauxval(AT_PHDR);
    for (size_t i = 0; i < getauxval(AT_PHNUM); i++)
        if (segments[i].p_type == PT_NOTE)
            hash_bytes(hasher, (const void *)segments[i].p_vaddr, segments[i].p_memsz);
}

static void hash_processor(llvm_blake3_hasher *hasher)
{
    char *descriptions[] = {LLVMGetHostCPUName(), LLVMGetHostCPUFeatures()};
    for (size_t i = 0; i < COUNT_OF(descriptions); i++) {
        hash_text(hasher, descriptions[i]);
        LLVMDisposeMessage(descriptions[i]);
    }
}

static void hash_hosting(llvm_blake3_hasher *hasher, const Hosting *hosting)
{
    hash_number(hasher, hosting ? 1 + hosting->is_snippet : 0);
    if (!hosting)
        return;
    hash_number(hasher, hosting->inputs.count);
    FOR_EACH (name, hosting->inputs)
        hash_text(hasher, name);
    FOR_EACH (name, hosting->outputs)
        hash_text(hasher, name);
}

/* The folders to search need no hashing, since every file that was found is. */
static void hash_program(llvm_blake3_hasher *hasher, const Sources *sources,
                         const FrontendOptions *options)
{
    hash_number(hasher, sources->all.count);
    FOR_EACH (source, sources->all) {
        hash_text(hasher, source->name);
        hash_bytes(hasher, source->text, source->length);
    }
    hash_number(hasher, options->dialect);
    hash_number(hasher, options->preprocessing);
    hash_number(hasher, options->keyword_case);
    hash_number(hasher, options->identifier_case);
    hash_number(hasher, options->separate_packages);
    hash_hosting(hasher, options->hosting);
    FOR_EACH (macro, options->macros) {
        hash_text(hasher, macro.name);
        hash_text(hasher, macro.text);
    }
}

static Digest key_of(const Program *program, const CompileOptions *options, bool whole)
{
    llvm_blake3_hasher hasher;
    llvm_blake3_hasher_init(&hasher);
    hash_compiler(&hasher);
    hash_processor(&hasher);
    hash_number(&hasher, whole);
    hash_bytes(&hasher, &options->codegen, sizeof(CodegenOptions));
    hash_program(&hasher, program->sources, &options->frontend);
    Digest key;
    llvm_blake3_hasher_finalize(&hasher, key.bytes, sizeof key.bytes);
    return key;
}

static void save_at_exit(void)
{
    cache_save(open_cache);
}

Cache *cache_open(const Program *program, const CompileOptions *options, bool whole)
{
    Arena *arena = program->arena;
    Cache *cache = NEW(arena, Cache);
    if (!store_locate(arena, key_of(program, options, whole), &cache->slot))
        return NULL;
    cache->arena = arena;
    cache->owner = getpid();
    cache->unread = store_read(arena, &cache->slot);
    PUSH(arena, cache->pieces, cache->unread);
    open_cache = cache;
    atexit(save_at_exit);
    return cache;
}

static size_t padded(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static const void *take_bytes(Cache *cache, size_t size)
{
    const char *bytes = cache->unread.data;
    cache->unread.data += padded(size);
    cache->unread.size -= padded(size);
    return bytes;
}

bool cache_has_more(const Cache *cache)
{
    return cache->unread.size > 0;
}

const char *cache_next_note(Cache *cache, size_t *size)
{
    memcpy(size, take_bytes(cache, sizeof *size), sizeof *size);
    return take_bytes(cache, *size);
}

bool cache_next(Cache *cache, CompiledUnit *compiled)
{
    if (!cache_has_more(cache))
        return false;
    const Record *record = take_bytes(cache, sizeof(Record));
    compiled->unit = (Unit){
        .tier = record->tier,
        .functions = take_bytes(cache, record->function_count * sizeof(uint32_t)),
        .function_count = record->function_count,
        .enters_loop = record->enters_loop,
        .loop_function = record->loop_function,
        .loop = record->loop,
        .defines_data = record->defines_data,
    };
    compiled->object = take_bytes(cache, record->object_size);
    compiled->size = record->object_size;
    return true;
}

static void add_bytes(Cache *cache, const void *bytes, size_t size)
{
    static const char padding[ALIGNMENT];
    PUSH(cache->arena, cache->pieces, (Bytes){bytes, size});
    PUSH(cache->arena, cache->pieces, (Bytes){padding, padded(size) - size});
}

void cache_add_note(Cache *cache, const void *bytes, size_t size)
{
    add_bytes(cache, arena_copy(cache->arena, &size, sizeof size), sizeof size);
    add_bytes(cache, size ? bytes : "", size);
}

void cache_add(Cache *cache, const CompiledUnit *compiled)
{
    const Unit *unit = &compiled->unit;
    Record *record = NEW(cache->arena, Record);
    *record = (Record){compiled->size,      unit->tier, unit->function_count, unit->enters_loop,
                       unit->loop_function, unit->loop, unit->defines_data};
    add_bytes(cache, record, sizeof *record);
    add_bytes(cache, unit->functions, unit->function_count * sizeof(uint32_t));
    add_bytes(cache, compiled->object, compiled->size);
    cache->changed = true;
}

void cache_save(Cache *cache)
{
    if (cache->changed && cache->owner == getpid())
        store_write(&cache->slot, cache->pieces.items, cache->pieces.count);
    cache->changed = false;
}
