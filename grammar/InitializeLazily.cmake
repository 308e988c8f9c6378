# A generated parser builds its tables before main, whether or not it is used. This moves that into its
# constructor, which saves milliseconds at each start.
foreach(part Lexer Parser)
  file(READ ${STEM}${part}.cpp text)
  string(REGEX REPLACE "[A-Za-z]+::Initializer [A-Za-z]+::_init;" "" text "${text}")
  string(REPLACE "  _interpreter = new" "  static Initializer once;\n  _interpreter = new" text "${text}")
  file(WRITE ${STEM}${part}.cpp "${text}")
endforeach()
