/* The baseline: VNS for problem (22) in plain C, with one dgesdd and one dgemm per iteration and
 * all workspace allocated once. It speaks the file protocol of docs/plugins.md. */
#define _POSIX_C_SOURCE 199309L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void dgesdd_(const char *job, const int *m, const int *n, double *a, const int *lda, double *s,
             double *u, const int *ldu, double *vt, const int *ldvt, double *work,
             const int *lwork, int *iwork, int *info);
void dgemm_(const char *ta, const char *tb, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc);

static int p, q, m, lwork, *iwork;
static double lambda, tolerance, ball;
static double *d, *inverse, *H, *U, *Vt, *sigma, *work, *copy, *rowSquares;

static void fail(const char *why) {
  fprintf(stderr, "%s\n", why);
  exit(1);
}

static double *doubles(int count) {
  double *values = calloc(count, sizeof(double));
  if (!values) fail("out of memory");
  return values;
}

static double *readDoubles(FILE *in, int count) {
  double *values = doubles(count);
  for (int i = 0; i < count; i++)
    if (fscanf(in, "%lf", values + i) != 1) fail("problem.txt is too short");
  return values;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static void allocateWorkspace(void) {
  int query = -1, info;
  double size;
  U = doubles(p * m), Vt = doubles(m * q), sigma = doubles(m), copy = doubles(p * q);
  inverse = doubles(p), rowSquares = doubles(p), iwork = (int *)doubles(8 * m);
  dgesdd_("S", &p, &q, copy, &p, sigma, U, &p, Vt, &m, &size, &query, iwork, &info);
  work = doubles(lwork = (int)size);
}

/* Fills U, sigma and Vt, and returns the nuclear norm. */
static double svd(const double *X) {
  int info;
  double norm = 0;
  memcpy(copy, X, sizeof(double) * p * q);
  dgesdd_("S", &p, &q, copy, &p, sigma, U, &p, Vt, &m, work, &lwork, iwork, &info);
  if (info) fail("dgesdd did not converge");
  for (int i = 0; i < m; i++) norm += sigma[i];
  return norm;
}

/* Sums go by rows, so that the loops vectorise without -ffast-math. */
static double sumOfRows(void) {
  double total = 0;
  for (int i = 0; i < p; i++) total += rowSquares[i];
  return total;
}

/* X = the minimiser of (59): of |diag(d) X - H|^2 / 2 + Z.X over the ball. */
static void minimiser(double *restrict X, const double *restrict Z) {
  double *restrict rows = memset(rowSquares, 0, sizeof(double) * p);
  for (int j = 0; j < q; j++)
    for (int i = 0; i < p; i++) {
      double x = X[i + j * p] = inverse[i] * (H[i + j * p] - inverse[i] * Z[i + j * p]);
      rows[i] += x * x;
    }
  if (sumOfRows() <= ball * ball) return;
  double xi = 0;
  for (int step = 0; step < 100; step++) {
    double square = 0, slope = 0;
    for (int i = 0; i < p; i++) {
      double shrink = d[i] * d[i] / (d[i] * d[i] + xi), term = rows[i] * shrink * shrink;
      square += term, slope += term / (d[i] * d[i] + xi);
    }
    double increase = square / slope * (sqrt(square) / ball - 1);
    if (!(increase > 2e-16 * xi)) break;
    xi += increase;
  }
  for (int j = 0; j < q; j++)
    for (int i = 0; i < p; i++) X[i + j * p] *= d[i] * d[i] / (d[i] * d[i] + xi);
}

/* |diag(d) X - H|^2 / 2, plus Z.X if there is a Z. */
static double lagrangian(const double *restrict X, const double *restrict Z) {
  double *restrict rows = memset(rowSquares, 0, sizeof(double) * p);
  for (int j = 0; j < q; j++)
    for (int i = 0; i < p; i++) {
      double residual = d[i] * X[i + j * p] - H[i + j * p];
      rows[i] += residual * residual / 2 + (Z ? Z[i + j * p] * X[i + j * p] : 0);
    }
  return sumOfRows();
}

static double decay(double x) { return x > 50 ? 0 : exp(-x); }

/* Z = the solution of (60) for h = -cX, given the SVD of X. */
static void proxStep(double *Z, double c) {
  double mass = 1 + (p + q - 2 * m) * decay(c * sigma[m - 1]), zero = 0;
  for (int i = 0; i < m; i++) mass += decay(c * (sigma[i] + sigma[m - 1]));
  int capped = m - 1;
  for (; capped > 0; capped--) {
    double widened = 1 + mass * decay(c * (sigma[capped - 1] - sigma[capped]));
    if (m - capped + 1 > widened) break;
    mass = widened;
  }
  double pivot = sigma[capped], atPivot = (m - capped) / mass;
  for (int j = 0; j < m; j++) {
    double spread = j < capped ? 1 - atPivot * decay(c * (sigma[j] + pivot))
                               : -atPivot * decay(c * (pivot - sigma[j])) * expm1(-2 * c * sigma[j]);
    for (int i = 0; i < p; i++) U[i + j * p] *= spread;
  }
  dgemm_("N", "N", &p, &q, &m, &lambda, U, &p, Vt, &m, &zero, Z, &p);
}

static long solve(double *X) {
  int size = p * q;
  double *Z = doubles(size), *search = doubles(size), *V = doubles(size);
  allocateWorkspace();
  for (int i = 0; i < p; i++) inverse[i] = 1 / d[i];
  for (int i = 0; i < size; i++) V[i] = H[i] * inverse[i % p];
  ball = fmin(lagrangian(X, NULL) / lambda, svd(V));

  for (long k = 1;; k++) {
    double tau = 2.0 / (k + 1), nextTau = 2.0 / (k + 2);
    minimiser(V, search);
    for (int i = 0; i < size; i++) X[i] += tau * (V[i] - X[i]);
    double primal = lambda * svd(X) + lagrangian(X, NULL);
    proxStep(search, k * (k + 1.0) / 4 * d[p - 1] * d[p - 1] / (2 * lambda));
    for (int i = 0; i < size; i++) {
      Z[i] += tau * (search[i] - Z[i]);
      search[i] = Z[i] + nextTau * (search[i] - Z[i]);
    }
    minimiser(V, Z);
    if (primal - lagrangian(V, Z) <= tolerance) return k;
  }
}

int main(void) {
  FILE *in = fopen("problem.txt", "r");
  if (!in || fscanf(in, "%d %d penalised %lf %lf", &p, &q, &lambda, &tolerance) != 4)
    fail("expected a penalised problem in problem.txt");
  d = readDoubles(in, p), H = readDoubles(in, p * q), m = p < q ? p : q;

  double *X = doubles(p * q), start = now();
  long iterations = solve(X);
  double seconds = now() - start;

  FILE *solution = fopen("solution.txt", "w"), *result = fopen("result.json", "w");
  if (!solution || !result) fail("cannot write the solution");
  for (int i = 0; i < p * q; i++) fprintf(solution, "%.17g\n", X[i]);
  fprintf(result, "{\"iterations\": %ld, \"seconds\": %.9f}\n", iterations, seconds);
  return fclose(solution) || fclose(result);
}
