file(GLOB sources CONFIGURE_DEPENDS *.cpp)
target_sources(radarcal PRIVATE ${sources})
