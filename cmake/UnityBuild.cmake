# Compiles each folder of a target as one file, so that headers are parsed and templates compiled
# once a folder. Two files of one folder must then not give one name to different things, even in
# anonymous namespaces. Larger units are slower again: GCC's time grows faster than the number of
# Eigen types in a unit.

# Optimising costs a newcomer minutes, so a folder gets only as much of it as the time spent there.
function(radarcal_optimisation_of folder result)
  if(folder MATCHES "^(cli|python|workflow|explain|write|read/(mounts|urdf))")
    set(${result} -O1 PARENT_SCOPE)
  elseif(folder MATCHES "^(ego|recording|read/csv)")
    set(${result} -O3 PARENT_SCOPE)
  else()
    set(${result} -O2 PARENT_SCOPE)
  endif()
endfunction()

function(radarcal_compile_as_one target)
  if(NOT RADARCAL_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # One file's functions would seem to be shadowed by the next one's variables, and its private
  # types to be in a header.
  target_compile_options(${target} PRIVATE -Wno-shadow
    "$<$<CXX_COMPILER_ID:GNU>:-Wshadow=local;-Wno-subobject-linkage>")
endfunction()

function(radarcal_compile_by_folder target)
  if(NOT RADARCAL_UNITY_BUILD)
    return()
  endif()
  radarcal_compile_as_one(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${radarcal_SOURCE_DIR}/src)
    string(MAKE_C_IDENTIFIER ${folder} group)
    radarcal_optimisation_of(${folder} level)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    set_source_files_properties(
      ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx
      PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:${level}>)
  endforeach()
endfunction()
