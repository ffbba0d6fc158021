#include <stdio.h>
#include <stdlib.h>

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    double (*a)[n] = calloc(n, sizeof *a), (*c)[n] = calloc(n, sizeof *c);
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) a[i][j] = (i * 7 + j * 3) % 11 / 11.0;
    }
    for (long i = 0; i < n; i++) {
        for (long k = 0; k < n; k++) {
            double scale = a[i][k];
            for (long j = 0; j < n; j++) c[i][j] += scale * a[k][j];
        }
    }
    printf("%.6f %.6f\n", c[0][0], c[n - 1][n / 2]);
}
