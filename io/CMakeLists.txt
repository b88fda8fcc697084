pkg_check_modules(LIBCONFIG REQUIRED IMPORTED_TARGET libconfig)
find_package(HDF5 REQUIRED COMPONENTS C)

file(GLOB sources CONFIGURE_DEPENDS *.c)
velum_layer(io ${sources})
target_link_libraries(velum_io PUBLIC velum_solver PRIVATE PkgConfig::LIBCONFIG HDF5::HDF5)
