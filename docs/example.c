/* An earthquake under a flat ocean, and the wave at a gauge 150 km away.
 *
 *     cc example.c $(pkg-config --cflags --libs tsunami) -o example */
#include <solver/tsunami.h>
#include <stdio.h>
#include <stdlib.h>

enum { SQUARES = 120, NODES = (SQUARES + 1) * (SQUARES + 1), CELLS = 2 * SQUARES * SQUARES };

static tsu_error err;

static void check(tsu_status status)
{
    if (status != TSU_OK) {
        fprintf(stderr, "%s\n", err.message);
        exit(EXIT_FAILURE);
    }
}

/* A square of 480 km, 4000 m deep. A real mesh would come from msh_parse. */
static mesh *flat_ocean(void)
{
    static mesh_point nodes[NODES];
    static int32_t cells[CELLS][3];
    for (int row = 0, n = 0, c = 0; row <= SQUARES; row++) {
        for (int column = 0; column <= SQUARES; column++, n++) {
            nodes[n] = (mesh_point){4000.0 * column, 4000.0 * row};
            const int32_t square[] = {n, n + 1, n + SQUARES + 2, n + SQUARES + 1};
            for (int half = 1; half <= 2 && row < SQUARES && column < SQUARES; half++, c++) {
                cells[c][0] = square[0];
                cells[c][1] = square[half];
                cells[c][2] = square[half + 1];
            }
        }
    }
    mesh *m;
    check(mesh_create(MESH_CARTESIAN, nodes, NODES, (const int32_t(*)[3])cells, CELLS, &m, &err));
    for (int32_t c = 0; c < m->cell_count; c++)
        m->bed_m[c] = -4000;
    return m;
}

int main(void)
{
    mesh *m = flat_ocean();
    mesh_locator *locator;
    solver_layout *layout;
    check(mesh_locator_create(m, &locator, &err));
    check(solver_layout_create(m, &layout, &err));

    const fault thrust = {.at = {240e3, 240e3},
                          .depth_km = 15,
                          .dip_deg = 20,
                          .rake_deg = 90,
                          .length_km = 200,
                          .width_km = 60,
                          .slip_m = 5};
    solver_setup setup = solver_default_setup();
    quake_report report;
    check(quake_create(m, locator, &(quake_setup){.faults = &thrust, .fault_count = 1},
                       &setup.motion, &report, &err));

    const mesh_point at = {90e3, 240e3};
    const gauge_setup recording = {.interval_s = 5,
                                   .duration_s = 1000,
                                   .arrival_threshold_m = 0.05,
                                   .flood_threshold_m = 0.01};
    gauge *g;
    check(gauge_create(&recording, &g, &err));
    solver_probe probe = gauge_probe(g, mesh_locate(locator, at), at);
    setup.probes = &probe;
    setup.probe_count = 1;

    solver *s;
    check(solver_create(layout, &setup, &s, &err));
    check(solver_advance(s, recording.duration_s, &err));
    gauge_summary wave = gauge_summarise(g);
    printf("uplift %.2f m, crest %.2f m at %.0f s\n", report.finest_peak_m, wave.max_height_m,
           wave.max_height_s);

    solver_destroy(s);
    gauge_destroy(g);
    bed_motion_destroy(setup.motion);
    solver_layout_destroy(layout);
    mesh_locator_destroy(locator);
    mesh_destroy(m);
    return EXIT_SUCCESS;
}
