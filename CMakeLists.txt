cmake_minimum_required(VERSION 3.19)
project(relata VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Model transformation and checking with QVT Relations")

option(RELATA_WERROR "Treat warnings as errors" OFF)
option(RELATA_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(RELATA_TESTS "Build the tests" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE RELATA_VERSION="${PROJECT_VERSION}")
# Fused multiply-add would make simulated times differ between machines.
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -ffp-contract=off)
if(RELATA_WERROR)
  add_compile_options(-Werror)
endif()
if(RELATA_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_program(PYTHON python3 REQUIRED)
pkg_check_modules(LIBRARIES REQUIRED IMPORTED_TARGET libxml-2.0 yaml-0.1 libutf8proc libpcre2-8)

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS engine/*.c)
file(GLOB cli_sources CONFIGURE_DEPENDS engine/cli/*.c)
list(REMOVE_ITEM engine_sources ${cli_sources})

add_library(engine STATIC ${engine_sources})
target_include_directories(engine PUBLIC engine)
target_link_libraries(engine PUBLIC PkgConfig::LIBRARIES Threads::Threads m)

set(command_list "")
foreach(source IN LISTS cli_sources)
  if(source MATCHES "/command_([a-z_]+)\\.c$")
    string(APPEND command_list "COMMAND(${CMAKE_MATCH_1})\n")
  endif()
endforeach()
file(GENERATE OUTPUT generated/commands.inc CONTENT "${command_list}")

add_executable(relata ${cli_sources})
target_include_directories(relata PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(relata PRIVATE engine)

include(cmake/data.cmake)
if(NOT RELATA_SANITIZE) # a build with the sanitizers is only for the tests
  include(cmake/library.cmake)
  include(cmake/install.cmake)
  include(cmake/package.cmake)
endif()

if(RELATA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
