#include "runtime/parallel/ranks.h"

#include "runtime/core/memory.h"
#include "runtime/parallel/pool.h"
#include "runtime/parallel/worker.h"
#include "runtime/value/tuple.h"

static struct {
    Link relay;
    unsigned cores;
    Value held; /* what they all hold; 0 for nothing */
    int64_t finished_at;
} ranks;

void setl_ranks_connect(Link relay, unsigned cores)
{
    ranks.relay = relay;
    ranks.cores = cores;
}

unsigned setl_ranks_cores(void)
{
    return ranks.relay.is_open ? ranks.cores : 0;
}

Link *setl_ranks_link(void)
{
    return setl_ranks_cores() ? &ranks.relay : NULL;
}

void setl_ranks_start_afresh(void)
{
    if (ranks.held)
        setl_release(ranks.held);
    ranks.held = 0;
}

uint64_t setl_ranks_begin(const Job *job, int64_t budget)
{
    if (!ranks.held)
        ranks.held = setl_tuple_new(0);
    /* What is held is copied if the program updates it, and there must be room for that. */
    Value holdings = setl_memory_left() > 2 * setl_memory_in_use()
                         ? setl_job_holdings(job, ranks.held, setl_pool_holdings())
                         : setl_tuple_new(0);
    Message *brief = setl_brief_write(job, ranks.held, holdings, NULL, budget);
    if (!brief) {
        setl_release(holdings);
        return 0;
    }
    setl_release(ranks.held);
    ranks.held = holdings;
    uint64_t bytes = brief->header.length;
    setl_link_send(&ranks.relay, brief);
    setl_message_release(brief);
    return bytes;
}

bool setl_ranks_are_warm(void)
{
    return ranks.finished_at && setl_workers_have_stayed(ranks.finished_at);
}

void setl_ranks_look(bool waits)
{
    enum { WAITING_TIME = 2 * MILLISECOND };
    setl_link_tell(&ranks.relay, (Header){.kind = MESSAGE_LOOK, .work = waits ? WAITING_TIME : 0});
}

Message *setl_ranks_news(void)
{
    Message *message = setl_link_await(&ranks.relay, -1);
    if (message && message->header.kind != MESSAGE_LOOK)
        return message;
    setl_message_release(message);
    return NULL;
}

void setl_ranks_finish(const Job *job)
{
    ranks.finished_at = setl_wall_time();
    setl_link_tell(&ranks.relay, (Header){.kind = MESSAGE_FINISH, .job = job->number});
}

void setl_ranks_forget(void)
{
    setl_link_close(&ranks.relay);
}
