/* FFTW's own cosine and sine transforms use no SIMD, so all four kinds are built on its complex
 * FFT. Two real lines a and b travel as a + ib, and with Z its FFT the modes are
 *
 *     X[k] = w[k] Z[k] + conj(w[k]) Z[n-k].
 *
 *   periodic    w = exp(i pi/4): the Hartley transform.
 *   Neumann     w = exp(-i pi k/2n), with the even entries first and the odd ones reversed after
 *               them: the cosine transform (Makhoul 1980).
 *   Dirichlet   the cosine transform of (-1)^i u[i].
 *   face        the cosine transform of the differences u[i+1] - u[i].
 */
#include "solver/transform.h"

#include "core/vector.h"

#include <complex.h>
#include <fftw3.h>
#include <stdlib.h>

struct Transform {
    EndKind end;
    int n;
    double *eigenvalue;
    double *w[2];              /* real and imaginary parts */
    double *own[2], *other[2]; /* the inverse: Z[k] = own[k] X[k] + other[k] X[n-k] */
    double *tables;            /* holds all of the above */
    ptrdiff_t length;          /* of a buffer, in doubles */
    double *buffers;           /* two for each thread */
    fftw_plan forward, backward;
};

static double eigenvalue(EndKind end, int n, int k) {
    const int waves = end == END_PERIODIC    ? 2 * (k < n - k ? k : n - k)
                      : end == END_DIRICHLET ? n - k
                                             : k;
    return square(2 * sin(M_PI * waves / (2 * n)));
}

static double complex twiddle(EndKind end, int n, int k) {
    return cexp(I * (end == END_PERIODIC ? M_PI / 4 : -M_PI * k / (2 * n)));
}

/* Going back to faces takes differences once more, which multiplies a mode by its eigenvalue. */
static double backward_scale(const Transform *t, int k) {
    if (t->end != END_FACE)
        return 1.0 / t->n;
    return k == 0 ? 0 : 1 / (t->n * t->eigenvalue[k]);
}

static void fill_tables(Transform *t) {
    const int n = t->n;
    for (int k = 0; k < n; k++)
        t->eigenvalue[k] = eigenvalue(t->end, n, k);
    for (int k = 0; k < n; k++) {
        const double complex w = twiddle(t->end, n, k);
        double complex own = 1 / (2 * creal(w));
        double complex other = 0;
        if (k > 0) {
            const double complex v = twiddle(t->end, n, n - k);
            const double complex determinant = w * v - conj(w * v);
            own = v / determinant;
            other = -conj(w) / determinant * backward_scale(t, n - k);
        }
        own *= backward_scale(t, k);
        t->w[0][k] = creal(w);
        t->w[1][k] = cimag(w);
        t->own[0][k] = creal(own);
        t->own[1][k] = cimag(own);
        t->other[0][k] = creal(other);
        t->other[1][k] = cimag(other);
    }
}

static velum_status prepare(Transform *t, velum_error *error) {
    double **tables[] = {&t->eigenvalue, &t->w[0],     &t->w[1],    &t->own[0],
                         &t->own[1],     &t->other[0], &t->other[1]};
    const size_t count = sizeof tables / sizeof *tables;
    t->length = (2 * (ptrdiff_t)t->n + 2 + 15) / 16 * 16; /* every buffer is aligned alike */
    t->tables = malloc(count * t->n * sizeof(double));
    t->buffers = fftw_alloc_real(2 * t->length * threads_count());
    if (!t->tables || !t->buffers)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        *tables[i] = t->tables + i * t->n;
    fill_tables(t);

    /* Measured plans differ from run to run, and so would the last bits of the results. */
    const unsigned flags = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;
    fftw_complex *in = (fftw_complex *)t->buffers;
    fftw_complex *out = (fftw_complex *)(t->buffers + t->length);
    t->forward = fftw_plan_dft_1d(t->n, in, out, FFTW_FORWARD, flags);
    t->backward = fftw_plan_dft_1d(t->n, in, out, FFTW_BACKWARD, flags);
    return t->forward && t->backward ? VELUM_OK : OUT_OF_MEMORY(error);
}

velum_status transform_create(EndKind end, int n, Transform **transform, velum_error *error) {
    Transform *t = calloc(1, sizeof *t);
    if (!t)
        return OUT_OF_MEMORY(error);
    t->end = end;
    t->n = n;
    const velum_status status = prepare(t, error);
    if (status == VELUM_OK)
        *transform = t;
    else
        transform_destroy(t);
    return status;
}

void transform_destroy(Transform *transform) {
    if (!transform)
        return;
    if (transform->forward)
        fftw_destroy_plan(transform->forward);
    if (transform->backward)
        fftw_destroy_plan(transform->backward);
    fftw_free(transform->buffers);
    free(transform->tables);
    free(transform);
}

const double *transform_eigenvalues(const Transform *transform) {
    return transform->eigenvalue;
}

/* Entry i of the line that is transformed. Not for the first or last entry of a face line. */
FORMULA double entry(EndKind end, const double *u, ptrdiff_t i, double parity) {
    return end == END_FACE ? u[i + 1] - u[i] : end == END_DIRICHLET ? parity * u[i] : u[i];
}

