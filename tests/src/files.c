#include "files.h"

#include <check.h>
#include <dirent.h>
#include <glob.h>
#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Unlike Check's assertions, this costs nothing when it holds. */
#define require(condition, path)                                                                   \
    ((condition) ? (void)0 : (void)ck_abort_msg("%s: not " #condition, path))

const char *read_file(const char *path, size_t *size) {
    static char *bytes;
    struct stat info;
    FILE *file = fopen(path, "rb");
    require(file && stat(path, &info) == 0, path);
    free(bytes);
    bytes = calloc((size_t)info.st_size + 1, 1);
    const size_t count = fread(bytes, 1, (size_t)info.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

void write_file(const char *path, const char *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    require(file, path);
    const size_t count = fwrite(bytes, 1, size, file);
    require(fclose(file) == 0 && count == size, path);
}

void write_text(const char *path, const char *text) {
    write_file(path, text, strlen(text));
}

static bool next_name(DIR *folder, const char **name) {
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        *name = entry->d_name;
        if (strcmp(*name, ".") != 0 && strcmp(*name, "..") != 0)
            return true;
    }
    if (folder)
        closedir(folder);
    return false;
}

// NOLINTBEGIN(misc-no-recursion): folders nest
void copy_tree(const char *from, const char *to) {
    DIR *folder = opendir(from);
    if (folder) {
        mkdir(to, 0777);
    } else {
        size_t size = 0;
        const char *bytes = read_file(from, &size);
        write_file(to, bytes, size);
    }
    for (const char *name; next_name(folder, &name);)
        copy_tree(path_join(from, name).text, path_join(to, name).text);
}

void remove_tree(const char *path) {
    if (remove(path) == 0)
        return;
    DIR *folder = opendir(path);
    for (const char *name; next_name(folder, &name);)
        remove_tree(path_join(path, name).text);
    remove(path);
}

/* FNV-1a. */
static uint64_t hash(uint64_t state, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        state = (state ^ (unsigned char)bytes[i]) * 0x100000001b3U;
    return state;
}

uint64_t fingerprint(const char *path) {
    uint64_t sum = 1;
    DIR *folder = opendir(path);
    if (!folder) {
        size_t size = 0;
        const char *bytes = read_file(path, &size);
        return hash(sum, bytes, size);
    }
    for (const char *name; next_name(folder, &name);)
        sum += hash(fingerprint(path_join(path, name).text), name, strlen(name));
    return sum;
}
// NOLINTEND(misc-no-recursion)

int count_files(const char *pattern) {
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    const int count = (int)found.gl_pathc;
    globfree(&found);
    return count;
}

Path checkpoint_path(const char *folder, int age) {
    glob_t found = {0};
    glob(path_join(folder, "checkpoints/*.h5").text, 0, NULL, &found);
    require((size_t)age < found.gl_pathc, folder);
    const Path path = path_format("%s", found.gl_pathv[found.gl_pathc - 1 - age]);
    globfree(&found);
    return path;
}

void assert_same_results(const char *folder, const char *reference) {
    const char *const names[] = {"history.csv", "membranes.csv", "snapshots", "fields.xdmf"};
    for (int i = 0; i < 4; i++)
        ck_assert_msg(fingerprint(path_join(folder, names[i]).text) ==
                          fingerprint(path_join(reference, names[i]).text),
                      "%s differs between %s and %s", names[i], folder, reference);
}

static int count_cells(const char *line) {
    int cells = 1;
    for (; *line && *line != '\n'; line++)
        cells += *line == ',';
    return *line ? cells : 0;
}

int table_rows(const char *path) {
    const char *text = read_file(path, NULL);
    const int columns = count_cells(text);
    int rows = -1;
    for (const char *line = text; *line; line += strcspn(line, "\n") + 1, rows++)
        require(columns > 1 && count_cells(line) == columns, path);
    return rows;
}

double table_value(const char *path, const char *column, int row) {
    const int rows = table_rows(path);
    require(row < rows && row >= -rows, path);
    const char *name = read_file(path, NULL);
    const char *cell = name;
    for (int line = 0; line <= (row < 0 ? row + rows : row); line++)
        cell += strcspn(cell, "\n") + 1;
    while (strcspn(name, ",\n") != strlen(column) || strncmp(name, column, strlen(column)) != 0) {
        name += strcspn(name, ",\n");
        require(*name == ',', column);
        name++;
        cell += strcspn(cell, ",") + 1;
    }
    return strtod(cell, NULL);
}

static double *make_room(hid_t space, Array *array) {
    static double *values;
    hsize_t extent[4] = {0};
    array->rank = H5Sget_simple_extent_dims(space, extent, NULL);
    array->count = (int)H5Sget_simple_extent_npoints(space);
    for (int axis = 0; axis < 4; axis++)
        array->extent[axis] = (int)extent[axis];
    H5Sclose(space);
    free(values);
    array->values = values = calloc((size_t)array->count + 1, sizeof *values);
    return values;
}

Array read_array(const char *path, const char *dataset) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    const hid_t data = H5Dopen2(file, dataset, H5P_DEFAULT);
    require(data >= 0, path);
    Array array;
    double *values = make_room(H5Dget_space(data), &array);
    require(H5Dread(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0, path);
    H5Dclose(data);
    H5Fclose(file);
    return array;
}

Array read_attribute(const char *path, const char *name) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
    require(attribute >= 0, path);
    Array array;
    double *values = make_room(H5Aget_space(attribute), &array);
    require(H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0, path);
    H5Aclose(attribute);
    H5Fclose(file);
    return array;
}

bool has_object(const char *path, const char *name) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    require(file >= 0, path);
    const bool found = H5Lexists(file, name, H5P_DEFAULT) > 0;
    H5Fclose(file);
    return found;
}
