# Given the public headers and then clang's dump of them, writes a C program that prints one fact a line.

BEGIN { print "#include <stdio.h>\nint main(void)\n{" }

# A structure may grow at its end if the comment above it says that the library owns it.
FILENAME ~ /\.h$/ {
    line = $0
    sub(/^ \*/, "", line)
    paragraph = NF ? paragraph line : ""
    if (/^typedef struct .* [{]/ && paragraph ~ /library owns it/)
        may_grow[$3] = 1
    next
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
