#include <stdio.h>
#include <stdlib.h>

typedef struct Shape {
    double (*area)(const struct Shape *);
    double first, second;
} Shape;

static double circle_area(const Shape *self) { return 3.14159 * self->first * self->first; }
static double box_area(const Shape *self) { return self->first * self->second; }

int main(void) {
    Shape *shapes[1000];
    for (long i = 0; i < 1000; i++) {
        shapes[i] = malloc(sizeof(Shape));
        *shapes[i] = i % 3 == 0 ? (Shape){circle_area, i / 7.0, 0} : (Shape){box_area, i / 5.0, 2.5};
    }
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    double total = 0;
    for (long round = 0; round < n; round++) {
        for (long i = 0; i < 1000; i++) total += shapes[i]->area(shapes[i]);
    }
    printf("%ld\n", (long)total);
}
