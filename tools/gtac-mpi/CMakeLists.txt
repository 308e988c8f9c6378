# gtac opens this only for --distributed, so MPI costs it no start-up time.
add_library(gtac-mpi MODULE MpiCluster.cpp)
gtac_warn(gtac-mpi)
target_include_directories(gtac-mpi PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(gtac-mpi PRIVATE PkgConfig::MPI PkgConfig::LZ4)
target_compile_definitions(gtac-mpi PRIVATE OMPI_SKIP_MPICXX)
set_target_properties(gtac-mpi PROPERTIES PREFIX ""
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/gtac)
add_dependencies(gtac gtac-mpi)
