# A libFuzzer program for each reader. Run one from the build folder as
#   mkdir corpus && tests/fuzz/fuzz_case -max_total_time=300 corpus ../tests/fuzz/seeds/case
file(GLOB files CONFIGURE_DEPENDS fuzz_*.c)
foreach(file ${files})
  get_filename_component(name ${file} NAME_WE)
  add_executable(${name} ${file} fuzz.c)
  target_link_libraries(${name} PRIVATE velum_io)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  list(APPEND programs ${name})
endforeach()
add_custom_target(fuzzers DEPENDS ${programs})
