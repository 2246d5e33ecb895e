# Writes the commit of the tree `source` to `header`, which is touched only if that has changed.
set(commit "")
# Without a .git of its own, git would answer for whatever repository the tree was unpacked in.
if(EXISTS ${source}/.git)
  set(git git --no-optional-locks -C ${source})
  execute_process(COMMAND ${git} rev-parse --verify --quiet HEAD
    OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(COMMAND ${git} status --porcelain --untracked-files=no
    OUTPUT_VARIABLE changed ERROR_QUIET)
  # A new source file is built in before git is told of it.
  execute_process(COMMAND ${git} ls-files --others --exclude-standard src include
    OUTPUT_VARIABLE added ERROR_QUIET)
  if(commit AND NOT "${changed}${added}" STREQUAL "")
    string(APPEND commit -dirty)
  endif()
endif()
file(CONFIGURE OUTPUT ${header} CONTENT "#define PF_SOURCE_COMMIT \"${commit}\"\n")
