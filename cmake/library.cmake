# librelata, linked from the very objects that the program is.
#
# With every name hidden but those of relata.h, position-independent code calls and inlines as
# directly as any other.
set_target_properties(engine PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_compile_options(engine PRIVATE -fno-semantic-interposition)

add_library(librelata SHARED $<TARGET_OBJECTS:engine>)
set_target_properties(librelata PROPERTIES OUTPUT_NAME relata EXPORT_NAME relata
                      VERSION ${PROJECT_VERSION} SOVERSION 0 LINKER_LANGUAGE C)
target_link_libraries(librelata PRIVATE PkgConfig::LIBRARIES Threads::Threads m)
target_link_options(librelata PRIVATE LINKER:--no-undefined)
target_include_directories(librelata INTERFACE
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/include>)

# The tests build the example against an installation; this tells linters and editors how.
add_executable(embed EXCLUDE_FROM_ALL examples/embed/embed.c)
target_link_libraries(embed PRIVATE librelata)
