/* Okada's own check list: Table 2 of his 1985 paper. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "solver/earth.h"
#include "solver/source/okada.h"
#include "tests/support/check.h"

enum { CASE, X, Y, DEPTH, DIP, LENGTH, WIDTH, U1, U2, U3, UX, UY, UZ, COLUMNS };

/* Half a unit of the fourth digit, and the rounding of a float result. */
static void assert_four_digits(double value, double printed)
{
    double unit = printed == 0.0 ? 0.0 : pow(10.0, floor(log10(fabs(printed))) - 3.0);
    assert_near(value, printed, 0.5 * unit + 2e-8);
}

static void check_row(const double row[COLUMNS])
{
    /* The table's origin is over the lower corner. Its dip of -90 hangs the fault down from there,
     * which is a dip of 90 with the two walls exchanged. */
    double dip = RADIANS_PER_DEGREE * row[DIP], walls = dip < 0.0 ? -1.0 : 1.0;
    okada_fault f = {.length = row[LENGTH],
                     .width = row[WIDTH],
                     .depth = row[DEPTH] - 0.5 * row[WIDTH] * sin(dip),
                     .sin_dip = fabs(sin(dip)),
                     .cos_dip = cos(dip),
                     .strike_slip = walls * row[U1],
                     .dip_slip = row[U2],
                     .opening = row[U3]};
    okada_places at = {{(float)(row[X] - 0.5 * row[LENGTH])},
                       {(float)(row[Y] - 0.5 * row[WIDTH] * cos(dip))}};
    okada_motion u;
    okada_rectangle(&f, &at, &u);
    assert_four_digits(u.x[0], row[UX]);
    assert_four_digits(u.y[0], row[UY]);
    assert_four_digits(u.z[0], row[UZ]);
}

static void displacements_match_table_2(void **state)
{
    FILE *table = fopen(*state, "r");
    assert_non_null(table);
    int rows = 0;
    for (char line[512]; fgets(line, sizeof line, table);) {
        if (*line == '#')
            continue;
        double row[COLUMNS];
        char *rest = line;
        for (int k = 0; k < COLUMNS; k++)
            row[k] = strtod(rest, &rest);
        check_row(row);
        rows++;
    }
    fclose(table);
    assert_int_equal(rows, 9);
}

int main(void)
{
    const char *path = shared_data("benchmarks/okada_1985/table2.txt");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(displacements_match_table_2, (void *)path)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
