find_package(Freetype REQUIRED)
find_file(CHYLE_FONT DejaVuSans.ttf REQUIRED HINTS ${CMAKE_PREFIX_PATH} PATHS /usr/share/fonts
          PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF fonts
          DOC "The font of movies (Debian: fonts-dejavu-core)")
# A cluster may have no fonts, so an install carries this one. Its licence is within the file.
configure_file(${CHYLE_FONT} ${PROJECT_BINARY_DIR}/share/chyle/DejaVuSans.ttf COPYONLY)

chyle_framework_part(chyle_report Freetype::Freetype)
