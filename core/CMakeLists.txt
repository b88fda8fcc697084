find_package(OpenMP REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
velum_layer(core ${sources})
target_link_libraries(velum_core PUBLIC OpenMP::OpenMP_C m)
