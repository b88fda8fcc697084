/* What is measured on a membrane's zero contour. */
#ifndef VELUM_LEVELSET_GEOMETRY_H
#define VELUM_LEVELSET_GEOMETRY_H

typedef struct {
    double area; /* enclosed; in 3D these three are the volume, the area and the rest area */
    double length;
    double rest_length; /* the integral of ds / stretch */
    double half_width[3];
    double centroid[3]; /* of the enclosed area; continuous across periodic edges */
    double stretch_min, stretch_max;
    double deformation; /* Taylor's (L - B) / (L + B), of the ellipse with equal second moments */
    double inclination; /* of its long axis: degrees from x, in (-90, 90] */
} Geometry;

#endif
