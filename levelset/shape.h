/* A membrane's initial shape and rest state, as a user describes them. */
#ifndef VELUM_LEVELSET_SHAPE_H
#define VELUM_LEVELSET_SHAPE_H

typedef enum { SHAPE_CIRCLE, SHAPE_ELLIPSE, SHAPE_POLAR, SHAPE_POINTS } ShapeKind;

typedef enum {
    STRETCH_PARAMETRIC, /* equal steps of the parameter are equally long at rest */
    STRETCH_UNIFORM
} StretchKind;

typedef struct {
    ShapeKind kind;
    double center[3];    /* added to every point */
    double radius;       /* circle, polar */
    double semi_axes[3]; /* ellipse */
    double angle;        /* ellipse: degrees, anticlockwise */
    double amplitude;    /* polar: r = radius + amplitude cos(lobes theta) */
    int lobes;
    double (*points)[2]; /* a closed curve, either way round, with no point twice; not owned */
    int point_count;
    double rest_length; /* 0: that of the circle of rest_radius */
    double rest_radius; /* 0 as well: the initial length */
    StretchKind stretch;
} Shape;

#endif
