/* Shared libraries that the runtime points into. */
#ifndef SETL_CORE_LOADER_H
#define SETL_CORE_LOADER_H

/* Has `dlclose` leave in place the library that holds `address`, if one does. */
void setl_keep_loaded(const void *address);

#endif
