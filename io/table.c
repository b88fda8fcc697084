#include "io/table.h"

#include "io/number.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct Table {
    Path path;
    int descriptor;
    off_t size;
};

typedef struct {
    char text[TABLE_MAX_COLUMNS * (sizeof(NumberText) + 1) + 1];
    size_t length;
} Line;

static void line_add(Line *line, const char *cell, bool last) {
    line->length += (size_t)sprintf(line->text + line->length, "%.*s%c", (int)sizeof(NumberText),
                                    cell, last ? '\n' : ',');
}

/* Reads up to a newline, or as much as fits. The bytes may be anything. */
static bool line_read(FILE *file, Line *line) {
    line->length = 0;
    for (int c = 0; c != '\n' && line->length + 1 < sizeof line->text && (c = getc(file)) != EOF;)
        line->text[line->length++] = (char)c;
    line->text[line->length] = '\0';
    return line->length > 0;
}

static bool is_row(const Line *line, int columns) {
    const char *cell = line->text;
    for (int column = 0; column < columns; column++) {
        char *end = NULL;
        const double value = strtod(cell, &end);
        if (end == cell || isspace((unsigned char)*cell) || (column == 0 && !isfinite(value)) ||
            *end != (column + 1 < columns ? ',' : '\n'))
            return false;
        cell = end + 1;
    }
    return true;
}

/* Copies the rows up to `until`, and tells whether the file was as a run leaves it. A run that is
 * killed may leave a last line without its end. */
static bool copy_rows(FILE *from, FILE *to, const Line *header, int columns, double until,
                      double *last_time) {
    Line line;
    if (!line_read(from, &line))
        return true;
    if (strcmp(line.text, header->text) != 0)
        return false;
    bool sound = true;
    while (line_read(from, &line) && !feof(from)) {
        const double time = strtod(line.text, NULL);
        if (!is_row(&line, columns) || time < *last_time) {
            sound = false;
        } else if (time <= until) {
            fputs(line.text, to);
            *last_time = time;
        }
    }
    return sound;
}

static velum_status gather(const char *path, FILE *kept, const Row *header, double until, Warn warn,
                           double *last_time, velum_error *error) {
    Line names = {0};
    for (int column = 0; column < header->count; column++)
        line_add(&names, header->names[column], column + 1 == header->count);
    fputs(names.text, kept);

    FILE *old = fopen(path, "rb");
    if (!old)
        return errno == ENOENT ? VELUM_OK : DISK_FAIL(error, "read", path);
    const bool sound = copy_rows(old, kept, &names, header->count, until, last_time);
    const velum_status status = ferror(old) ? DISK_FAIL(error, "read", path) : VELUM_OK;
    fclose(old);
    if (status != VELUM_OK || sound)
        return status;
    return disk_set_aside(path, "is not as this velum writes it", warn, error);
}

static velum_status trim(const char *path, const Row *header, double until, Warn warn,
                         double *last_time, velum_error *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *kept = open_memstream(&text, &size);
    if (!kept)
        return OUT_OF_MEMORY(error);
    velum_status status = gather(path, kept, header, until, warn, last_time, error);
    const bool incomplete = ferror(kept);
    if (fclose(kept) != 0 || incomplete)
        status = OUT_OF_MEMORY(error);
    if (status == VELUM_OK && !disk_holds(path, text))
        status = disk_write(path, text, size, error);
    free(text);
    return status;
}

velum_status table_open(const char *path, const Row *header, double until, Warn warn, Table **table,
                        double *last_time, velum_error *error) {
    *last_time = -INFINITY;
    TRY(trim(path, header, until, warn, last_time, error));
    const int descriptor = open(path, O_WRONLY | O_APPEND);
    if (descriptor < 0)
        return DISK_FAIL(error, "write", path);
    *table = malloc(sizeof **table);
    if (!*table) {
        close(descriptor);
        return OUT_OF_MEMORY(error);
    }
    **table = (Table){path_format("%s", path), descriptor, lseek(descriptor, 0, SEEK_END)};
    return VELUM_OK;
}

void table_close(Table *table) {
    if (table)
        close(table->descriptor);
    free(table);
}

velum_status table_append(Table *table, const Row *row, velum_error *error) {
    Line line = {0};
    for (int column = 0; column < row->count; column++)
        line_add(&line, number_text(row->values[column]).text, column + 1 == row->count);
    if (!disk_send(table->descriptor, line.text, line.length)) {
        disk_error(error, "write", table->path.text);
        if (ftruncate(table->descriptor, table->size) != 0)
            error_prefix(error, "a row is incomplete: ");
        return VELUM_SYSTEM_ERROR;
    }
    table->size += (off_t)line.length;
    return VELUM_OK;
}

velum_status table_sync(Table *table, velum_error *error) {
    return fsync(table->descriptor) == 0 ? VELUM_OK : DISK_FAIL(error, "write", table->path.text);
}
