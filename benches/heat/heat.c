#include <stdio.h>
#include <stdlib.h>

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    long cells = 2000;
    double *now = calloc(cells, sizeof *now), *next = calloc(cells, sizeof *next);
    for (long i = 0; i < cells; i++) now[i] = next[i] = i % 100;
    for (long step = 0; step < n; step++) {
        for (long i = 1; i < cells - 1; i++) next[i] = now[i] + 0.25 * (now[i - 1] - 2 * now[i] + now[i + 1]);
        double *held = now;
        now = next;
        next = held;
    }
    printf("%.9f\n", now[1000]);
}
