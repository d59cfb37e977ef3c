cmake_minimum_required(VERSION 3.22)
project(framefarm CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBAV REQUIRED IMPORTED_TARGET
  libavformat>=59.27 libavcodec>=59.37 libavutil>=57.28 libswscale libswresample)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy>=1.0.3 libhwy-contrib)
# Only FFPP needs it, and FFmpeg 8 no longer has it.
pkg_check_modules(POSTPROC IMPORTED_TARGET libpostproc)
pkg_check_modules(URING REQUIRED IMPORTED_TARGET liburing)
pkg_check_modules(FONTS REQUIRED IMPORTED_TARGET freetype2 harfbuzz fontconfig)
pkg_check_modules(SOUNDTOUCH REQUIRED IMPORTED_TARGET soundtouch)

file(GLOB_RECURSE SOURCES CONFIGURE_DEPENDS src/*.cc)
list(FILTER SOURCES EXCLUDE REGEX "/src/launcher/[^/]+$")

add_executable(framefarm-launcher src/launcher/main.cc src/launcher/landlock.cc src/launcher/system_calls.cc)
set_target_properties(framefarm-launcher PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/Release)
target_include_directories(framefarm-launcher PRIVATE src)
target_compile_options(framefarm-launcher PRIVATE -Wall -Wextra -Wshadow -Werror)

add_library(framefarm MODULE ${SOURCES})
set_target_properties(framefarm PROPERTIES PREFIX "" SUFFIX ".node" CXX_VISIBILITY_PRESET hidden)
target_include_directories(framefarm PRIVATE src)
target_include_directories(framefarm SYSTEM PRIVATE ${CMAKE_JS_INC})
# By default ccache refuses to keep what was compiled with a precompiled header.
file(REAL_PATH ${CMAKE_CXX_COMPILER} COMPILER_FILE)
if(NOT "${CMAKE_CXX_COMPILER_LAUNCHER};${COMPILER_FILE}" MATCHES "ccache")
  target_precompile_headers(framefarm PRIVATE src/precompiled.h)
endif()
target_link_libraries(framefarm PRIVATE PkgConfig::LIBAV PkgConfig::HIGHWAY)
if(POSTPROC_FOUND)
  target_link_libraries(framefarm PRIVATE PkgConfig::POSTPROC)
  set_source_files_properties(src/media/postprocess.cc PROPERTIES COMPILE_DEFINITIONS FRAMEFARM_POSTPROC)
endif()
target_link_libraries(framefarm PRIVATE PkgConfig::URING)
target_link_libraries(framefarm PRIVATE ${CMAKE_DL_LIBS})
set_source_files_properties(src/plugins/kernel_library.cc PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/../sdk/include)
# The I/O threads run until the process ends, so their code must stay loaded.
target_link_options(framefarm PRIVATE LINKER:-z,nodelete)
target_link_libraries(framefarm PRIVATE PkgConfig::FONTS)
target_link_libraries(framefarm PRIVATE PkgConfig::SOUNDTOUCH)
# OpenCL is loaded at run time, where there is one.
target_link_libraries(framefarm PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(framefarm PRIVATE NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL)
target_compile_options(framefarm PRIVATE
  -Wall -Wextra -Wshadow -Werror
  # Each FFmpeg release deprecates calls whose successors the oldest supported one lacks.
  -Wno-error=deprecated-declarations
  # A farm mixes CPUs with and without fused multiply-add, and all must give the same bits.
  -ffp-contract=off
  # Kernels keep vectors in arrays, which scalable vectors do not allow. SSSE3 alone is too rare to build for.
  "-DHWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)"
  # Includes the scalar target, against which tests compare the others.
  -DHWY_COMPILE_ALL_ATTAINABLE)