FORMULA ptrdiff_t reordered(ptrdiff_t n, ptrdiff_t i) {
    return i % 2 ? n - 1 - i / 2 : i / 2;
}

FORMULA void pack_walled(EndKind end, ptrdiff_t n, const double *a, const double *b,
                         double *restrict z) {
    const ptrdiff_t count = end == END_FACE ? n - 1 : n;
    for (ptrdiff_t j = 0; j < (count + 1) / 2; j++) {
        z[2 * j] = entry(end, a, 2 * j, 1);
        z[2 * j + 1] = entry(end, b, 2 * j, 1);
    }
    for (ptrdiff_t j = 0; j < count / 2; j++) {
        z[2 * (n - 1 - j)] = entry(end, a, 2 * j + 1, -1);
        z[2 * (n - 1 - j) + 1] = entry(end, b, 2 * j + 1, -1);
    }
    if (end == END_FACE) {
        z[0] = a[1];
        z[1] = b[1];
        z[2 * reordered(n, n - 1)] = -a[n - 1];
        z[2 * reordered(n, n - 1) + 1] = -b[n - 1];
    }
}

KERNEL void pack(EndKind end, ptrdiff_t n, const double *a, const double *b, double *restrict z) {
    if (end == END_NEUMANN)
        pack_walled(END_NEUMANN, n, a, b, z);
    else if (end == END_DIRICHLET)
        pack_walled(END_DIRICHLET, n, a, b, z);
    else if (end == END_FACE)
        pack_walled(END_FACE, n, a, b, z);
    else
        for (ptrdiff_t i = 0; i < n; i++) {
            z[2 * i] = a[i];
            z[2 * i + 1] = b[i];
        }
}

/* One line from the real or the imaginary parts, z[2i]. */
FORMULA void unpack_line(EndKind end, ptrdiff_t n, const double *restrict z, double *restrict u) {
    const double *last = z + 2 * (n - 1);
    if (end == END_PERIODIC) {
        for (ptrdiff_t i = 0; i < n; i++)
            u[i] = z[2 * i];
    } else if (end == END_FACE) {
        u[0] = 0;
        for (ptrdiff_t j = 0; j < (n - 1) / 2; j++) {
            u[2 * j + 1] = z[2 * j] - last[-2 * j];
            u[2 * j + 2] = last[-2 * j] - z[2 * j + 2];
        }
        if (n % 2 == 0)
            u[n - 1] = z[n - 2] - z[n];
    } else {
        const double parity = end == END_DIRICHLET ? -1 : 1;
        for (ptrdiff_t j = 0; j < n / 2; j++) {
            u[2 * j] = z[2 * j];
            u[2 * j + 1] = parity * last[-2 * j];
        }
        if (n % 2)
            u[n - 1] = z[n - 1];
    }
}

KERNEL void unpack(EndKind end, ptrdiff_t n, const double *z, double *a, double *b) {
    unpack_line(end, n, z + 1, b);
    unpack_line(end, n, z, a);
}

KERNEL void to_modes(const Transform *t, double *restrict z, double *a, double *b) {
    const ptrdiff_t n = t->n;
    const double *re = t->w[0];
    const double *im = t->w[1];
    z[2 * n] = z[0];
    z[2 * n + 1] = z[1];
#pragma omp simd
    for (ptrdiff_t k = 0; k < n; k++) {
        const ptrdiff_t m = n - k;
        b[k] = re[k] * (z[2 * k + 1] + z[2 * m + 1]) + im[k] * (z[2 * k] - z[2 * m]);
        a[k] = re[k] * (z[2 * k] + z[2 * m]) - im[k] * (z[2 * k + 1] - z[2 * m + 1]);
    }
}

KERNEL void from_modes(const Transform *t, const double *a, const double *b, double *restrict z) {
    const ptrdiff_t n = t->n;
    const double *own[2] = {t->own[0], t->own[1]};
    const double *other[2] = {t->other[0], t->other[1]};
    z[0] = own[0][0] * a[0];
    z[1] = own[0][0] * b[0];
    for (ptrdiff_t k = 1; k < n; k++) {
        const ptrdiff_t m = n - k;
        z[2 * k] = own[0][k] * a[k] - own[1][k] * b[k] + other[0][k] * a[m] - other[1][k] * b[m];
        z[2 * k + 1] =
            own[0][k] * b[k] + own[1][k] * a[k] + other[0][k] * b[m] + other[1][k] * a[m];
    }
}

void transform_forward(const Transform *transform, double *a, double *b) {
    double *in = transform->buffers + 2 * transform->length * threads_index();
    double *out = in + transform->length;
    pack(transform->end, transform->n, a, b, in);
    fftw_execute_dft(transform->forward, (fftw_complex *)in, (fftw_complex *)out);
    to_modes(transform, out, a, b);
}

void transform_backward(const Transform *transform, double *a, double *b) {
    double *in = transform->buffers + 2 * transform->length * threads_index();
    double *out = in + transform->length;
    from_modes(transform, a, b, in);
    fftw_execute_dft(transform->backward, (fftw_complex *)in, (fftw_complex *)out);
    unpack(transform->end, transform->n, out, a, b);
}
