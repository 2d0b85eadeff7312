find_package(CLI11 2.1 REQUIRED)
find_package(yaml-cpp REQUIRED)

# Everything but main(), so that tests can run commands in their process.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(radarcal_commands STATIC ${sources})
radarcal_compile_options(radarcal_commands)
radarcal_compile_by_folder(radarcal_commands)
target_link_libraries(radarcal_commands PUBLIC radarcal::io PRIVATE CLI11::CLI11 fmt::fmt Threads::Threads
  $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
# No time is spent in this code, and CLI11 compiles much faster so.
target_compile_options(radarcal_commands PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)

add_executable(radarcal_cli main.cpp)
radarcal_compile_options(radarcal_cli)
target_link_libraries(radarcal_cli PRIVATE radarcal_commands)
set_target_properties(radarcal_cli PROPERTIES
  OUTPUT_NAME radarcal RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
