#include "model/metric.h"

#include "base/compiler.h"

#include <math.h>
#include <stdint.h>

/* For a distance, which is not negative. Cheaper than floor() without SSE4. */
static double round_down(double value)
{
    return value < 0x1p53 ? (double)(int64_t)value : value;
}

static double round_up(double value)
{
    double down = round_down(value);
    return down < value ? down + 1 : down;
}

/* TSPLIB's constants and its truncation of degrees define the published optima. */
static double geo_radians(double value)
{
    double degrees = trunc(value);
    return 3.141592 * (degrees + 5.0 * (value - degrees) / 3.0) / 180.0;
}

static double geo_distance(const double *a, const double *b)
{
    double q1 = cos(geo_radians(a[1]) - geo_radians(b[1]));
    double q2 = cos(geo_radians(a[0]) - geo_radians(b[0]));
    double q3 = cos(geo_radians(a[0]) + geo_radians(b[0]));
    double cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
    return round_down(6378.388 * acos(MAX(MIN(cosine, 1.0), -1.0)) + 1.0);
}

/* The angle between the two as seen from the centre, from its sine and cosine, which is accurate
 * at any distance. The radius and the rounding are those of the World TSP. */
static double geom_distance(const double *a, const double *b)
{
    const double degree = 3.14159265358979323846 / 180;
    double from = a[0] * degree, to = b[0] * degree, apart = (b[1] - a[1]) * degree;
    double east = cos(to) * sin(apart);
    double north = cos(from) * sin(to) - sin(from) * cos(to) * cos(apart);
    double up = sin(from) * sin(to) + cos(from) * cos(to) * cos(apart);
    return round_down(6378388.0 * atan2(sqrt(east * east + north * north), up) + 1.0);
}

double mlo_distance(megalo_metric metric, int dimensions, const double *a, const double *b)
{
    double x = fabs(a[0] - b[0]), y = fabs(a[1] - b[1]);
    double z = dimensions == 3 ? fabs(a[2] - b[2]) : 0;
    switch (metric) {
    case MEGALO_METRIC_EUCLIDEAN:
        return sqrt(x * x + y * y + z * z);
    case MEGALO_METRIC_MANHATTAN:
        return x + y + z;
    case MEGALO_METRIC_CHEBYSHEV:
        return MAX(MAX(x, y), z);
    case MEGALO_METRIC_EUCLIDEAN_ROUNDED:
        return round_down(sqrt(x * x + y * y + z * z) + 0.5);
    case MEGALO_METRIC_MANHATTAN_ROUNDED:
        return round_down(x + y + z + 0.5);
    case MEGALO_METRIC_CHEBYSHEV_ROUNDED:
        return round_down(MAX(MAX(x, y), z) + 0.5);
    case MEGALO_METRIC_EUCLIDEAN_CEILING:
        return round_up(sqrt(x * x + y * y + z * z));
    case MEGALO_METRIC_ATT:
        return round_up(sqrt((x * x + y * y) / 10.0));
    case MEGALO_METRIC_EUCLIDEAN_FLOOR:
        return round_down(sqrt(x * x + y * y + z * z));
    case MEGALO_METRIC_GEOM:
        return geom_distance(a, b);
    case MEGALO_METRIC_GEO:
        break;
    }
    return geo_distance(a, b);
}
