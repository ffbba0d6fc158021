#include <stdio.h>
#include <stdlib.h>

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    long (*distance)[n] = calloc(n, sizeof *distance), total = 0;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) distance[i][j] = 1 + (i * 131 + j * 71 + i * j) % 997;
    }
    for (long k = 0; k < n; k++) {
        for (long i = 0; i < n; i++) {
            for (long j = 0; j < n; j++) {
                long through = distance[i][k] + distance[k][j];
                if (through < distance[i][j]) distance[i][j] = through;
            }
        }
    }
    for (long i = 0; i < n; i++) total += distance[i][n - 1 - i];
    printf("%ld\n", total);
}
