#include "solver/source/fault.h"

#include <stddef.h>

#include "solver/earth.h"

mesh_point place_towards(mesh_coordinates coordinates, mesh_point from, double azimuth_deg,
                         double distance_km)
{
    double east = sin(RADIANS_PER_DEGREE * azimuth_deg);
    double north = cos(RADIANS_PER_DEGREE * azimuth_deg);
    if (coordinates == MESH_CARTESIAN)
        return (mesh_point){from.x + 1e3 * distance_km * east, from.y + 1e3 * distance_km * north};
    double arc = 1e3 * distance_km / EARTH_RADIUS_M, latitude = RADIANS_PER_DEGREE * from.y;
    double x = cos(latitude) * cos(arc) - sin(latitude) * sin(arc) * north;
    double y = sin(arc) * east;
    double z = sin(latitude) * cos(arc) + cos(latitude) * sin(arc) * north;
    return (mesh_point){from.x + atan2(y, x) / RADIANS_PER_DEGREE,
                        atan2(z, hypot(x, y)) / RADIANS_PER_DEGREE};
}

mesh_point fault_place(const fault *f, mesh_coordinates coordinates, double along, double down)
{
    double along_km = along * f->length_km;
    double across_km = down * f->width_km * cos(RADIANS_PER_DEGREE * f->dip_deg);
    double azimuth_deg = f->strike_deg + atan2(across_km, along_km) / RADIANS_PER_DEGREE;
    return place_towards(coordinates, f->at, azimuth_deg, hypot(along_km, across_km));
}

static double height_km(const fault *f)
{
    return f->width_km * sin(RADIANS_PER_DEGREE * f->dip_deg);
}

fault fault_by_centroid(fault f, mesh_coordinates coordinates)
{
    static const struct {
        double along, down, deeper;
    } to_centroid[] = {
        [FAULT_TOP_CENTER] = {0.0, 0.5, 0.5},
        [FAULT_BOTTOM_CENTER] = {0.0, -0.5, -0.5},
        [FAULT_TOP_CORNER] = {0.5, 0.5, 0.5},
        [FAULT_NOAA_SIFT] = {0.0, -0.5, 0.5},
    };
    if (f.reference == FAULT_CENTROID)
        return f;
    f.at =
        fault_place(&f, coordinates, to_centroid[f.reference].along, to_centroid[f.reference].down);
    f.depth_km += to_centroid[f.reference].deeper * height_km(&f);
    f.reference = FAULT_CENTROID;
    return f;
}

double fault_top_km(const fault *f)
{
    return f->depth_km - 0.5 * height_km(f);
}

double fault_bottom_km(const fault *f)
{
    return f->depth_km + 0.5 * height_km(f);
}

void fault_corners(const fault *f, mesh_coordinates coordinates, mesh_point corners[4])
{
    corners[0] = fault_place(f, coordinates, -0.5, -0.5);
    corners[1] = fault_place(f, coordinates, -0.5, 0.5);
    corners[2] = fault_place(f, coordinates, 0.5, 0.5);
    corners[3] = fault_place(f, coordinates, 0.5, -0.5);
}

/* Round figures: soft rock in the wedge above a trench, then crust, then the mantle. */
double fault_rigidity_pa(double depth_km)
{
    static const struct {
        double depth_km, gpa;
    } profile[] = {{0, 20}, {10, 27}, {20, 35}, {40, 45}, {80, 67}, {400, 80}, {700, 160}};
    size_t k = 1;
    while (k + 1 < sizeof profile / sizeof *profile && profile[k].depth_km < depth_km)
        k++;
    double t = (fmax(depth_km, 0.0) - profile[k - 1].depth_km) /
               (profile[k].depth_km - profile[k - 1].depth_km);
    return 1e9 * (profile[k - 1].gpa + t * (profile[k].gpa - profile[k - 1].gpa));
}

double fault_moment_n_m(const fault *f)
{
    return fault_rigidity_pa(f->depth_km) * 1e6 * f->length_km * f->width_km * fabs(f->slip_m);
}

double magnitude_of_moment(double moment_n_m)
{
    return (log10(moment_n_m) - 9.1) / 1.5;
}

double moment_of_magnitude(double magnitude)
{
    return pow(10.0, 1.5 * magnitude + 9.1);
}
