tsunamid_unit_tests(tsunamid_db)
target_link_options(test_log_folding PRIVATE -Wl,--wrap=sqlite3_wal_checkpoint_v2)
