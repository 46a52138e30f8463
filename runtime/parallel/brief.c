/* Briefs: a Preface, then the parcel of the pair [captured, what to hold from now on]. */
#include <link.h>

#include "runtime/abi/module.h"
#include "runtime/builtins.h"
#include "runtime/parallel/job.h"
#include "runtime/value/tuple.h"

enum { HOLDINGS_MAX = 64 };

#define NEAR_ANCHOR SIZE_MAX

/* Each rank loads the same files, in the same order, but at addresses of its own. */
typedef struct {
    size_t file; /* or NEAR_ANCHOR */
    uintptr_t offset;
} Whereabouts;

typedef struct {
    Whereabouts task;
    Value intslash, magic;
    uint64_t starts_afresh; /* the receiver need hold nothing */
} Preface;

static uintptr_t anchor;

void setl_brief_anchor(const void *address)
{
    anchor = (uintptr_t)address;
}

static int find_file(struct dl_phdr_info *file, size_t size, void *context)
{
    (void)size;
    Whereabouts *where = context;
    for (size_t i = 0; i < file->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &file->dlpi_phdr[i];
        if (where->offset - file->dlpi_addr - segment->p_vaddr < segment->p_memsz) {
            where->offset -= file->dlpi_addr;
            return 1;
        }
    }
    where->file++;
    return 0;
}

static Whereabouts whereabouts_of(const SetlTask *task)
{
    Whereabouts where = {0, (uintptr_t)task};
    return dl_iterate_phdr(find_file, &where) ? where
                                              : (Whereabouts){NEAR_ANCHOR, where.offset - anchor};
}

static int add_file_address(struct dl_phdr_info *file, size_t size, void *context)
{
    (void)size;
    Whereabouts *where = context;
    if (where->file--)
        return 0;
    where->offset += file->dlpi_addr;
    return 1;
}

static SetlTask *task_at(Whereabouts where)
{
    if (where.file == NEAR_ANCHOR)
        return (SetlTask *)(anchor + where.offset);
    return dl_iterate_phdr(add_file_address, &where) ? (SetlTask *)where.offset : NULL;
}

bool setl_holdings_have(Value holdings, Value object)
{
    for (size_t i = 0; holdings && i < setl_tuple_length(holdings); i++)
        if (setl_tuple_item(holdings, i) == object)
            return true;
    return false;
}

static Value holding_also(Value holdings, Value v)
{
    if (!setl_is_object(v) || setl_tuple_length(holdings) == HOLDINGS_MAX ||
        setl_holdings_have(holdings, v))
        return holdings;
    return setl_tuple_push(holdings, setl_retain(v));
}

Value setl_job_holdings(const Job *job, Value held, Value by_others)
{
    Value holdings = setl_tuple_new(0);
    for (size_t i = 0; i < setl_tuple_length(job->captured); i++)
        holdings = holding_also(holdings, setl_tuple_item(job->captured, i));
    for (size_t i = 0; i < setl_tuple_length(held); i++) {
        Value item = setl_tuple_item(held, i);
        if (setl_object(item)->holders > 1U + setl_holdings_have(by_others, item))
            holdings = holding_also(holdings, item);
    }
    return holdings;
}

Message *setl_brief_write(const Job *job, Value held, Value next, Tray *tray, int64_t budget)
{
    Preface preface = {whereabouts_of(job->task), setl_intslash(), setl_magic(),
                       setl_tuple_length(held) == 0};
    Header header = {.kind = MESSAGE_BRIEF, .job = job->number, .length = sizeof preface};
    Value pair = setl_pair(setl_retain(job->captured), setl_retain(next));
    Message *brief =
        setl_pack(header, &preface, pair, (Common){job->task->module, held, tray}, budget);
    setl_release(pair);
    return brief;
}

static void replace(Value *place, Value v)
{
    Value old = *place;
    *place = v;
    if (old)
        setl_release(old);
}

/* After a failure `held` is 0, and only a brief that starts afresh can be read. */
bool setl_brief_read(const Message *brief, Job *job, Value *held)
{
    Preface preface;
    memcpy(&preface, setl_message_body(brief), sizeof preface);
    job->number = brief->header.job;
    job->task = task_at(preface.task);
    replace(&job->captured, 0);
    if (preface.starts_afresh)
        replace(held, setl_tuple_new(0));
    Value pair = 0;
    if (job->task && *held) {
        setl_module_start(job->task->module);
        pair = setl_unpack(setl_message_body(brief) + setl_words_for(sizeof preface),
                           (Common){job->task->module, *held, NULL});
    }
    replace(held, pair ? setl_retain(setl_tuple_item(pair, 1)) : 0);
    if (!pair)
        return false;
    job->captured = setl_retain(setl_tuple_item(pair, 0));
    setl_release(pair);
    if (preface.intslash != setl_intslash())
        setl_set_intslash(preface.intslash);
    if (preface.magic != setl_magic())
        setl_set_magic(preface.magic);
    return true;
}
