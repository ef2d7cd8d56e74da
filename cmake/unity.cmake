# Most of the time that the compiler and clang-tidy spend on a file goes into the headers. So the files of a folder are
# compiled as one, which halves a fresh build. Their private names must therefore differ.
option(MDFLUX_UNITY "Compile each folder as one file; turn it off to rebuild sooner after a small edit" ON)

# Clang's analyzer looks into included source files only if the including file has "UnifiedSource" in its name.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${MDFLUX_UNITY} UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  get_target_property(files ${target} SOURCES)
  foreach(file IN LISTS files)
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    # Each file of models is half a minute of kernels, which the compiler tunes for the size of their file.
    if(file MATCHES "_models\\.cpp$")
      set_source_files_properties(${file} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
    else()
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP UnifiedSource_${folder})
    endif()
  endforeach()
endfunction()
