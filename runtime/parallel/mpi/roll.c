#include "runtime/parallel/mpi/roll.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/core/machine.h"
#include "runtime/parallel/mpi/fingerprint.h"
#include "runtime/parallel/mpi/library.h"
#include "runtime/parallel/mpi/post.h"
#include "runtime/parallel/settings.h"

typedef struct {
    uint64_t program; /* 0 if it did not start */
    uint64_t machine, affinity;
    uint64_t piece_bytes;
} Card;

static Card own_card(uint64_t program)
{
    char name[256] = "";
    gethostname(name, sizeof name - 1);
    cpu_set_t allowed[CPU_SETS] = {0};
    sched_getaffinity(0, sizeof allowed, allowed);
    const char *piece = getenv("SETL_MPI_PIECE");
    size_t piece_bytes = piece ? strtoul(piece, NULL, 10) : 0;
    return (Card){program, setl_fingerprint(0, name, sizeof name),
                  setl_fingerprint(0, allowed, sizeof allowed),
                  piece_bytes && piece_bytes < USUAL_PIECE_BYTES ? piece_bytes : USUAL_PIECE_BYTES};
}

/* If rank 0's program has not started, it has said why itself. */
static bool are_alike(const Card *cards, int rank, int size)
{
    int odd = 0;
    while (odd < size && cards[odd].program && cards[odd].program == cards[0].program)
        odd++;
    if (rank == 0 && odd > 0 && odd < size)
        (void)fprintf(stderr, "%s: error: rank %d %s; all ranks must run the same one\n",
                      program_invocation_short_name, odd,
                      cards[odd].program ? "runs another program than rank 0"
                                         : "could not start the program");
    return odd == size;
}

typedef struct {
    unsigned count, place; /* this rank's among them */
} Rivals;

static Rivals rivals_for(const Card *cards, int rank, int size, bool for_same_cores)
{
    Rivals rivals = {1, 0};
    for (int i = 0; i < size; i++) {
        if (i == rank || cards[i].machine != cards[rank].machine ||
            (for_same_cores && cards[i].affinity != cards[rank].affinity))
            continue;
        rivals.count++;
        rivals.place += i < rank;
    }
    return rivals;
}

static unsigned share_of(unsigned cores, Rivals rivals)
{
    unsigned share = cores / rivals.count + (rivals.place < cores % rivals.count);
    return share ? share : 1;
}

/* Ranks that the launcher has bound to the same cores share those, and all share a quota. */
static unsigned own_cores(const Card *cards, int rank, int size)
{
    unsigned bound = share_of(setl_machine_affinity(), rivals_for(cards, rank, size, true));
    unsigned allowed = share_of(setl_machine_quota(), rivals_for(cards, rank, size, false));
    unsigned cores = bound < allowed ? bound : allowed;
    return cores < SETL_JOBS_MAX ? cores : SETL_JOBS_MAX;
}

Header setl_call_roll(Header join, int rank, int size)
{
    Card card = own_card(join.first);
    Card *cards = setl_mpi_gather(&card, sizeof card);
    Header share = {.kind = MESSAGE_QUIT};
    setl_post_start(cards[0].piece_bytes);
    if (are_alike(cards, rank, size)) {
        share = (Header){.kind = MESSAGE_SHARE,
                         .count = join.count ? join.count : own_cores(cards, rank, size),
                         .first = rivals_for(cards, rank, size, false).count};
        uint64_t *counts = setl_mpi_gather(&share.count, sizeof share.count);
        for (int i = 1; i < size; i++)
            share.work += (int64_t)counts[i];
        free(counts);
    }
    free(cards);
    return share;
}
