# Doxygen follows a link only to a whole page. Links to sections and to source files become links
# to the page, and plain text.
s,(\]\([^):]*\.md)#[^)]*\),\1),g
s,\[([^]]+)\]\((#|(\.\./)?(LICENSE|bindings|examples|include|lib|tests|tools))[^)]*\),\1,g
