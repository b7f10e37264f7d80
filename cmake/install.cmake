include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Shared, so that its users need none of its dependencies' headers.
add_library(quesat SHARED $<TARGET_OBJECTS:quesat_core>)
add_library(quesat::quesat ALIAS quesat)
add_dependencies(quesat quesat_core)
target_include_directories(quesat PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(quesat PUBLIC cxx_std_20)
target_link_libraries(quesat PRIVATE fmt::fmt ${QUESAT_DEPENDENCIES})
# The public structs may gain members, so a program is built again for each minor version.
set_target_properties(quesat PROPERTIES VERSION ${PROJECT_VERSION}
                                        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

install(TARGETS quesat_cli)
install(TARGETS quesat EXPORT quesat)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(EXPORT quesat FILE quesatConfig.cmake NAMESPACE quesat:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/quesat)
write_basic_package_version_file(quesatConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/quesatConfigVersion.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/quesat)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The quesat authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
include(CPack)
