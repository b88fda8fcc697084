file(GLOB sources CONFIGURE_DEPENDS *.c)
velum_layer(levelset ${sources})
target_link_libraries(velum_levelset PUBLIC velum_core)
