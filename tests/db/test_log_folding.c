/* Up to SQLite 3.51.2, a checkpoint that meets another connection's commit can lose commits. The
 * linker sends the store's checkpoints through this file, which lets a rival try to write. */
#include <pthread.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "db/upkeep.h"
#include "tests/support/check.h"

static db_pool *pool;
static pthread_t rival;
static atomic_bool rival_has_its_turn;
static int checkpoints;
static bool met;

static void *take_a_turn(void *unused)
{
    db *d;
    if (db_acquire(pool, &d, NULL) == TSU_OK && db_begin(d, DB_WRITE, NULL) == TSU_OK)
        rival_has_its_turn = true;
    db_release(d);
    return unused;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
int __real_sqlite3_wal_checkpoint_v2(sqlite3 *handle, const char *name, int mode, int *log,
                                     int *done);
int __wrap_sqlite3_wal_checkpoint_v2(sqlite3 *handle, const char *name, int mode, int *log,
                                     int *done);

int __wrap_sqlite3_wal_checkpoint_v2(sqlite3 *handle, const char *name, int mode, int *log,
                                     int *done)
{
    if (checkpoints++ == 0 && pthread_create(&rival, NULL, take_a_turn, NULL) == 0) {
        usleep(300000);
        met = rival_has_its_turn;
    }
    return __real_sqlite3_wal_checkpoint_v2(handle, name, mode, log, done);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void nobody_writes_during_a_checkpoint(void **state)
{
    (void)state;
    char folder[] = "/tmp/tsunamid-test-XXXXXX", file[64];
    tsu_error err;
    db *d;
    assert_non_null(mkdtemp(folder));
    assert_ok(db_pool_open(folder, &pool, &err), &err);
    assert_ok(db_acquire(pool, &d, &err), &err);
    for (int i = 0; i < 1000 && checkpoints == 0; i++)
        assert_ok(db_try_writing(d, &err), &err);
    assert_int_not_equal(checkpoints, 0);
    pthread_join(rival, NULL);
    assert_true(rival_has_its_turn);
    assert_false(met);
    db_release(d);
    db_pool_close(pool);
    snprintf(file, sizeof file, "%s/" DB_FILE_NAME, folder);
    unlink(file);
    rmdir(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(nobody_writes_during_a_checkpoint)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
