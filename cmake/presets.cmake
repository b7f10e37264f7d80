# The examples that need no other file are built into the program, for `quesat init`.
set(preset_entries "")
foreach(name paper two-shells micius relay-chain dense-shell small-mission)
  set(file ${PROJECT_SOURCE_DIR}/examples/${name}.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  string(APPEND preset_entries "    Preset{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
configure_file(src/cli/presets.h.in generated/presets.h @ONLY)
