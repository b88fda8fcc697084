#include "io/hdf5_private.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Keeps the reason for the first call that fails. The library leaves it in errno. */
static hid_t checked(Hdf5File *file, hid_t result) {
    if (result < 0 && !file->failure)
        file->failure = errno ? errno : EIO;
    errno = 0;
    return result;
}

static hid_t timeless(hid_t kind) {
    const hid_t properties = H5Pcreate(kind);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

velum_status hdf5_create(const char *path, Hdf5File **file, velum_error *error) {
    *file = calloc(1, sizeof **file);
    if (!*file)
        return OUT_OF_MEMORY(error);
    (*file)->path = path_format("%s", path);
    (*file)->writing = true;

    const hid_t access = hdf5_access();
    const hid_t creation = timeless(H5P_FILE_CREATE);
    /* This format checksums its headers and attributes, and every reader knows it. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    (*file)->id = checked(*file, H5Fcreate(disk_draft(path).text, H5F_ACC_TRUNC, creation, access));
    hdf5_release(creation);
    hdf5_release(access);
    return VELUM_OK;
}

static void make_groups(Hdf5File *file, const char *name) {
    const hid_t creation = timeless(H5P_GROUP_CREATE);
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/')) {
        const Path group = path_format("%.*s", (int)(slash - name), name);
        if (!hdf5_has(file, group.text))
            hdf5_release(checked(
                file, H5Gcreate2(file->id, group.text, H5P_DEFAULT, creation, H5P_DEFAULT)));
    }
    hdf5_release(creation);
}

static void put_dataset(Hdf5File *file, const char *name, hid_t type, Extents extents, hid_t memory,
                        const void *values) {
    if (file->failure)
        return;
    make_groups(file, name);
    const hid_t space = hdf5_space(extents);
    const hid_t creation = timeless(H5P_DATASET_CREATE);
    const hid_t dataset =
        checked(file, H5Dcreate2(file->id, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
    if (dataset >= 0) {
        if (extents_size(extents) > 0)
            checked(file, H5Dwrite(dataset, type, memory, H5S_ALL, H5P_DEFAULT, values));
        checked(file, H5Dclose(dataset));
    }
    hdf5_release(creation);
    hdf5_release(space);
}

void hdf5_put_array(Hdf5File *file, const char *name, ElementType type, Extents extents,
                    const void *values) {
    put_dataset(file, name, hdf5_native_type(type), extents, H5S_ALL, values);
}

void hdf5_put_block(Hdf5File *file, const StateArray *array) {
    const hid_t memory = hdf5_block_space(array);
    put_dataset(file, array->name, hdf5_native_type(array->type), block_extents(array), memory,
                array->data);
    hdf5_release(memory);
}

void hdf5_put_text(Hdf5File *file, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(text) + 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    put_dataset(file, name, type, RANK_0, H5S_ALL, text);
    hdf5_release(type);
}

void hdf5_put_attribute(Hdf5File *file, const char *object, const char *name, ElementType type,
                        Extents extents, const void *values) {
    if (file->failure)
        return;
    const hid_t native = hdf5_native_type(type);
    const hid_t space = hdf5_space(extents);
    const hid_t owner = H5Oopen(file->id, object, H5P_DEFAULT);
    const hid_t attribute =
        checked(file, H5Acreate2(owner, name, native, space, H5P_DEFAULT, H5P_DEFAULT));
    checked(file, H5Awrite(attribute, native, values));
    hdf5_release(attribute);
    hdf5_release(owner);
    hdf5_release(space);
}

velum_status hdf5_commit(Hdf5File *file, velum_error *error) {
    checked(file, H5Fclose(file->id));
    file->id = H5I_INVALID_HID;
    errno = file->failure;
    const velum_status status = file->failure ? DISK_FAIL(error, "write", file->path.text)
                                              : disk_publish(file->path.text, error);
    hdf5_close(file);
    return status;
}
