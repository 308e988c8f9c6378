add_executable(gtac main.cpp CommandLine.cpp CommandTable.cpp Help.cpp Plugin.cpp)
gtac_configure(gtac)
target_compile_definitions(gtac PRIVATE GTAC_VERSION="${PROJECT_VERSION}")
target_link_libraries(gtac PRIVATE gtacDriver)
