/* A plugin with one objective on [0, 4], which declares nothing. A test fills in the body. */
#define _POSIX_C_SOURCE 200809L
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "piyavskii.h"

void nap(long microseconds) { nanosleep(&(struct timespec){0, 1000 * microseconds}, NULL); }

/* Appends a line with this process's id. */
void note(const char *path) {
    FILE *file = fopen(path, "a");
    fprintf(file, "%ld\n", (long)getpid());
    fclose(file);
}

static double value(piyavskii_call *call, double x) {
    (void)call;
    /* BODY */
    return sin(x);
}

static void open_objective(piyavskii_call *call, piyavskii_function *f) {
    (void)call;
    f->value = value;
    f->a = 0.0;
    f->b = 4.0;
}

const piyavskii_plugin *piyavskii_plugin_entry(void) {
    static const piyavskii_objective objective = {
        .size = sizeof(piyavskii_objective), .name = "f", .open = open_objective};
    static const piyavskii_plugin plugin = {
        .abi_version = PIYAVSKII_ABI_VERSION,
        .size = sizeof(piyavskii_plugin),
        .thread_safe = 1,
        .objectives = &objective,
        .objective_count = 1,
    };
    return &plugin;
}
