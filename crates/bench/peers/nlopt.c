/* Prints the seconds that NLopt's DIRECT-L takes an evaluation: the best of several rounds of runs
 * that each make the number of evaluations in the first argument. */
#include <nlopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double wells(unsigned n, const double *x, double *gradient, void *calls) {
    (void)n;
    (void)gradient;
    ++*(long *)calls;
    double square = x[0] * x[0] - 1;
    return square * square + 0.3 * x[0] - 2;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    double best = 1;
    for (int round = 0; round < 200; round++) {
        long calls = 0;
        double start = now();
        for (int run = 0; run < 100; run++) {
            double x = 0, value;
            nlopt_opt search = nlopt_create(NLOPT_GN_DIRECT_L, 1);
            nlopt_set_lower_bounds1(search, -2);
            nlopt_set_upper_bounds1(search, 2);
            nlopt_set_min_objective(search, wells, &calls);
            nlopt_set_maxeval(search, atoi(argv[1]));
            if (nlopt_optimize(search, &x, &value) < 0) return 1;
            nlopt_destroy(search);
        }
        double each = (now() - start) / (double)calls;
        if (each < best) best = each;
    }
    printf("%g\n", best);
    return 0;
}
