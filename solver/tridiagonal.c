/* The coefficients are constant, so with r + 1/r = 2 + s and 0 < r < 1 the operator factors into
 * two recurrences,
 *
 *     y[j] = f[j] + r y[j-1],    x[j] = r (y[j] + x[j+1]),
 *
 * which need no division and no stored pivots. The homogeneous solutions r^j and r^(n-1-j) then
 * meet the end conditions, periodic ones included. */
#include "solver/tridiagonal.h"

#include "core/vector.h"

/* A power of r this small is dropped, before it turns subnormal and slow. */
static const double NEGLIGIBLE = 1e-24;

FORMULA double next_power(double power, double r) {
    return power > NEGLIGIBLE ? power * r : 0;
}

/* Leaves a solution whose ghosts are x[-1] = r x[0] and x[n] = 0. */
FORMULA void sweep(Lines lines, const double *r, double scale, double *x) {
    double carry[TRIDIAGONAL_WIDTH] = {0};
    for (int j = 0; j < lines.n; j++) {
        double *row = x + j * lines.stride;
        for (int i = 0; i < lines.width; i++)
            row[i] = carry[i] = scale * row[i] + r[i] * carry[i];
    }
    for (int i = 0; i < lines.width; i++)
        carry[i] = 0;
    for (int j = lines.n - 1; j >= 0; j--) {
        double *row = x + j * lines.stride;
        for (int i = 0; i < lines.width; i++)
            row[i] = carry[i] = r[i] * (row[i] + carry[i]);
    }
}

/* Adds amplitude r^j on row j, as far as that matters. */
FORMULA void add_decay(Lines lines, const double *r, const double *amplitude, double *x) {
    double power[TRIDIAGONAL_WIDTH];
    double slowest = 0;
    for (int i = 0; i < lines.width; i++) {
        power[i] = 1;
        slowest = larger(slowest, r[i]);
    }
    const int rows = (int)smaller(lines.n, 1 + fabs(log(NEGLIGIBLE) / log(slowest)));
    for (int j = 0; j < rows; j++) {
        double *row = x + j * lines.stride;
        for (int i = 0; i < lines.width; i++) {
            row[i] += amplitude[i] * power[i];
            power[i] = next_power(power[i], r[i]);
        }
    }
}

/* power[i] = r[i]^exponent, by squaring. */
FORMULA void integer_power(int width, const double *r, int exponent, double *power) {
    double base[TRIDIAGONAL_WIDTH];
    for (int i = 0; i < width; i++) {
        power[i] = 1;
        base[i] = r[i];
    }
    for (; exponent > 0; exponent /= 2)
        for (int i = 0; i < width; i++) {
            power[i] = exponent % 2 ? next_power(power[i], base[i]) : power[i];
            base[i] = next_power(base[i], base[i]);
        }
}

/* Each end asks that ghost = near * (the entry beside it) + far * (the entry at the other end). */
FORMULA void meet_ends(Lines lines, const double *r, double *x) {
    const double near = lines.end == END_NEUMANN ? 1 : lines.end == END_DIRICHLET ? -1 : 0;
    const double far = lines.end == END_PERIODIC ? 1 : 0;
    double *last = x + (lines.n - 1) * lines.stride;
    double across[TRIDIAGONAL_WIDTH];
    double lower[TRIDIAGONAL_WIDTH];
    double upper[TRIDIAGONAL_WIDTH];
    integer_power(lines.width, r, lines.n - 1, across);
    for (int i = 0; i < lines.width; i++) {
        const double diagonal = 1 / r[i] - near - far * across[i];
        const double coupling = (r[i] - near) * across[i] - far;
        const double lower_defect = (near - r[i]) * x[i] + far * last[i];
        const double upper_defect = near * last[i] + far * x[i];
        const double even = (lower_defect + upper_defect) / (diagonal + coupling);
        const double odd = (lower_defect - upper_defect) / (diagonal - coupling);
        lower[i] = (even + odd) / 2;
        upper[i] = (even - odd) / 2;
    }
    add_decay(lines, r, lower, x);
    lines.stride = -lines.stride;
    add_decay(lines, r, upper, last);
}

KERNEL void solve_regular(Lines lines, const double *eigenvalue, double shift, double scale,
                          double *x) {
    double r[TRIDIAGONAL_WIDTH];
    for (int i = 0; i < lines.width; i++) {
        const double s = shift + eigenvalue[i];
        r[i] = 1 / (1 + s / 2 + sqrt(s * (1 + s / 4)));
    }
    sweep(lines, r, scale, x);
    meet_ends(lines, r, x);
}

static void subtract_mean(Lines lines, double *x) {
    double sum = 0;
    for (int j = 0; j < lines.n; j++)
        sum += x[j * lines.stride];
    for (int j = 0; j < lines.n; j++)
        x[j * lines.stride] -= sum / lines.n;
}

/* With s = 0 the solution is the double sum of f. A periodic line's slopes have mean 0. */
static void solve_singular(Lines lines, double scale, double *x) {
    subtract_mean(lines, x);
    double slope = 0;
    for (int j = 0; j < lines.n; j++)
        x[j * lines.stride] = slope -= scale * x[j * lines.stride];
    if (lines.end == END_PERIODIC)
        subtract_mean(lines, x);
    double value = 0;
    for (int j = 0; j < lines.n; j++) {
        slope = x[j * lines.stride];
        x[j * lines.stride] = value;
        value += slope;
    }
    subtract_mean(lines, x);
}

void tridiagonal_solve(Lines lines, const double *eigenvalue, double shift, double scale,
                       double *x) {
    if (lines.end == END_FACE) { /* face 0 is a wall, and no unknown */
        lines.n--;
        x += lines.stride;
    }
    const int singular = shift + eigenvalue[0] == 0;
    if (singular)
        solve_singular(lines, scale, x);
    lines.width -= singular;
    if (lines.width > 0)
        solve_regular(lines, eigenvalue + singular, shift, scale, x + singular);
}
