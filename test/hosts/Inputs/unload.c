/* A host that closes libraries of SETL code, and then goes on. */
#include <dlfcn.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

typedef int Routine(uint64_t argument, void *result);

static void on_bad_access(int number)
{
    (void)number;
    _exit(write(STDOUT_FILENO, "handled\n", 8) != 8);
}

int main(void)
{
    signal(SIGSEGV, on_bad_access);
    void *guest = dlopen("./libguest.so", RTLD_NOW), *other = dlopen("./libother.so", RTLD_NOW);
    uint64_t (*parse)(const char *) = dlsym(guest, "setl_parse");
    ((Routine *)dlsym(other, "other_grow"))(parse("1"), NULL);
    dlclose(other);
    Routine *grow = dlsym(guest, "guest_grow");
    printf("outcome %d\n", grow(parse("{}"), NULL));
    grow(parse("200000"), NULL);
    dlclose(guest);
    raise(SIGSEGV);
    return 1;
}
