file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(radarcal_io PRIVATE ${sources})
