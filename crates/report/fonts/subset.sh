#!/bin/sh
# Cuts the embedded fonts out of Arimo 1.33 and Cousine (Debian's fonts-croscore) with fonttools.
# Usage: subset.sh FOLDER_OF_TTF_FILES
set -eu
source=$(cd "$1" && pwd)
cd "$(dirname "$0")"

ascii=20-7e
greek=391-3a9,3b1-3c9
signs=a0,b1-b3,b7,b9,d7,2013-2014,2018-2019,201c-201d,2026,2081-2084,2192,2212,221a,221e,2248,2264-2265,fffd
accented_and_cyrillic=a1-17f,384-3ce,400-45f,490-491,2070-2089

# Without kerning, the width of a label is the sum of its advances.
subset() {
    pyftsubset "$source/$1.ttf" --output-file="$2.ttf" --unicodes="$3" \
        --no-hinting --layout-features= --name-IDs=0,1,2,4,6,14 --notdef-outline
}
subset Arimo-Regular regular "$ascii,$greek,$signs"
subset Arimo-Regular extended "$accented_and_cyrillic"
subset Arimo-Italic italic 41-5a,61-7a,3b1-3c9
subset Arimo-Bold bold "$ascii,$greek,$signs"
subset Cousine-Regular mono "$ascii"
