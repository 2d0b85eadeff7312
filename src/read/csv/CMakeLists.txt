find_package(ZLIB REQUIRED)
target_link_libraries(radarcal_io PRIVATE ZLIB::ZLIB)
find_package(ICU REQUIRED COMPONENTS uc)
target_include_directories(radarcal_io SYSTEM PRIVATE ${ICU_INCLUDE_DIRS})
target_link_libraries(radarcal_io PRIVATE ${ICU_LIBRARIES})
target_sources(radarcal_io PRIVATE
  aiding.cpp angle_units.cpp cells.cpp column_rows.cpp csv.cpp dates.cpp layout.cpp row_sorter.cpp rows.cpp scan_assembler.cpp
  poses.cpp stamp_units.cpp table.cpp text_reader.cpp text_rows.cpp)
