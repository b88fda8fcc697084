# Each NAME.c is the program verify_NAME, which prints tables for docs/. What is in a folder NAME/
# belongs to it.
file(GLOB files CONFIGURE_DEPENDS *.c)
foreach(file ${files})
  get_filename_component(name ${file} NAME_WE)
  file(GLOB parts CONFIGURE_DEPENDS ${name}/*.c)
  add_executable(verify_${name} ${file} ${parts})
  target_link_libraries(verify_${name} PRIVATE studies)
endforeach()
