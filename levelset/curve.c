#include "levelset/curve.h"

#include "core/vector.h"
#include "levelset/spline.h"

#include <complex.h>
#include <stdlib.h>

/* x + iy = the sum of mode[k] exp(iks) over |k| <= degree. */
struct Curve {
    int degree;
    double complex *mode; /* points at k = 0 in `storage` */
    double length;
    double rest_length;
    double top_speed; /* of |dX/ds| */
    StretchKind stretch;
    double complex storage[];
};

/* A fitted curve keeps whole the waves longer than twice this many cells, and none shorter. */
static const double SHORTEST_WAVE = 5;

/* Modes that together could move the curve by more cells than this are not rounding. */
static const double MOST_ROUNDING = 0.1;

static Curve *allocate(int degree) {
    Curve *curve = calloc(1, sizeof *curve + (2 * (size_t)degree + 1) * sizeof *curve->mode);
    if (curve) {
        curve->degree = degree;
        curve->mode = curve->storage + degree;
    }
    return curve;
}

static Curve *from_modes(const Shape *shape) {
    const int lobes = shape->kind == SHAPE_POLAR ? abs(shape->lobes) : 0;
    Curve *curve = allocate(lobes + 1);
    if (!curve)
        return NULL;
    if (shape->kind == SHAPE_ELLIPSE) {
        const double complex turn = cexp(I * shape->angle * M_PI / 180);
        curve->mode[1] = turn * (shape->semi_axes[0] + shape->semi_axes[1]) / 2;
        curve->mode[-1] = turn * (shape->semi_axes[0] - shape->semi_axes[1]) / 2;
    } else {
        curve->mode[1] = shape->radius;
    }
    if (shape->kind == SHAPE_POLAR) {
        curve->mode[1 + lobes] += shape->amplitude / 2;
        curve->mode[1 - lobes] += shape->amplitude / 2;
    }
    return curve;
}

/* 1 up to half of the degree, then falling smoothly to 0, so that corners ring little. */
static double low_pass(int k, int degree) {
    return square(cos(M_PI * larger((double)abs(k) / (degree + 1) - 0.5, 0)));
}

static void analyse(const Spline *spline, int samples, Curve *curve) {
    for (int j = 0; j < samples; j++) {
        const double complex turn = cexp(-I * 2 * M_PI * j / samples);
        double complex forward = spline_at(spline, (double)j / samples) / samples;
        double complex backward = forward;
        curve->mode[0] += forward;
        for (int k = 1; k <= curve->degree; k++) {
            curve->mode[k] += forward *= turn;
            curve->mode[-k] += backward *= conj(turn);
        }
    }
}

static double amplitude(const Curve *curve, int k) {
    return cabs(curve->mode[k]) + cabs(curve->mode[-k]);
}

/* Rounding in the points makes the spectrum end in a plateau, which the curvature magnifies by k^2.
 * Gives the last mode above it. A corner's spectrum falls too fast to be taken for one. */
static int last_above_rounding(const Curve *curve, int point_count, double h) {
    const int known = (int)smaller(curve->degree, point_count / 2.0);
    double plateau = 0;
    for (int k = known / 2; k <= known; k++)
        plateau = larger(amplitude(curve, k), plateau);
    int last = known;
    while (last > 1 && amplitude(curve, last) <= 2 * plateau)
        last--;
    double dropped = 0;
    for (int k = last + 1; k <= curve->degree; k++)
        dropped += amplitude(curve, k);
    return 4 * last <= known && dropped < MOST_ROUNDING * h ? last : curve->degree;
}

static void filter(Curve *curve, int point_count, double h) {
    const int last = last_above_rounding(curve, point_count, h);
    for (int k = -last; k <= last; k++)
        curve->mode[k] *= low_pass(k, curve->degree);
    curve->degree = last;
}

/* The enclosed area is pi times the sum of k |mode[k]|^2. */
static void make_anticlockwise(Curve *curve) {
    double area = 0;
    for (int k = -curve->degree; k <= curve->degree; k++)
        area += k * square(cabs(curve->mode[k]));
    for (int k = 1; area < 0 && k <= curve->degree; k++) {
        const double complex swapped = curve->mode[k];
        curve->mode[k] = curve->mode[-k];
        curve->mode[-k] = swapped;
    }
}

