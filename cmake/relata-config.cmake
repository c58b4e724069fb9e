# For find_package(relata): defines the target relata::relata.
include("${CMAKE_CURRENT_LIST_DIR}/relata-targets.cmake")
