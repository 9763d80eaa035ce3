# cmake -DFOLDER=... -DNAMES=... -DOUTPUT=... -P embed_page.cmake
# Writes each file as its name and a string literal, for page_files.cpp.
set(entries "")
foreach(name IN LISTS NAMES)
  file(READ ${FOLDER}/${name} bytes HEX)
  file(SIZE ${FOLDER}/${name} size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "{\"${name}\", std::string_view(\"${bytes}\", ${size})},\n")
endforeach()
file(WRITE ${OUTPUT} "${entries}")
