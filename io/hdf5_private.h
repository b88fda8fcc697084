/* What reading and writing HDF5 files share. */
#ifndef VELUM_IO_HDF5_PRIVATE_H
#define VELUM_IO_HDF5_PRIVATE_H

#include "io/hdf5_file.h"

#include <hdf5.h>

struct Hdf5File {
    hid_t id;
    Path path;
    bool writing;
    int failure; /* errno of the first write that failed, or 0 */
};

/* Sets the library up, and returns the properties with which to open or create a file. */
hid_t hdf5_access(void);

hid_t hdf5_native_type(ElementType type);
hid_t hdf5_space(Extents extents);

/* The array in memory, with its block selected. */
hid_t hdf5_block_space(const StateArray *array);

static inline Extents block_extents(const StateArray *array) {
    return (Extents){3, {array->extent[0], array->extent[1], array->extent[2]}};
}

/* Closes a handle of any kind, unless it failed to open. */
void hdf5_release(hid_t id);

#endif
