find_package(OpenMP REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/formula[^/]*\\.c$")
velum_layer(core ${sources})
target_link_libraries(velum_core PUBLIC OpenMP::OpenMP_C m)

# Formulas stand apart, so that the LGPR library needs no muParser.
if(NOT VELUM_LGPR_ONLY)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
  file(GLOB sources CONFIGURE_DEPENDS formula*.c)
  add_library(velum_formula STATIC ${sources})
  target_link_libraries(velum_formula PUBLIC velum_core PRIVATE PkgConfig::MUPARSER)
endif()
