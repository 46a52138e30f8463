#include "runtime/core/observers.h"

void (*setl_on_unwinding)(const void *frame);
void (*setl_before_output)(int fd, const char *bytes, size_t length);
void (*setl_before_signal_stream)(int signal);
