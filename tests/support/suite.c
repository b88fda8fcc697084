#include "suite.h"

#include <stdlib.h>

velum_error error;

/* SplitMix64 (Steele, Lea and Flood 2014). */
double random_uniform(uint64_t *seed) {
    uint64_t z = *seed += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return (double)((z ^ (z >> 31U)) >> 11U) * 0x1p-53;
}

int main(int argc, char **argv) {
    (void)argc;
    Suite *suite = suite_create(argv[0]);
    TCase *quick = tcase_create("quick");
    TCase *slow = tcase_create("slow");
    tcase_set_tags(slow, "slow");
    tcase_set_timeout(quick, 600); /* against hangs; no test measures speed */
    tcase_set_timeout(slow, 600);
    add_tests(quick, slow);
    suite_add_tcase(suite, quick);
    suite_add_tcase(suite, slow);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
