# How gtac's own code is compiled.

option(GTAC_WERROR "Make compiler warnings errors" OFF)

function(gtac_warn target)
  # Aggregates are built with designated initialisers and default the rest.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wno-missing-field-initializers
    $<$<BOOL:${GTAC_WERROR}>:-Werror>)
endfunction()

function(gtac_configure target)
  gtac_warn(${target})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/include)
  # Reading these takes most of the time of a typical file.
  if(target STREQUAL gtacSupport)
    target_precompile_headers(${target} PRIVATE
      <atomic> <chrono> <condition_variable> <deque> <functional> <map> <memory>
      <optional> <set> <thread> <unordered_map> <variant> <fmt/core.h>
      <llvm/ADT/DenseSet.h> <llvm/ADT/StringExtras.h> <llvm/ADT/StringSet.h>
      <llvm/Support/Allocator.h> <llvm/Support/Error.h> <llvm/Support/JSON.h>)
  else()
    target_precompile_headers(${target} REUSE_FROM gtacSupport)
  endif()
endfunction()

# gtac_layer(Name USES Layer... [LINKS library...]) builds lib/Name.
function(gtac_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;LINKS")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/${name}/*.cpp)
  add_library(gtac${name} STATIC ${sources})
  gtac_configure(gtac${name})
  target_include_directories(gtac${name} PRIVATE ${PROJECT_SOURCE_DIR}/lib/${name})
  list(TRANSFORM layer_USES PREPEND gtac)
  target_link_libraries(gtac${name} PUBLIC ${layer_USES} PRIVATE ${layer_LINKS})
endfunction()
