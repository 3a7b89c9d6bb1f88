#include "api/desk/oceans.h"

#include <stdio.h>
#include <string.h>

enum { OCEANS = 5, MARKS = 5 };

/* Places in open water, near each ocean's ends. */
static const struct {
    const char *name;
    mesh_point marks[MARKS];
} OCEAN[OCEANS] = {
    {"the Pacific", {{145, 36}, {-128, 45}, {-76, -33}, {178, -42}, {-157, 19}}},
    {"the Indian Ocean", {{93, 3}, {35, -30}, {62, 22}, {110, -30}, {75, -5}}},
    {"the Atlantic", {{-11, 37}, {-64, 20}, {-45, -30}, {10, -30}, {-20, 60}}},
    {"the Mediterranean", {{2, 38}, {12, 40}, {19, 36}, {25, 34}, {33, 33}}},
    {"the Arctic", {{20, 73}, {5, 72}, {-60, 71}, {-150, 72}, {45, 72}}},
};

void ocean_cover_add(ocean_cover *cover, const region *r)
{
    for (int k = 0; k < OCEANS * MARKS; k++)
        cover->marks |= (uint32_t)region_contains(r, OCEAN[k / MARKS].marks[k % MARKS]) << k;
}

ocean_names ocean_cover_lacks(ocean_cover cover)
{
    const uint32_t all = (1u << MARKS) - 1;
    ocean_names names = {""};
    for (int k = 0; k < OCEANS; k++) {
        const uint32_t held = cover.marks >> MARKS * k & all;
        const size_t length = strlen(names.text);
        if (held != all)
            snprintf(names.text + length, sizeof names.text - length, "%s%s%s", length ? ", " : "",
                     held ? "the rest of " : "", OCEAN[k].name);
    }
    return names;
}
