# Turns clang's dump of the public headers into a C program that prints one fact about them a line.

BEGIN {
    print "#include <stdio.h>\nint main(void)\n{"
    # The library owns these, so they may grow at the end. Callers allocate all others.
    split("s100_moment s100_outputs s100_line_info s100_access s100_page s100_memory_map s100_shortcut " \
          "s100_chip_fault", names)
    for (i in names)
        may_grow[names[i]] = 1
}

# A declaration reads: KIND ADDRESS <PLACE> PLACE [referenced] NAME 'TYPE'
{
    split($0, quoted, "'")
    type = quoted[2]
    count = split(quoted[1], words, " ")
    name = words[count]
}

/^[|`]-/ { record = "" }

/^[|`]-RecordDecl .* struct s100_[a-z0-9_]* definition$/ {
    record = $(NF - 1)
    if (!(record in may_grow))
        printf "printf(\"struct %s has %%zu bytes\\n\", sizeof(struct %s));\n", record, record
}

/^[| ] [|`]-FieldDecl / && record && name !~ /^reserved/ {
    printf "printf(\"%s.%s at %%zu is %s\\n\", offsetof(struct %s, %s));\n", record, name, type, record, name
}

/-EnumConstantDecl / && name ~ /^S100_/ && name !~ /_VERSION$/ {
    printf "printf(\"%s = %%lld\\n\", (long long)%s);\n", name, name
}

/^[|`]-(Function|Typedef)Decl / && name ~ /^s100_/ {
    printf "puts(\"%s is %s\");\n", name, type
}

END { print "}" }
