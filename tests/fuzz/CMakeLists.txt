# One libFuzzer program for each *_fuzzer.cpp. Only the parsers are compiled for them, so neither the
# core nor the rest of radarcal::io has to be built. run.sh builds and runs them.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang" OR NOT RADARCAL_BUILD_IO)
  message(FATAL_ERROR "The fuzzers need Clang and RADARCAL_BUILD_IO; use tests/fuzz/run.sh.")
endif()

find_package(liblzf CONFIG REQUIRED)
find_package(ZLIB REQUIRED)
get_target_property(io_sources radarcal_io SOURCES)

# An instrumented library of those sources of radarcal::io that match `pattern`.
function(radarcal_fuzz_library name pattern)
  set(sources ${io_sources})
  list(FILTER sources INCLUDE REGEX "${pattern}")
  foreach(source IN LISTS sources)
    get_property(definitions SOURCE ${source} TARGET_DIRECTORY radarcal_io
                 PROPERTY COMPILE_DEFINITIONS)
    set_property(SOURCE ${source} PROPERTY COMPILE_DEFINITIONS ${definitions})
  endforeach()
  add_library(${name} STATIC ${sources})
  radarcal_compile_options(${name})
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

set(sanitizers -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all)
radarcal_fuzz_library(fuzz_input
  "/(detection_fields|field_names|file_bytes|file_stamps|overlay|scan_checks|temporary_file|text|time_units|transform_tree)\\.cpp"
  fmt::fmt ZLIB::ZLIB Eigen3::Eigen yaml-cpp ICU::uc ${RADARCAL_GEOGRAPHICLIB_LIBRARY})
target_sources(fuzz_input PRIVATE ${PROJECT_SOURCE_DIR}/src/support/rotation.cpp
  ${PROJECT_SOURCE_DIR}/src/support/statistics.cpp)
target_include_directories(fuzz_input SYSTEM PUBLIC ${RADARCAL_GEOGRAPHICLIB_INCLUDE_DIR}
  ${RADARCAL_TINYXML2_INCLUDE_DIR})
target_include_directories(fuzz_input PUBLIC
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(fuzz_input PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(fuzz_input PUBLIC -O1 -gline-tables-only ${sanitizers})
target_link_options(fuzz_input PUBLIC ${sanitizers})

radarcal_fuzz_library(fuzz_csv src/read/csv/ fuzz_input)
radarcal_fuzz_library(fuzz_pcd src/read/pcd/ fuzz_input liblzf::liblzf nlohmann_json::nlohmann_json)
radarcal_fuzz_library(fuzz_nuscenes src/read/nuscenes/ fuzz_input nlohmann_json::nlohmann_json)
radarcal_fuzz_library(fuzz_ti src/read/ti/ fuzz_input)
radarcal_fuzz_library(fuzz_mounts "src/read/(mounts/yaml|urdf/)" fuzz_input ${RADARCAL_TINYXML2_LIBRARY})
radarcal_fuzz_library(fuzz_ros src/read/ros/ fuzz_input ${RADARCAL_ZSTD_LIBRARY} ${RADARCAL_LZ4_LIBRARY}
  ${RADARCAL_BZ2_LIBRARY} ${RADARCAL_SQLITE3_LIBRARY})
# Topics are told apart by the velocities that their scans give.
file(GLOB ego_sources ${PROJECT_SOURCE_DIR}/src/ego/*.cpp)
target_sources(fuzz_ros PRIVATE ${ego_sources})
radarcal_fuzz_library(fuzz_lidar "src/read/lidar/.*cloud" fuzz_pcd fuzz_ros)

# A fuzzer's name starts with the folder of its parser, and the rest are those of ros/.
file(GLOB fuzzers CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS fuzzers)
  cmake_path(GET source STEM name)
  string(REGEX MATCH "^[a-z]+" parser ${name})
  if(NOT TARGET fuzz_${parser})
    set(parser ros)
  endif()
  add_executable(${name} ${source})
  radarcal_compile_options(${name})
  target_link_libraries(${name} PRIVATE fuzz_${parser})
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()

add_executable(ros_message_seeds ros_message_seeds.cpp)
radarcal_compile_options(ros_message_seeds)
target_link_libraries(ros_message_seeds PRIVATE fuzz_ros)
