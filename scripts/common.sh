# shellcheck shell=bash
# Sourced by the other scripts: moves to the top of the tree and says where things are.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
export TSUNAMID_BUILD=${TSUNAMID_BUILD:-$PWD/build}
export TSUNAMID_VENV=${TSUNAMID_VENV:-$PWD/.venv}
export TSUNAMID_DATA=${TSUNAMID_DATA:-$PWD/../shared/data}

# Prints the comment at the head of the calling script.
usage() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "scripts/${0##*/}"
}

# Ends the script for an argument that it does not know.
refuse() {
    echo "${0##*/}: unknown argument '$1'; try --help" >&2
    exit 2
}

heading() {
    printf '\n== %s (%d s)\n' "$1" "$SECONDS"
}
