# Looks for everything before giving up, so that one command installs all that is missing.
set(missing "")
macro(need debian_packages found)
  if(NOT ${found})
    list(APPEND missing ${debian_packages})
  endif()
endmacro()
macro(need_package debian_package name)
  find_package(${name} ${ARGN} QUIET)
  need(${debian_package} ${name}_FOUND)
endmacro()
macro(need_module debian_packages name module)
  if(PkgConfig_FOUND)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  endif()
  need("${debian_packages}" ${name}_FOUND)
endmacro()

need_package(pkg-config PkgConfig)
need_package(libboost-dev Boost 1.74)
need_package(libcli11-dev CLI11)
need_package(libfmt-dev fmt)
need_package(nlohmann-json3-dev nlohmann_json 3.11)
need_package(libpugixml-dev pugixml)
need_package(libtbb-dev TBB)
need_package(libtomlplusplus-dev tomlplusplus)
need_module("coinor-libcbc-dev;coinor-libcgl-dev;coinor-libclp-dev;coinor-libosi-dev" Cbc cbc)
need_module(liberfa-dev Erfa erfa)
need_module(libgeographiclib-dev GeographicLib geographiclib)
need_module(libminizip-dev Minizip minizip)
need_module(libnlopt-dev Nlopt nlopt)
need_module(libuchardet-dev Uchardet uchardet)
need_package(zlib1g-dev ZLIB)
need_module(libutf8proc-dev Utf8proc libutf8proc)
find_library(Cctz_LIBRARY cctz)
need(libcctz-dev Cctz_LIBRARY)
# Cbc links these, but its Debian package does not bring them.
foreach(pair IN ITEMS "libbz2-dev;bz2" "liblapack-dev;lapack")
  list(GET pair 0 debian_package)
  list(GET pair 1 library)
  if(library IN_LIST Cbc_LIBRARIES OR NOT Cbc_FOUND)
    find_library(${library}_LIBRARY ${library})
    need(${debian_package} ${library}_LIBRARY)
  endif()
endforeach()
# A source package comes with its page bundled.
if(EXISTS ${PROJECT_SOURCE_DIR}/PKG-INFO AND EXISTS ${PROJECT_SOURCE_DIR}/web/dist/page.inc)
  set(QUESAT_HAS_BUNDLED_PAGE ON)
else()
  find_program(NODE NAMES node nodejs)
  find_program(NPM npm)
  need(nodejs NODE)
  need(npm NPM)
endif()
if(SKBUILD OR QUESAT_BUILD_PYTHON)
  need_package(python3-dev Python 3.11 COMPONENTS Interpreter Development.Module)
endif()

if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "quesat needs packages that are missing. On Debian or Ubuntu:\n sudo apt-get install ${missing}\n")
endif()

set(QUESAT_DEPENDENCIES
    Boost::headers
    nlohmann_json::nlohmann_json
    pugixml::pugixml
    TBB::tbb
    tomlplusplus::tomlplusplus
    PkgConfig::Cbc
    PkgConfig::Erfa
    PkgConfig::GeographicLib
    PkgConfig::Minizip
    PkgConfig::Nlopt
    PkgConfig::Uchardet
    PkgConfig::Utf8proc
    ${Cctz_LIBRARY}
    ZLIB::ZLIB)
