radarcal_add_test(refine_test SOURCES parts_test.cpp drives_test.cpp)
if(RADARCAL_BUILD_IO)
  radarcal_add_test(refine_real_test SOURCES real_test.cpp LIBRARIES radarcal::io)
endif()

if(RADARCAL_BUILD_BENCHMARKS)
  # The seeded figures of docs/refinement.md. They take minutes, so no test runs them.
  add_executable(refine_figures figures.cpp)
  radarcal_compile_options(refine_figures)
  target_compile_options(refine_figures PRIVATE -O0)
  target_link_libraries(refine_figures PRIVATE radarcal::radarcal)
endif()
