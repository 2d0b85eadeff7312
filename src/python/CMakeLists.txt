find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 CONFIG REQUIRED)

pybind11_add_module(radarcal_python NO_EXTRAS module.cpp options.cpp request.cpp tables.cpp)
radarcal_compile_options(radarcal_python)
radarcal_compile_by_folder(radarcal_python)
target_link_libraries(radarcal_python PRIVATE radarcal::io Eigen3::Eigen)
# The time is spent in the libraries, and pybind11 compiles much faster so.
target_compile_options(radarcal_python PRIVATE $<$<NOT:$<CONFIG:Debug>>:-Og>)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Another extension in the same process may have a Ceres of its own.
  target_link_options(radarcal_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

# With PYTHONPATH set to build/python, the package can be imported without installing it.
set(package ${PROJECT_BINARY_DIR}/python/radarcal)
set_target_properties(radarcal_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB package_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/radarcal
  radarcal/*.py radarcal/*.pyi radarcal/py.typed)
foreach(file IN LISTS package_files)
  configure_file(radarcal/${file} ${package}/${file} COPYONLY)
endforeach()

if(SKBUILD)
  # Libraries outside the system's folders, as in a conda environment, must still be found.
  set_target_properties(radarcal_python radarcal_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS radarcal_python DESTINATION radarcal)
  install(TARGETS radarcal_cli DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
