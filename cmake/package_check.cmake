if(CPACK_MDFLUX_ARCH STREQUAL "native")
  message(FATAL_ERROR "A package built for this machine's instruction set may crash on another. "
    "Use: cmake --workflow --preset package")
endif()
