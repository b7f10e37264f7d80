find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(pugixml REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
pkg_check_modules(Cbc REQUIRED IMPORTED_TARGET cbc)
pkg_check_modules(Erfa REQUIRED IMPORTED_TARGET erfa)
pkg_check_modules(GeographicLib REQUIRED IMPORTED_TARGET geographiclib)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET libutf8proc)

set(QUESAT_DEPENDENCIES
    Boost::headers
    fmt::fmt
    nlohmann_json::nlohmann_json
    pugixml::pugixml
    TBB::tbb
    tomlplusplus::tomlplusplus
    PkgConfig::Cbc
    PkgConfig::Erfa
    PkgConfig::GeographicLib
    PkgConfig::Utf8proc)
