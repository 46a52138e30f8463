/* Compile-time messages. They are collected first, since a file may be tried in both dialects. */
#ifndef SETL_DIAGNOSTICS_H
#define SETL_DIAGNOSTICS_H

#include <stdarg.h>
#include <stdio.h>

#include "frontend/core/source.h"

/* A note belongs to the message before it, or if it has no place, to them all. A remark is
 * something that `--explain` tells. */
typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE, SEVERITY_REMARK } Severity;

/* The remarks that an editor treats apart. */
typedef enum { TOPIC_NONE, TOPIC_COPY, TOPIC_SCAN, TOPIC_SPLIT, TOPIC_LAYOUT } RemarkTopic;

typedef struct {
    Severity severity;
    Span span;
    const char *message;
    RemarkTopic topic;
} Diagnostic;

typedef struct {
    Sources *sources;
    LIST(Diagnostic) all;
    uint32_t error_count;
} Diagnostics;

/* A place for messages that nobody is to see. */
Diagnostics *diagnostics_unheard(Sources *sources);

void diagnose(Diagnostics *diagnostics, Severity severity, Span span, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void diagnose_list(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                   va_list arguments) __attribute__((format(printf, 4, 0)));

void diagnose_remark(Diagnostics *diagnostics, RemarkTopic topic, Span span, const char *text);

/* Puts the messages in the order of their places, each with its notes. */
void diagnostics_sort(Diagnostics *diagnostics);

/* Prints each as `file:line:column: severity: message`, the line, and a caret under the span; in
 * colour at a terminal. Warnings and their notes are left out unless asked for, and so are errors
 * after the twentieth. */
void diagnostics_print(const Diagnostics *diagnostics, FILE *out, bool with_warnings);

#endif
