#include "scenarios/event/iso_time.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

static bool take(const char **text, char c)
{
    if (toupper((unsigned char)**text) != c)
        return false;
    ++*text;
    return true;
}

static bool take_digits(const char **text, int count, int *value)
{
    for (*value = 0; count > 0; count--, ++*text) {
        if (!isdigit((unsigned char)**text))
            return false;
        *value = 10 * *value + (**text - '0');
    }
    return true;
}

static bool take_date(const char **text, double *epoch_s)
{
    int year, month, day;
    if (!(take_digits(text, 4, &year) && take(text, '-') && take_digits(text, 2, &month) &&
          take(text, '-') && take_digits(text, 2, &day)))
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *epoch_s = (double)timegm(&date);
    return year > 0 && date.tm_mon == month - 1; /* timegm carries 30 February into March */
}

static bool take_clock(const char **text, double *clock_s)
{
    int hour, minute, second = 0;
    if (!(take_digits(text, 2, &hour) && take(text, ':') && take_digits(text, 2, &minute)))
        return false;
    double fraction = 0.0;
    if (take(text, ':')) {
        if (!take_digits(text, 2, &second))
            return false;
        if (take(text, '.') || take(text, ',')) {
            double place = 1.0;
            for (int digit; take_digits(text, 1, &digit);)
                fraction += digit * (place *= 0.1);
        }
    }
    *clock_s = 3600.0 * hour + 60.0 * minute + second + fraction;
    return hour < 24 && minute < 60 && second <= 60;
}

static bool take_zone(const char **text, double *ahead_s)
{
    *ahead_s = 0.0;
    if (**text == '\0' || take(text, 'Z'))
        return true;
    int hours, minutes = 0;
    double sign = **text == '-' ? -1.0 : 1.0;
    if (!(take(text, '+') || take(text, '-')) || !take_digits(text, 2, &hours))
        return false;
    if ((take(text, ':') || **text) && !take_digits(text, 2, &minutes))
        return false;
    *ahead_s = sign * (3600.0 * hours + 60.0 * minutes);
    return hours <= 14 && minutes < 60;
}

bool iso_time_parse(const char *text, double *epoch_s)
{
    double date_s, clock_s, ahead_s;
    if (!(take_date(&text, &date_s) && (take(&text, 'T') || take(&text, ' ')) &&
          take_clock(&text, &clock_s) && take_zone(&text, &ahead_s) && *text == '\0'))
        return false;
    *epoch_s = date_s + clock_s - ahead_s;
    return true;
}

iso_time iso_time_format(double epoch_s)
{
    iso_time out = {""};
    if (!(fabs(epoch_s) < 1e12))
        return out;
    double ms = rint(1000.0 * epoch_s);
    time_t whole = (time_t)floor(ms / 1000.0);
    unsigned rest = (unsigned)(ms - 1000.0 * (double)whole) % 1000;
    struct tm t;
    if (!gmtime_r(&whole, &t))
        return out;
    size_t n = strftime(out.text, sizeof out.text, "%4Y-%m-%dT%H:%M:%S", &t);
    if (rest)
        snprintf(out.text + n, sizeof out.text - n, ".%03uZ", rest);
    else
        snprintf(out.text + n, sizeof out.text - n, "Z");
    return out;
}
