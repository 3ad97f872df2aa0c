/* A damped oscillation, exp(-x) sin(k x) on [0, 4], maximized. All that it declares follows k. */
#include "piyavskii.h"

static const piyavskii_param params[] = {{"k", 6.0}};

static double value(piyavskii_call *call, double x) {
    return exp(-x) * sin(call->params[0] * x);
}

static double slope(piyavskii_call *call, double x) {
    const double k = call->params[0];
    return exp(-x) * (k * cos(k * x) - sin(k * x));
}

static void open_wave(piyavskii_call *call, piyavskii_function *f) {
    const double k = call->params[0];
    if (k <= 0.0) {
        piyavskii_fail(call, "k must be positive");
        return;
    }
    f->value = value;
    f->slope = slope;
    f->a = 0.0;
    f->b = 4.0;
    /* Each derivative multiplies the amplitude by sqrt(1 + k^2). */
    f->lipschitz = sqrt(1.0 + k * k);
    f->curvature = f->smoothness = 1.0 + k * k;
    /* The first crest is the highest. It is where tan(k x) = k, which is left of 1. */
    f->optimum = value(call, atan(k) / k);
}

static const piyavskii_objective objectives[] = {
    {.size = sizeof(piyavskii_objective),
     .name = "wave",
     .open = open_wave,
     .params = params,
     .param_count = PIYAVSKII_COUNT(params)},
};

const piyavskii_plugin *piyavskii_plugin_entry(void) {
    static const piyavskii_plugin plugin = {
        .abi_version = PIYAVSKII_ABI_VERSION,
        .size = sizeof(piyavskii_plugin),
        .thread_safe = 1,
        .objectives = objectives,
        .objective_count = PIYAVSKII_COUNT(objectives),
    };
    return &plugin;
}
