# tsunamid_embed(TARGET SYMBOL BASE file...) compiles files into TARGET as
#     const embedded_file SYMBOL[];
# (scenarios/embedded.h), each named by its path from BASE. The programs then need no data folder.
function(tsunamid_embed target symbol base)
    set(blobs "")
    set(rows "")
    set(index 0)
    foreach(file IN LISTS ARGN)
        file(RELATIVE_PATH name ${base} ${file})
        set(label ${symbol}_${index})
        string(APPEND blobs
            "extern const char ${label}[], ${label}_end[];\n"
            "__asm__(\".pushsection .rodata\\n.balign 16\\n${label}: .incbin \\\"${file}\\\"\\n\"\n"
            "        \"${label}_end: .byte 0\\n.popsection\");\n")
        string(APPEND rows "    {\"${name}\", ${label}, ${label}_end},\n")
        math(EXPR index "${index} + 1")
    endforeach()
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
    file(CONFIGURE OUTPUT ${source} @ONLY CONTENT
        "#include \"scenarios/embedded.h\"\n@blobs@const embedded_file @symbol@[] = {\n@rows@    {0}};\n")
    set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS "${ARGN}")
    target_sources(${target} PRIVATE ${source})
endfunction()
