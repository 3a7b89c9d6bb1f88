/* How far a kind of magnitude can be trusted for the great earthquakes that make tsunamis. */
#ifndef API_FEEDS_MAGNITUDE_H
#define API_FEEDS_MAGNITUDE_H

typedef enum {
    MAGNITUDE_SHORT_PERIOD, /* mb, ML, Md: they stop growing near 6.5 or 7 */
    MAGNITUDE_ESTIMATE,     /* Mwp, Mi, mB, Ms, M, and any that is unknown: good to about 8 */
    MAGNITUDE_MOMENT,       /* Mw, Mww, Mwc, Mwb, Mwr: from an inversion, and never saturating */
} magnitude_trust;

magnitude_trust magnitude_trust_of(const char *type);

#endif
