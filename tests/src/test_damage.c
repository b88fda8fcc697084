/* Restarting from a folder in which something has been damaged. */
#include "program.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void run_twice(void) {
    assert_status(velum("run", "small.cfg", "-o", "whole"), 0);
    copy_tree("whole", "out");
}

static void assert_mended(void) {
    assert_status(velum("restart", "out"), 0);
    ck_assert(fingerprint("out") == fingerprint("whole"));
}

START_TEST(a_truncated_checkpoint_gives_way) {
    run_twice();
    const Path newest = checkpoint_path("out", 0);
    size_t size = 0;
    read_file(newest.text, &size);
    const size_t lengths[] = {0, 100, size / 2, size - 1};
    for (int i = 0; i < 4; i++) {
        ck_assert_int_eq(truncate(newest.text, (off_t)lengths[i]), 0);
        assert_mended();
        assert_has(complained, "warning");
        assert_has(complained, newest.text);
    }
}
END_TEST

/* Damage to bytes that nothing reads may pass, but none may change the results. */
START_TEST(random_damage_never_changes_the_results) {
    assert_status(velum("run", "small.cfg", "-o", "whole", "--set", "time.end=0.5"), 0);
    assert_status(velum("run", "small.cfg", "-o", "start", "--set", "time.end=0.25", "--set",
                        "output.checkpoint_every=0.24"),
                  0);
    assert_status(
        velum("restart", "start", "--set", "time.end=0.5", "--set", "time.wall_limit=1e-9"), 0);
    uint64_t seed = 4;
    int noticed = 0;
    enum { TRIALS = 24 };
    for (int trial = 0; trial < TRIALS; trial++) {
        copy_tree("start", "out");
        const Path newest = checkpoint_path("out", 0);
        size_t size = 0;
        char *bytes = (char *)read_file(newest.text, &size);
        const double place = random_uniform(&seed); /* the headers are mostly at the front */
        const size_t at = (size_t)((double)(size - 512) * place * place);
        if (trial % 3 == 0)
            memset(bytes + at, 0, 512);
        else
            bytes[at] = (char)(bytes[at] ^ (1 << trial % 7));
        write_file(newest.text, bytes, size);
        assert_status(velum("restart", "out", "--set", "time.wall_limit=1e6"), 0);
        noticed += occurrences(complained, "the checkpoint before it");
        assert_same_results("out", "whole");
        remove_tree("out");
    }
    ck_assert_int_gt(noticed, TRIALS / 2);
}
END_TEST

START_TEST(a_newer_format_is_refused) {
    run_twice();
    const hid_t file = H5Fopen(checkpoint_path("out", 0).text, H5F_ACC_RDWR, H5P_DEFAULT);
    const hid_t format = H5Aopen(file, "format", H5P_DEFAULT);
    ck_assert_int_ge(H5Awrite(format, H5T_NATIVE_INT, &(int){99}), 0);
    H5Aclose(format);
    H5Fclose(file);
    const uint64_t before = fingerprint("out");
    assert_refused(velum("restart", "out"), "format 99");
    ck_assert(fingerprint("out") == before);
}
END_TEST

START_TEST(without_a_sound_checkpoint_nothing_is_touched) {
    run_twice();
    assert_refused(velum("restart", "out/snapshots/000001.h5"), "not a checkpoint");
    for (int age = 0; age < count_files("out/checkpoints/*"); age++)
        write_text(checkpoint_path("out", age).text, "rubbish");
    const uint64_t before = fingerprint("out");
    assert_status(velum("restart", "out"), 2);
    assert_has(complained, "no checkpoint can be used");
    ck_assert(fingerprint("out") == before);

    remove_tree("out/checkpoints");
    assert_refused(velum("restart", "out"), "no checkpoint");
    assert_same_results("out", "whole");
}
END_TEST

START_TEST(what_a_kill_leaves_is_tidied) {
    run_twice();
    size_t size = 0;
    read_file("out/membranes.csv", &size);
    ck_assert_int_eq(truncate("out/membranes.csv", (off_t)size - 30), 0);
    write_text("out/snapshots/.000005.h5.tmp", "half");
    remove(checkpoint_path("out", 0).text);
    remove("out/fields.xdmf");
    assert_mended();
    ck_assert_str_eq(complained, "");

    const char *const later[] = {"checkpoints", "snapshots", "history.csv", "membranes.csv",
                                 "fields.xdmf"};
    for (int i = 0; i < 5; i++)
        remove_tree(path_join("out", later[i]).text);
    assert_mended();
}
END_TEST

START_TEST(deleted_snapshots_and_foreign_tables_are_respected) {
    run_twice();
    remove("out/snapshots/000001.h5");
    write_text("out/snapshots/000002.h5", "rubbish");
    write_text("out/history.csv", "time;energy\r\n0,25;1\r\n");
    assert_status(velum("restart", "out", "--set", "time.end=1.25"), 0);
    assert_has(complained, "000002.h5");
    assert_has(complained, "history.csv.orig");
    ck_assert_double_eq(read_attribute("out/snapshots/000005.h5", "time").values[0], 1.25);
    ck_assert_int_eq(occurrences(read_file("out/fields.xdmf", NULL), "<Time "), 4);
    ck_assert_str_eq(read_file("out/history.csv.orig", NULL), "time;energy\r\n0,25;1\r\n");
}
END_TEST

START_TEST(lost_rows_are_reported) {
    run_twice();
    remove("out/history.csv");
    size_t size = 0;
    read_file("out/membranes.csv", &size);
    ck_assert_int_eq(truncate("out/membranes.csv", (off_t)size - 30), 0);
    assert_status(velum("restart", "out", "--set", "time.end=1.1"), 0);
    assert_has(complained, "out/history.csv has lost its rows up to t = 1;");
    assert_has(complained, "out/membranes.csv has lost its rows after t = 0.75, up to t = 1;");

    assert_status(velum("run", "small.cfg", "-o", "fluid", "--set", "membranes=()"), 0);
    assert_status(velum("restart", "fluid"), 0);
    ck_assert_str_eq(complained, "");
}
END_TEST

START_TEST(a_damaged_last_snapshot_is_written_again) {
    run_twice();
    write_text("out/snapshots/000004.h5", "rubbish");
    assert_status(velum("restart", "out"), 0);
    assert_has(complained, "written again");
    ck_assert_int_eq(remove("out/snapshots/000004.h5.orig"), 0);
    ck_assert(fingerprint("out") == fingerprint("whole"));
}
END_TEST

void add_tests(TCase *quick, TCase *slow) {
    use_scratch_folder(quick);
    use_scratch_folder(slow);
    tcase_add_test(quick, a_truncated_checkpoint_gives_way);
    tcase_add_test(slow, random_damage_never_changes_the_results);
    tcase_add_test(quick, a_newer_format_is_refused);
    tcase_add_test(quick, without_a_sound_checkpoint_nothing_is_touched);
    tcase_add_test(quick, what_a_kill_leaves_is_tidied);
    tcase_add_test(quick, deleted_snapshots_and_foreign_tables_are_respected);
    tcase_add_test(quick, lost_rows_are_reported);
    tcase_add_test(quick, a_damaged_last_snapshot_is_written_again);
}
