file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(velum ${sources})
target_link_libraries(velum PRIVATE velum_io)
target_compile_definitions(velum PRIVATE VELUM_VERSION="${PROJECT_VERSION}")
set_target_properties(velum PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The program finds the example cases from its own place, in the build tree as when installed.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/velum)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/share/velum/cases SYMBOLIC)
