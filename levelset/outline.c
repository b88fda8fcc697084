#include "levelset/outline.h"

#include <math.h>

velum_status outline_create(int dim, const Shape *shape, double h, Outline *outline,
                            velum_error *error) {
    *outline = (Outline){.h = h};
    if (dim == 2) {
        TRY(curve_create(shape, h, &outline->curve, error));
        outline->samples = curve_sample_count(outline->curve, h / 2);
    } else {
        outline->shell = shell_make(shape);
        outline->samples = shell_sample_count(&outline->shell, 0.75 * h);
    }
    return VELUM_OK;
}

void outline_destroy(Outline *outline) {
    curve_destroy(outline->curve);
}

void outline_sample(const Outline *outline, int sample, double x[3]) {
    if (outline->curve) {
        const CurvePoint point = curve_at(outline->curve, 2 * M_PI * sample / outline->samples);
        memcpy(x, point.x, sizeof point.x);
        return;
    }
    double e[3];
    shell_sample(sample, outline->samples, e);
    shell_position(&outline->shell, e, x);
}

Foot outline_foot(const Outline *outline, const double point[3], int sample) {
    Foot foot = {0};
    if (outline->curve) {
        const double s = 2 * M_PI * sample / outline->samples;
        const CurvePoint near = curve_closest(outline->curve, point, s, outline->h, &foot.distance);
        memcpy(foot.x, near.x, sizeof near.x);
        foot.stretch = near.stretch;
        return foot;
    }
    double e[3];
    shell_sample(sample, outline->samples, e);
    const ShellPoint near = shell_closest(&outline->shell, point, e, outline->h, &foot.distance);
    memcpy(foot.x, near.x, sizeof near.x);
    foot.stretch = near.stretch;
    return foot;
}
