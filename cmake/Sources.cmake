# tsunamid_sources(OUT folder...) lists the C files of the given folders, without descending.
function(tsunamid_sources out)
    list(TRANSFORM ARGN APPEND "/*.c" OUTPUT_VARIABLE patterns)
    file(GLOB found CONFIGURE_DEPENDS ${patterns})
    set(${out} ${found} PARENT_SCOPE)
endfunction()