static Curve *from_points(const Shape *shape, double h) {
    enum { LEAST_DEGREE = 8, MOST_DEGREE = 4096, SAMPLES_A_WAVE = 8 };
    Spline *spline = spline_create(shape);
    if (!spline)
        return NULL;
    const double waves = spline_polygon_length(spline) / (SHORTEST_WAVE * h);
    const int degree = (int)clamp(waves, LEAST_DEGREE, MOST_DEGREE);
    Curve *curve = allocate(degree);
    if (curve) {
        /* A multiple of the point count, where that is affordable, averages over every point. */
        const int wanted = SAMPLES_A_WAVE * degree;
        const int count = shape->point_count;
        analyse(spline, count < 8 * wanted ? (wanted / count + 1) * count : 8 * wanted, curve);
        filter(curve, count, h);
        make_anticlockwise(curve);
    }
    spline_destroy(spline);
    return curve;
}

/* The position and its first two derivatives. */
static void evaluate(const Curve *curve, double s, double complex z[3]) {
    const double complex turn = cos(s) + I * sin(s);
    double complex wave = 1;
    z[0] = z[1] = z[2] = 0;
    for (int k = 1; k <= curve->degree; k++) {
        wave *= turn;
        const double complex forward = curve->mode[k] * wave;
        const double complex backward = curve->mode[-k] * conj(wave);
        z[0] += forward + backward;
        z[1] += (double)k * (forward - backward);
        z[2] -= square(k) * (forward + backward);
    }
    z[0] += curve->mode[0];
    z[1] *= I;
}

/* The trapezoidal rule converges geometrically on a periodic integrand. */
static void measure(Curve *curve) {
    const int count = 1024 + 8 * curve->degree;
    for (int j = 0; j < count; j++) {
        double complex z[3];
        evaluate(curve, 2 * M_PI * j / count, z);
        curve->length += cabs(z[1]) * 2 * M_PI / count;
        curve->top_speed = larger(curve->top_speed, cabs(z[1]));
    }
}

velum_status curve_create(const Shape *shape, double h, Curve **curve, velum_error *error) {
    Curve *c = shape->points ? from_points(shape, h) : from_modes(shape);
    if (!c)
        return OUT_OF_MEMORY(error);
    c->mode[0] += shape->center[0] + I * shape->center[1];
    measure(c);
    c->stretch = shape->stretch;
    c->rest_length = shape->rest_length > 0   ? shape->rest_length
                     : shape->rest_radius > 0 ? 2 * M_PI * shape->rest_radius
                                              : c->length;
    *curve = c;
    return VELUM_OK;
}

void curve_destroy(Curve *curve) {
    free(curve);
}

CurvePoint curve_at(const Curve *curve, double s) {
    double complex z[3];
    evaluate(curve, s, z);
    const double speed = cabs(z[1]);
    const double per_turn = curve->stretch == STRETCH_UNIFORM ? curve->length : 2 * M_PI * speed;
    return (CurvePoint){.x = {creal(z[0]), cimag(z[0])},
                        .tangent = {creal(z[1]), cimag(z[1])},
                        .curvature = cimag(conj(z[1] / speed) * z[2] / speed) / speed,
                        .stretch = per_turn / curve->rest_length};
}

double curve_length(const Curve *curve) {
    return curve->length;
}

/* Newton's method on the tangential offset, whose slope is 1 - curvature * distance. */
CurvePoint curve_closest(const Curve *curve, const double x[2], double s, double stride,
                         double *distance) {
    enum { MOST_STEPS = 30 };
    for (int k = 0;; k++) {
        const CurvePoint point = curve_at(curve, s);
        const double speed = norm(2, point.tangent);
        const double offset[2] = {x[0] - point.x[0], x[1] - point.x[1]};
        const double along = dot(2, offset, point.tangent) / speed;
        *distance = (offset[1] * point.tangent[0] - offset[0] * point.tangent[1]) / speed;
        if (fabs(along) < 1e-11 * stride || k == MOST_STEPS)
            return point;
        s += clamp(along / larger(1 - point.curvature * *distance, 0.05), -stride, stride) / speed;
    }
}

int curve_sample_count(const Curve *curve, double spacing) {
    return (int)clamp(ceil(2 * M_PI * curve->top_speed / spacing), 16, 1e8);
}
