#include <stdio.h>
#include <stdlib.h>

typedef struct Node {
    long key;
    struct Node *left, *right;
} Node;

static Node *insert(Node *at, long key) {
    if (!at) {
        at = malloc(sizeof *at);
        *at = (Node){key, NULL, NULL};
    } else if (key < at->key) {
        at->left = insert(at->left, key);
    } else {
        at->right = insert(at->right, key);
    }
    return at;
}

static long height(const Node *at) {
    if (!at) return 0;
    long left = height(at->left), right = height(at->right);
    return 1 + (left > right ? left : right);
}

static void release(Node *at) {
    if (!at) return;
    release(at->left);
    release(at->right);
    free(at);
}

int main(void) {
    long n;
    if (scanf("%ld", &n) != 1) return 1;
    long seed = 1, heights = 0;
    for (long round = 0; round < n; round++) {
        Node *root = NULL;
        for (long i = 0; i < 50000; i++) root = insert(root, seed = seed * 16807 % 2147483647);
        heights += height(root);
        release(root);
    }
    printf("%ld\n", heights);
}
