#include "api/desk/decide.h"

#include <string.h>

#include "api/desk/bulletins.h"
#include "api/desk/intake.h"
#include "api/desk/issue.h"
#include "api/products/places.h"

/* Takes the reference to ranks. */
static tsu_status record(const desk *d, const standing *s, const decision *x, json_t *ranks,
                         sentence what, tsu_error *err)
{
    const alert *a = &s->alert;
    const sentence detail = sentence_of("%s%s%s", what.text, *what.text && x->reason ? " " : "",
                                        x->reason ? x->reason : "");
    tsu_status status =
        db_decision_add(d->db,
                        &(db_decision){s->newest.event_key, d->now_s, x->action, d->author,
                                       x->reason, x->area, level_band_at(a->levels, a->rank)->name,
                                       detail.text, a->revision, a->event->mode, ranks},
                        err);
    json_decref(ranks);
    return status;
}

static tsu_status set_level(const desk *d, const standing *s, const decision *x, tsu_error *err)
{
    const alert *a = &s->alert;
    const alert_place *p = a->places.items, *end = p + a->places.count;
    while (p < end && !(p->area && p->ours && strcmp(p->area->id, x->area) == 0))
        p++;
    if (p == end)
        return tsu_fail(
            err, TSU_INVALID,
            "area is \"%.64s\"; give the id of one of the centre's own in the event's standing",
            x->area);
    if (!x->level)
        return record(d, s, x, json_array(), sentence_of("%s follows the forecast again.", p->name),
                      err);
    sentence names = {""};
    for (int rank = 0; rank < a->levels->band_count; rank++) {
        if (strcmp(a->levels->bands[rank].name, x->level) == 0)
            return record(d, s, x, json_pack("[ii]", rank, p->forecast_rank),
                          sentence_of("%s: %s, where the forecast gave %s.", p->name, x->level,
                                      level_band_at(a->levels, p->forecast_rank)->name),
                          err);
        names = sentence_of("%s%s%s", names.text, rank ? ", " : "", a->levels->bands[rank].name);
    }
    return tsu_fail(err, TSU_INVALID, "level is \"%.40s\"; give one of %.200s", x->level,
                    names.text);
}

/* Sends what stands now that the decision is recorded. */
static tsu_status send_out(const desk *d, const standing *before, tsu_error *err)
{
    int64_t cap_key;
    standing after;
    tsu_status status = standing_of_event(d, before->newest.event_key, 0, &after, err);
    if (status == TSU_OK)
        status = issue_cap_by_officer(d, (after.alert.run_count ? &after : before)->views->run.id,
                                      &cap_key, err);
    if (status == TSU_OK)
        status = bulletins_issue(d, &after, cap_key, err);
    standing_close(&after);
    return status;
}

static tsu_status withdraw(const desk *d, const standing *s, const decision *x, tsu_error *err)
{
    const sentence reason = sentence_of("Withdrawn by %s%s%s", d->author, x->reason ? ": " : ".",
                                        x->reason ? x->reason : "");
    const alert_rulings *decided = &s->alert.rulings;
    intake_result result;
    tsu_status status =
        intake_withdraw(&(intake){.desk = d}, s->newest.event_key, reason.text, &result, err);
    if (status == TSU_OK && (decided->issued || decided->by_hand || decided->ended))
        status = record(d, s, x, json_object(), sentence_of("What had been decided is called off."),
                        err);
    return status == TSU_OK && decided->issued && s->alert.run_count ? send_out(d, s, err) : status;
}

static tsu_status issue_or_end(const desk *d, const standing *s, const decision *x, tsu_error *err)
{
    const alert *a = &s->alert;
    if (a->ending)
        return tsu_fail(err, TSU_CONFLICT,
                        "the threat has been ended; to warn again, set an area's level");
    if (x->accept && a->held)
        return tsu_fail(err, TSU_CONFLICT,
                        "the event has no forecast to accept; withdraw it, or end the threat");
    const ranks_kind kind = x->action == DECIDE_END ? RANKS_FORECAST
                            : x->accept             ? RANKS_PROPOSED
                                                    : RANKS_STANDING;
    const sentence what =
        x->action == DECIDE_END
            ? (sentence){""}
            : sentence_of("At %s.",
                          level_band_at(a->levels, x->accept ? a->proposed_rank : a->rank)->name);
    tsu_status status = record(d, s, x, alert_ranks(a, kind), what, err);
    return status == TSU_OK ? send_out(d, s, err) : status;
}

static tsu_status check(const standing *s, const decision *x, bool *forbidden, tsu_error *err)
{
    const bool alerts = x->action != DECIDE_ACKNOWLEDGE && x->action != DECIDE_WITHDRAW;
    *forbidden =
        !x->may_issue && (alerts || (x->action == DECIDE_WITHDRAW &&
                                     (s->alert.rulings.issued || s->alert.rulings.by_hand)));
    if (*forbidden)
        return tsu_fail(err, TSU_INVALID, "%s needs a token with the role issue",
                        alerts ? DECISION_NAMES[x->action]
                               : "withdrawing what an officer has decided");
    if (x->reason &&
        (strlen(x->reason) > DECIDE_LONGEST_REASON || strpbrk(x->reason, "\r\n\t\x1b")))
        return tsu_fail(err, TSU_INVALID, "reason must be one line of at most %d bytes",
                        DECIDE_LONGEST_REASON);
    if (!x->area != (x->action != DECIDE_SET_LEVEL) || (x->level && !x->area) ||
        (x->accept && x->action != DECIDE_ISSUE))
        return tsu_fail(
            err, TSU_INVALID,
            "area and level go with set_level, which needs its area; accept goes with issue");
    if (x->revision && x->revision != s->newest.number)
        return tsu_fail(err, TSU_CONFLICT,
                        "the event is now at revision %d; look at that, and decide again",
                        s->newest.number);
    if (alerts && s->alert.run_count == 0)
        return tsu_fail(err, TSU_CONFLICT, "the event has no forecast in force: %s",
                        s->newest.assessment.reason);
    return TSU_OK;
}

tsu_status decide(const desk *d, int64_t event_key, const decision *x, bool *forbidden,
                  tsu_error *err)
{
    standing s;
    *forbidden = false;
    tsu_status status = standing_of_event(d, event_key, 0, &s, err);
    if (status == TSU_OK)
        status = check(&s, x, forbidden, err);
    if (status == TSU_OK)
        status = x->action == DECIDE_ACKNOWLEDGE
                     ? record(d, &s, x, alert_ranks(&s.alert, RANKS_STANDING), (sentence){""}, err)
                 : x->action == DECIDE_SET_LEVEL ? set_level(d, &s, x, err)
                 : x->action == DECIDE_WITHDRAW  ? withdraw(d, &s, x, err)
                                                 : issue_or_end(d, &s, x, err);
    standing_close(&s);
    return status;
}
