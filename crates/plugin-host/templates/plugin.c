/* Objectives for `framework`. Try them with `framework run` on the config beside this file. */
#include "piyavskii.h"

static double ripple(piyavskii_call *call, double x) {
    (void)call;
    return x * sin(x);
}

/* Only `value` and the domain are required. Each constant opens the strategies that need it. */
static void open_ripple(piyavskii_call *call, piyavskii_function *f) {
    (void)call;
    f->value = ripple;
    f->a = 0.0;
    f->b = 10.0;
    f->lipschitz = 11.0; /* |f'| <= 1 + |x| */
    f->curvature = 12.0; /* -f'' <= 2 + |x| */
}

static const piyavskii_param wave_params[] = {{"k", 3.0}};

static double wave(piyavskii_call *call, double x) {
    return sin(call->params[0] * x) + x * x / 2.0;
}

/* The constants follow the parameter, which a config sets with `params = { k = 5 }`. */
static void open_wave(piyavskii_call *call, piyavskii_function *f) {
    const double k = call->params[0];
    f->value = wave;
    f->sense = PIYAVSKII_MINIMIZE;
    f->a = -2.0;
    f->b = 3.0;
    f->lipschitz = fabs(k) + 3.0;
    f->curvature = k * k + 1.0; /* When minimizing, this bounds f''. */
}

static const piyavskii_objective objectives[] = {
    {.size = sizeof(piyavskii_objective), .name = "ripple", .open = open_ripple},
    {.size = sizeof(piyavskii_objective),
     .name = "wave",
     .open = open_wave,
     .params = wave_params,
     .param_count = PIYAVSKII_COUNT(wave_params)},
};

const piyavskii_plugin *piyavskii_plugin_entry(void) {
    static const piyavskii_plugin plugin = {
        .abi_version = PIYAVSKII_ABI_VERSION,
        .size = sizeof(piyavskii_plugin),
        .thread_safe = 1, /* Remove this if your code changes global variables. */
        .objectives = objectives,
        .objective_count = PIYAVSKII_COUNT(objectives),
    };
    return &plugin;
}
