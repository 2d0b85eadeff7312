find_package(CLI11 2.1 REQUIRED)

# Everything but main(), so that tests and the Python package can run commands in their process.
add_library(radarcal_commands STATIC
  arguments.cpp calibrate_options.cpp check_options.cpp cli.cpp drives.cpp input_options.cpp
  monitor_session.cpp outputs.cpp parse.cpp progress_bar.cpp simulate_options.cpp
  calibrate_command.cpp check_command.cpp export_command.cpp inspect_command.cpp
  monitor_command.cpp simulate_command.cpp velocity_command.cpp)
radarcal_compile_options(radarcal_commands)
target_link_libraries(radarcal_commands PUBLIC radarcal::io PRIVATE CLI11::CLI11 fmt::fmt)
# No time is spent in this code, and CLI11 compiles much faster so.
target_compile_options(radarcal_commands PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)

add_executable(radarcal_cli main.cpp)
radarcal_compile_options(radarcal_cli)
target_link_libraries(radarcal_cli PRIVATE radarcal_commands)
set_target_properties(radarcal_cli PROPERTIES
  OUTPUT_NAME radarcal RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
