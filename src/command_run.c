/* velum run. Nothing is written, or removed, before the case has proved fit to start. */
#include "commands.h"
#include "run.h"

static velum_status start(Run *run, const Arguments *arguments, velum_error *error) {
    const char *path = arguments->operands[0];
    TRY(run_set_up(run, path, arguments, error));
    const Force force = arguments->given & OPTION_FORCE ? FORCE_GIVEN : FORCE_AVAILABLE;
    TRY(run_take_folder(run, path, arguments, force, error));
    TRY(run_open_record(run, 0, true, error));
    return run_to_end(run, error);
}

velum_status command_run(const Arguments *arguments, velum_error *error) {
    Run run = run_begin();
    const velum_status status = start(&run, arguments, error);
    run_free(&run);
    return status;
}
