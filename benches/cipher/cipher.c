#include <stdio.h>
#include <stdlib.h>

typedef struct {
    char *data;
    long length, capacity;
} Text;

static void add(Text *text, char c) {
    if (text->length == text->capacity) text->data = realloc(text->data, text->capacity = 2 * text->capacity + 16);
    text->data[text->length++] = c;
}

static Text shift(Text text, long by) {
    Text result = {0};
    for (long i = 0; i < text.length; i++) {
        char c = text.data[i];
        if (c >= 'a' && c <= 'z') c = (c - 'a' + by) % 26 + 'a';
        add(&result, c);
    }
    free(text.data);
    return result;
}

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    Text text = {0};
    for (long i = 0; i < 4000; i++) {
        for (const char *c = "pack my box with five jugs, "; *c; c++) add(&text, *c);
    }
    long vowels = 0;
    for (long round = 0; round < n; round++) {
        text = shift(text, round % 25 + 1);
        for (long i = 0; i < text.length; i++) {
            char c = text.data[i];
            if (c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u') vowels++;
        }
    }
    printf("%ld %.11s\n", vowels, text.data);
}
