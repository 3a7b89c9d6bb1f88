/* An invented coast, set in the open sea where the equator meets the prime meridian.
 *
 *    0 E      0.5 E               1.35 E       1.6 E   1.655 E
 *    ~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~__town__/ hills
 *                                   ___shelf______bay___/
 *    __plain__          ___slope___/
 *             \_trench_/
 */
#include "scenarios/mesher/terrain.h"
#include "solver/earth.h"

static const double KM_PER_DEGREE = 1e-3 * EARTH_RADIUS_M * RADIANS_PER_DEGREE;

static double bell(double x, double width)
{
    return exp(-(x / width) * (x / width));
}

/* Goes smoothly from 0 at `from` to 1 at `to`. */
static double ramp(double x, double from, double to)
{
    double t = fmin(1.0, fmax(0.0, (x - from) / (to - from)));
    return t * t * (3.0 - 2.0 * t);
}

double terrain_training(mesh_point at)
{
    double longitude = longitude_near(at.x, 0.0), north_km = at.y * KM_PER_DEGREE;
    double shore = 1.6 + 0.055 * bell(north_km, 3.0);
    double inland_km = (longitude - shore) * KM_PER_DEGREE;
    if (inland_km < 0.0) {
        double shelf_m = 1.0 + 200.0 * (1.0 - exp(inland_km / 18.0));
        double slope_m = 4300.0 * ramp(longitude, 1.4, 0.6);
        double trench_m = 2000.0 * bell(longitude - 0.5, 0.12);
        return -(shelf_m + slope_m + trench_m);
    }
    /* The town stands behind a quay 1.5 m high, on a valley floor that rises 3 m a kilometre. */
    double hills = fmax(ramp(fabs(north_km), 0.8, 2.5), ramp(inland_km, 1.8, 3.5));
    return 1.5 + 3.0 * inland_km + 400.0 * hills * (1.0 - exp(-inland_km / 5.0));
}
