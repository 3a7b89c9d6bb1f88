/* The parts of the server that can go wrong without any socket: addresses and the cache. */
#include <stdio.h>
#include <stdlib.h>

#include "api/http/cache.h"
#include "api/http/target.h"
#include "tests/support/check.h"

static target parsed;
static http_pair values[HTTP_MAX_SEGMENTS];

static bool matches(const char *address, const char *pattern)
{
    tsu_error err;
    assert_ok(target_parse(address, &parsed, &err), &err);
    return target_match(&parsed, pattern, values);
}

static void a_pattern_takes_whole_segments(void **state)
{
    (void)state;
    assert_true(matches("/", "/"));
    assert_true(matches("/a/b%2Fc/7.png?x=1", "/a/{id}/{y}.png"));
    assert_string_equal(values[0].value, "b/c");
    assert_string_equal(values[1].name, "y");
    assert_string_equal(values[1].value, "7");
    assert_true(matches("/web/images/a.png", "/web/{file...}"));
    assert_string_equal(values[0].value, "images/a.png");

    assert_false(matches("/a/", "/a/{id}"));
    assert_false(matches("/a/.png", "/a/{y}.png"));
    assert_false(matches("/a/7.jpg", "/a/{y}.png"));
    assert_false(matches("/a/b", "/a"));
    assert_false(matches("/a", "/a/b"));
    assert_false(matches("/ab", "/a"));
}

static void an_address_must_be_text(void **state)
{
    (void)state;
    const char *const bad[] = {"/%00", "/%C0%AF", "/%ED%A0%80", "/%F4%90%80%80", "/?a=%E2%82", "x"};
    for (size_t i = 0; i < sizeof bad / sizeof bad[0]; i++)
        assert_int_equal(target_parse(bad[i], &parsed, NULL), TSU_UNREADABLE);
    assert_true(matches("/a+%F0%9F%8C%8A%?&b=c+d&e", "/{id}"));
    assert_string_equal(values[0].value, "a+\xF0\x9F\x8C\x8A%");
    assert_string_equal(target_take(&parsed, "b"), "c d");
    assert_string_equal(parsed.query[0].name, "e");
}

static void keep(cache *c, const char *address, cache_stamp stamp, size_t size, bool settled)
{
    http_response response = {
        .status = 200, .body = calloc(size, 1), .size = size, .settled = settled};
    payload *p = payload_create(&response);
    assert_non_null(p);
    cache_keep(c, address, stamp, p);
    payload_release(p);
}

static bool has(cache *c, const char *address, cache_stamp now)
{
    payload *p = cache_find(c, address, now);
    bool found = p;
    payload_release(p);
    return found;
}

static void the_cache_never_answers_from_an_older_state(void **state)
{
    (void)state;
    static cache c;
    cache_init(&c);
    keep(&c, "/live", (cache_stamp){5, 1}, 10, false);
    keep(&c, "/settled", (cache_stamp){5, 1}, 10, true);
    keep(&c, "/during-a-commit", (cache_stamp){0, 1}, 10, false);

    assert_true(has(&c, "/live", (cache_stamp){5, 1}));
    assert_false(has(&c, "/live", (cache_stamp){6, 1}));
    assert_false(has(&c, "/live", (cache_stamp){0, 1}));
    assert_false(has(&c, "/during-a-commit", (cache_stamp){0, 1}));
    assert_true(has(&c, "/settled", (cache_stamp){6, 1}));
    assert_false(has(&c, "/settled", (cache_stamp){5, 2}));

    for (int i = 0; i < 40; i++) {
        char address[16];
        snprintf(address, sizeof address, "/%d", i);
        keep(&c, address, (cache_stamp){5, 1}, 1 << 20, true);
        assert_true(has(&c, address, (cache_stamp){5, 1}));
    }
    assert_in_range(c.bytes, 1 << 20, 24 << 20);
    cache_clear(&c);
    assert_int_equal(c.bytes, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pattern_takes_whole_segments),
        cmocka_unit_test(an_address_must_be_text),
        cmocka_unit_test(the_cache_never_answers_from_an_older_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
