/* Frozen, with the header beside it: every release must load this as it is. It uses every field. */
#include <stdlib.h>

#include "piyavskii.h"

static const double shift = 0.25;
static const piyavskii_param params[] = {{"centre", 1.0}, {"depth", -2.0}};
static int open_count;

static double bowl(piyavskii_call *call, double x) {
    if (x > 100.0) return piyavskii_fail(call, "too far");
    const double distance = x - *(double *)call->state;
    return distance * distance + call->params[1];
}

static double bowl_slope(piyavskii_call *call, double x) {
    return 2.0 * (x - *(double *)call->state);
}

static void close_bowl(piyavskii_call *call) {
    free(call->state);
    open_count--;
}

static void open_bowl(piyavskii_call *call, piyavskii_function *f) {
    if (call->size < sizeof *call || f->size < sizeof *f) abort();
    double *centre = call->state = malloc(sizeof(double));
    *centre = call->params[0] + *(const double *)call->data;
    open_count++;
    f->value = bowl;
    f->slope = bowl_slope;
    f->close = close_bowl;
    f->sense = PIYAVSKII_MINIMIZE;
    f->a = *centre - 1.0;
    f->b = *centre + 2.0;
    f->lipschitz = 4.0;
    f->curvature = 3.0;
    f->smoothness = 5.0;
    f->optimum = call->params[1];
}

static double census(piyavskii_call *call, double x) {
    (void)call, (void)x;
    return open_count;
}

static void open_census(piyavskii_call *call, piyavskii_function *f) {
    (void)call;
    f->value = census;
    f->a = f->b = 0.0;
}

/* Each sample's Taylor bound covers its half of the interval. */
static double taylor_at(piyavskii_call *call, double k, const piyavskii_sample *left,
                        const piyavskii_sample *right, double x) {
    const piyavskii_sample *near = x - left->x < right->x - x ? left : right;
    const double distance = fabs(x - near->x), half = *(const double *)call->data * 2.0;
    return near->value + fabs(near->slope) * distance + half * k * distance * distance;
}

static piyavskii_peak taylor(piyavskii_call *call, double k, const piyavskii_sample *left,
                             const piyavskii_sample *right) {
    const double x = (left->x + right->x) / 2.0;
    return (piyavskii_peak){
        x, fmax(taylor_at(call, k, left, left, x), taylor_at(call, k, right, right, x))};
}

static const piyavskii_objective objectives[] = {
    {sizeof(piyavskii_objective), "bowl", open_bowl, params, PIYAVSKII_COUNT(params), &shift},
    {sizeof(piyavskii_objective), "census", open_census, NULL, 0, NULL},
};

static const piyavskii_bound bounds[] = {
    {sizeof(piyavskii_bound), "taylor", PIYAVSKII_SMOOTHNESS, 1, taylor, taylor_at, &shift},
};

const piyavskii_plugin *piyavskii_plugin_entry(void) {
    static const piyavskii_plugin plugin = {
        PIYAVSKII_ABI_VERSION, 0, sizeof(piyavskii_plugin), objectives, 2, bounds, 1, NULL};
    return &plugin;
}
