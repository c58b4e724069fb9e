# With RELATA_FUZZ the targets link libFuzzer. Otherwise they only replay files, so that every build
# compiles them, the linters see them, and a test keeps them working.
option(RELATA_FUZZ "Link the fuzz targets with libFuzzer, which needs Clang" OFF)

add_library(fuzz_support STATIC fuzz.c)
target_link_libraries(fuzz_support PUBLIC engine)
if(RELATA_FUZZ)
  target_link_options(fuzz_support PUBLIC -fsanitize=fuzzer)
else()
  target_sources(fuzz_support PRIVATE replay.c)
endif()

file(GLOB targets CONFIGURE_DEPENDS *_fuzz.c)
foreach(source IN LISTS targets)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fuzz_support)
endforeach()

relata_test(fuzz/replay ${PYTHON} tests/fuzz/fuzzing.py --replay)
