# cmake -DOUTPUT=file.cpp -DROOT=folder -DFILES=a,b -P embed.cmake
# Writes a table of text files, so that the program needs nothing beside itself.
string(REPLACE "," ";" FILES "${FILES}")
set(entries "")
foreach(file IN LISTS FILES)
  file(READ ${ROOT}/${file} content)
  string(APPEND entries "      {\"${file}\", R\"attensim(${content})attensim\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include <attensim/io/embedded.hpp>

// NOLINTNEXTLINE(readability-function-size): it is a table
const std::map<std::string_view, std::string_view>& attensim::embedded_files() {
  static const std::map<std::string_view, std::string_view> files{
${entries}  };
  return files;
}
")
