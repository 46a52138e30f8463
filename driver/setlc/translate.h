/* From one SETL source to what was asked for. */
#ifndef SETLC_TRANSLATE_H
#define SETLC_TRANSLATE_H

#include "driver/setlc/options.h"

typedef struct {
    const char *bytes;
    size_t size;
    Words files_read;
} Translation;

/* An object file, if the product is linked. False if there were errors, which have been shown. */
bool translate(const Options *options, const char *path, Translation *translation);

#endif
