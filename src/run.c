#include "run.h"

#include "console.h"
#include "core/threads.h"
#include "signals.h"

Run run_begin(void) {
    signals_catch();
    return (Run){.started = wall_seconds()};
}

velum_status run_set_up(Run *run, const char *path, const Arguments *arguments,
                        velum_error *error) {
    TRY(case_read(path, arguments->overrides, &run->settings, error));
    TRY(case_bundle(run->settings, &run->bundle, error));
    const Problem *problem = &run->settings->problem;
    arguments_set_threads(arguments, problem->domain.cells, problem->domain.dim);
    return simulation_create(problem, &run->sim, error);
}

velum_status run_take_folder(Run *run, const char *source, const Arguments *arguments,
                             velum_error *error) {
    const Path named = path_join("runs", path_stem(source).text);
    return folder_create(arguments->output ? arguments->output : named.text, &run->bundle,
                         arguments->given & OPTION_FORCE, console_warn, &run->folder, error);
}

velum_status run_open_record(Run *run, int64_t snapshots, bool changed, velum_error *error) {
    const double start = wall_seconds();
    const RecordSource source = {run->folder, run->settings, &run->bundle, run->sim, console_warn};
    if (changed)
        TRY(record_settings(source, snapshots, error));
    TRY(record_open(source, snapshots, &run->record, error));
    run->output_seconds += wall_seconds() - start;
    return VELUM_OK;
}

void run_warn(Run *run) {
    for (const char *text; (text = simulation_warning(run->sim));)
        console_warn("%s", text);
}

void run_unload(Run *run) {
    simulation_destroy(run->sim);
    case_bundle_free(&run->bundle);
    case_destroy(run->settings);
    run->sim = NULL;
    run->bundle = (CaseBundle){0};
    run->settings = NULL;
}

void run_free(Run *run) {
    record_close(run->record);
    folder_close(run->folder);
    run_unload(run);
}
