/* The families differ in their handles, which are pointers in one and small integers in the other,
 * and so travel in the same registers. */
#include "runtime/parallel/mpi/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef uintptr_t Handle;

typedef struct {
    _Alignas(8) int words[8];
} Status;

#define FUNCTIONS(X)                                                       \
    X(Init, (int *, char ***))                                             \
    X(Finalize, (void))                                                    \
    X(Comm_rank, (Handle, int *))                                          \
    X(Comm_size, (Handle, int *))                                          \
    X(Allgather, (const void *, int, Handle, void *, int, Handle, Handle)) \
    X(Issend, (const void *, int, Handle, int, int, Handle, MpiRequest *)) \
    X(Ibarrier, (Handle, MpiRequest *))                                    \
    X(Test, (MpiRequest *, int *, Status *))                               \
    X(Iprobe, (int, int, Handle, int *, Status *))                         \
    X(Recv, (void *, int, Handle, int, int, Handle, Status *))

typedef struct {
    Handle world, byte;
    int any_source;
    int source_word; /* of a Status */
} Family;

static const Family mpich = {0x44000000, 0x4c00010d, -2, 2};

/* The first row whose variable is set says who started the process. */
static const struct {
    const char *rank_variable, *size_variable;
    const char *libraries[4];
} launchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", {"libmpi.so.40"}},
    {"PMI_RANK", "PMI_SIZE", {"libmpich.so.12", "libmpi.so.12", "libmpi.so.40"}},
    {"PMIX_RANK", "SLURM_STEP_NUM_TASKS", {"libmpi.so.40", "libmpich.so.12", "libmpi.so.12"}},
};

enum { LAUNCHER_COUNT = sizeof launchers / sizeof *launchers };

static struct {
#define X(name, parameters) int(*name) parameters;
    FUNCTIONS(X)
#undef X
    Family family;
    int size;
} mpi;

void setl_mpi_fail(const char *format, ...)
{
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "%s: error: %s\n", program_invocation_short_name, cause);
    _exit(1);
}

static int number_in(const char *variable, int otherwise)
{
    const char *text = getenv(variable);
    return text && *text ? (int)strtol(text, NULL, 10) : otherwise;
}

static size_t launcher(void)
{
    size_t row = 0;
    while (row < LAUNCHER_COUNT && number_in(launchers[row].rank_variable, -1) < 0)
        row++;
    return row;
}

int setl_mpi_launched_rank(void)
{
    if (launcher() < LAUNCHER_COUNT)
        return number_in(launchers[launcher()].rank_variable, -1);
    /* Each task would run the whole program, and write all its output. */
    if (number_in("SLURM_STEP_NUM_TASKS", 1) > 1)
        setl_mpi_fail(
            "srun has started several tasks without MPI; give it --mpi=pmix for Open MPI, "
            "or --mpi=pmi2 for MPICH");
    return -1;
}

static void *load_library(void)
{
    const int mode = RTLD_NOW | RTLD_GLOBAL; /* its plug-ins look for its symbols */
    const char *chosen[] = {getenv("SETL_MPI_LIBRARY"), NULL};
    const char *const *names = chosen[0] && *chosen[0] ? chosen : launchers[launcher()].libraries;
    for (const char *const *name = names; *name; name++) {
        void *library = dlopen(*name, mode);
        if (library)
            return library;
    }
    (void)!dlopen(names[0], mode);
    setl_mpi_fail("cannot load MPI: %s; install it, or name its library in SETL_MPI_LIBRARY",
                  dlerror());
}

static void *symbol(void *library, const char *name)
{
    void *address = dlsym(library, name);
    if (!address)
        setl_mpi_fail("cannot use this library for MPI: %s", dlerror());
    return address;
}

/* MPICH has each rank survey the machine's devices and displays. That takes longer than all else in
 * its start, and the ranks of one machine have to take turns. */
static void skip_survey(void)
{
    setenv("HWLOC_COMPONENTS", "-pci,-linuxio,-gl,-opencl", false);
}

int setl_mpi_open(void)
{
    skip_survey();
    void *library = load_library();
#define X(name, parameters) mpi.name = (int(*) parameters)symbol(library, "MPI_" #name);
    FUNCTIONS(X)
#undef X
    void *open_world = dlsym(library, "ompi_mpi_comm_world");
    mpi.family = open_world
                     ? (Family){(Handle)open_world, (Handle)symbol(library, "ompi_mpi_byte"), -1, 0}
                     : mpich;
    int rank = -1, launched = setl_mpi_launched_rank();
    int size = number_in(launchers[launcher()].size_variable, 0);
    if (mpi.Init(NULL, NULL) != 0)
        setl_mpi_fail("MPI could not start");
    mpi.Comm_rank(mpi.family.world, &rank);
    mpi.Comm_size(mpi.family.world, &mpi.size);
    if (rank != launched || (size > 1 && mpi.size == 1))
        setl_mpi_fail("the MPI library does not belong to the launcher; name the right one in "
                      "SETL_MPI_LIBRARY");
    return mpi.size;
}

/* Open MPI ends with several short messages to its launcher, over TCP. Each but the first would be
 * held back for an acknowledgement, which comes only after 40 ms. */
static void send_at_once(void)
{
    enum { DESCRIPTORS = 256 }; /* that connection is among the first to be opened */
    for (int fd = STDERR_FILENO + 1; fd < DESCRIPTORS; fd++)
        (void)setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
}

void setl_mpi_close(void)
{
    send_at_once();
    mpi.Finalize();
}

/* By default MPI itself ends the job after an error, so no result is looked at. */

void *setl_mpi_gather(const void *own, int bytes)
{
    void *all = calloc((size_t)mpi.size, (size_t)bytes);
    if (!all)
        setl_mpi_fail("out of memory");
    mpi.Allgather(own, bytes, mpi.family.byte, all, bytes, mpi.family.byte, mpi.family.world);
    return all;
}

MpiRequest setl_mpi_send(const void *bytes, int length, int rank, int tag)
{
    MpiRequest request = 0;
    mpi.Issend(bytes, length, mpi.family.byte, rank, tag, mpi.family.world, &request);
    return request;
}

MpiRequest setl_mpi_barrier(void)
{
    MpiRequest request = 0;
    mpi.Ibarrier(mpi.family.world, &request);
    return request;
}

bool setl_mpi_is_done(MpiRequest *request)
{
    int is_done = 0;
    mpi.Test(request, &is_done, &(Status){0});
    return is_done;
}

/* A probe that fails may have taken in a message as it returned, so it is worth a second. */
int setl_mpi_sender(int tag)
{
    int is_there = 0;
    Status status;
    for (int i = 0; i < 2 && !is_there; i++)
        mpi.Iprobe(mpi.family.any_source, tag, mpi.family.world, &is_there, &status);
    return is_there ? status.words[mpi.family.source_word] : -1;
}

void setl_mpi_receive(void *bytes, int length, int rank, int tag)
{
    mpi.Recv(bytes, length, mpi.family.byte, rank, tag, mpi.family.world, &(Status){0});
}
