/* The inside score of an inversion transduction grammar with one category, by the six loops of Wu,
   "Stochastic inversion transduction grammars and bilingual parsing of parallel corpora".

   Standard input has the two lengths n and m, the weights of the straight and the inverted rule, and
   the (n + 1) * (m + 1) weights of each source word with each target word. The last row and column
   are for no word. The output is the log inside score, and the CPU seconds that it took. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* Source words i to j with target words k to l. */
#define INSIDE(i, j, k, l) inside[(((size_t)(i) * (n + 1) + (j)) * (m + 1) + (k)) * (m + 1) + (l)]
#define PAIR(i, k) pairs[(i) * (m + 1) + (k)]

static double inside_score(int n, int m, double straight, double inverted, const double *pairs) {
    double *inside = calloc((size_t)(n + 1) * (n + 1) * (m + 1) * (m + 1), sizeof(double));
    if (!inside) exit(1);
    for (int width = 0; width <= n; width++)
        for (int height = width ? 0 : 1; height <= m; height++)
            for (int i = 0, j = width; j <= n; i++, j++)
                for (int k = 0, l = height; l <= m; k++, l++) {
                    double kept = 0, swapped = 0, words = 0;
                    for (int s = i; s <= j; s++)
                        for (int t = k; t <= l; t++) {
                            kept += INSIDE(i, s, k, t) * INSIDE(s, j, t, l);
                            swapped += INSIDE(i, s, t, l) * INSIDE(s, j, k, t);
                        }
                    if (width <= 1 && height <= 1) words = PAIR(width ? i : n, height ? k : m);
                    INSIDE(i, j, k, l) = words + straight * kept + inverted * swapped;
                }
    double score = INSIDE(0, n, 0, m);
    free(inside);
    return score;
}

int main(void) {
    int n, m;
    double straight, inverted;
    if (scanf("%d %d %lf %lf", &n, &m, &straight, &inverted) != 4) return 1;
    double *pairs = malloc(sizeof(double) * (n + 1) * (m + 1));
    for (int at = 0; at < (n + 1) * (m + 1); at++)
        if (scanf("%lf", &pairs[at]) != 1) return 1;
    clock_t began = clock();
    double score = inside_score(n, m, straight, inverted, pairs);
    printf("%.17g %g\n", log(score), (double)(clock() - began) / CLOCKS_PER_SEC);
    free(pairs);
    return 0;
}
