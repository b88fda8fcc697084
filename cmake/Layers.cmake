# velum_layer(NAME SOURCES...) makes the library velum_NAME from the current folder.
#
# Its headers are included as "NAME/file.h" through a link in a folder of their own. So only the
# targets that link the layer can see them, and an include against the layers fails to build.
function(velum_layer name)
  set(headers ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${headers}/${name} SYMBOLIC)
  add_library(velum_${name} STATIC ${ARGN})
  target_include_directories(velum_${name} PUBLIC ${headers})
endfunction()
